"""A user's axiom about chances, as a claim about a lottery."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Self

from crawlerlab.models.claims.claim import Refutation, Rules
from crawlerlab.models.claims.of_lotteries import LotteryClaim
from crawlerlab.models.claims.traits import NAMES_MATTER
from crawlerlab.models.claims.variation import ALL_REPORTS, NO_SECOND_PROBLEM, ONE_REPORT
from crawlerlab.models.lotteries.random_rules import Chances, LotteryRule
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.user.chance_axiom import ChanceAxiom, spell_chance

SECOND_PROFILES = {None: NO_SECOND_PROBLEM, "one-report": ONE_REPORT, "all-reports": ALL_REPORTS}


class UserLotteryClaim(LotteryClaim):
    _chances: Callable[[Instance], Chances]

    def __init__(self, function: ChanceAxiom) -> None:
        self.name, self.function = function.name, function
        self.phrase, self.negation = f"satisfies {self.name}", f"violates {self.name}"
        self.variation = SECOND_PROFILES[function.second]

    def about(self, named: Sequence[LotteryRule]) -> tuple[Self, tuple[AnyRule, ...]]:
        claim, rules = super().about(named)
        claim.symmetry, claim.functions = NAMES_MATTER, (*claim.functions, self.function)
        claim._chances = lru_cache(maxsize=1 << 16)(claim.lottery.chances)
        return claim, rules

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        matrices = self._chances(instance), self._chances(variant)
        if self.function.accepts(instance.rankings, variant.rankings, *matrices):
            return None
        pairs = enumerate(zip(instance.rankings, variant.rankings))
        lies = " and ".join(
            f"{instance.who(i)} reports {instance.spell(s)}" for i, (r, s) in pairs if r != s
        )
        text = f"the chances{lies and f', with those if {lies},'} violate {self.name}"
        if row := self.function.broken(instance.rankings, variant.rankings, *matrices):
            name = partial(spell_chance, instance=instance)
            values = ", ".join(
                f"{name(v)} is {matrices[v[0]][v[1]].get(v[2], 0)}" for v, _ in row.terms
            )
            text = (
                f"{self.name} asks that {row.spell(name)}{values and ', but '}{values}. Here "
                f"p[i,o] is agent i's chance of o{lies and f', and q[i,o] that if {lies}'}"
            )
        return Refutation(replace(instance, endowment=None), Violation(text))
