"""No trading cycles rule is the crawler. Each, randomised, is random priority (Bade 2020)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import NoReturn

from crawlerlab.models.appendix.trading_cycles import every_structure
from crawlerlab.models.claims.claim import Judge, ProfileClaim, Refutation, Rules
from crawlerlab.models.claims.traits import NAMES_MATTER, Subject
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.problems.instance import Allocation, Instance, inverse
from crawlerlab.models.problems.violation import Violation

_EVERY = "every control-rights structure for three agents, with owners, a broker or three brokers"


class NotTradingCycles(ProfileClaim):
    name = "not-trading-cycles"
    summary = "With three agents, no trading cycles rule equals the crawler."
    symmetry = NAMES_MATTER
    phrase = "is no trading cycles rule, at any endowment"
    negation = "is a trading cycles rule at some endowment"
    terms = (_EVERY,)

    def admit(self, n: int) -> None:
        every_structure()[0].admit(n)

    def counted(self) -> NoReturn:
        raise InputError(f"--count does not apply to {self.name}: no single profile refutes it")

    def search(self, rules: Rules, problems: Iterator[Instance], judge: Judge) -> Refutation | None:
        return self._equal_rule(rules, list(problems))

    def _equal_rule(self, rules: Rules, every: list[Instance]) -> Refutation | None:
        for endowment in permutations(range(3)):
            outcomes = [rules[0].outcome(profile.endowed(endowment)) for profile in every]
            for rival in every_structure():
                if all(rival.outcome(outcome.instance) == outcome for outcome in outcomes):
                    text = (
                        f"at this endowment, {rules[0].name} equals {rival.name} on every profile"
                    )
                    return Refutation(outcomes[0].instance, Violation(text))
        return None

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        return self._equal_rule(rules, [instance])


class RandomRoles(ProfileClaim):
    """A role is a place in the list of agents, together with the endowment that goes with it."""

    name = "random-roles"
    summary = "With three agents in random roles, each trading cycles rule is random priority."
    subject = Subject("rule", None, ())

    def statement(self, rules: Rules) -> str:
        who = " and ".join(rule.name for rule in rules) or "each trading cycles rule"
        return f"{who}, with roles drawn at random, is random priority"

    def scope(self, rules: Rules, domain: Domain) -> tuple[str, ...]:
        return ("the agent drawn k-th is listed k-th, and owns object k",) if rules else (_EVERY,)

    def admit(self, n: int) -> None:
        every_structure()[0].admit(n)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        orders = RANDOM_PRIORITY.counts(instance)
        casts = [
            (inverse(cast), replace(instance, rankings=tuple(instance.rankings[i] for i in cast)))
            for cast in permutations(range(len(instance.agents)))
        ]
        for rule in rules or every_structure():
            counts: Counter[Allocation] = Counter()
            for role, recast in casts:
                counts[tuple(map(rule.outcome(recast).allocation.__getitem__, role))] += 1
            for x in counts - orders:
                text = (
                    f"{rule.name} selects {instance.spell_allocation(x)} under {counts[x]} of the "
                    f"{len(casts)} ways to give out the roles, but priority under {orders[x]}"
                )
                return Refutation(
                    replace(instance, endowment=None), Violation(text, tuple(enumerate(x)))
                )
        return None
