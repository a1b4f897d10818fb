"""Properties that compare a problem with those that remain when some agents have left.

Agents and objects keep their names there. The rankings that remain may lie outside the domain.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from copy import copy
from functools import lru_cache
from itertools import groupby

from crawlerlab.models.circuit import FALSE, Circuit, Lit, Matrix, matrix_of
from crawlerlab.models.claims.claim import Case, Claim, Judge, Refutation, Rules
from crawlerlab.models.claims.forms import (
    EachProfile,
    Form,
    Formula,
)
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.claims.traits import BY_ENDOWMENT
from crawlerlab.models.claims.variation import FEWER_AGENTS
from crawlerlab.models.domains import Domain, restricted
from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.symbolic import Symbolic, SymbolicOutcome, possibilities
from crawlerlab.models.problems.changes import Change, remaining, what_remains, widened
from crawlerlab.models.problems.instance import Allocation, Instance, Outcome
from crawlerlab.models.rules.base import AnyRule


def _model_after(c: Circuit, problem: Symbolic, change: Change, rule: AnyRule) -> Matrix:
    """The rule's allocation in the smaller market, in the numbers of the whole one."""
    staying, objects, owns = what_remains(change.endowment)
    rule.admit(len(staying))
    profile = [[[problem.profile[i][a][b] for b in objects] for a in objects] for i in staying]
    domain = restricted(problem.domain, problem.n, objects)
    smaller = Symbolic(domain, profile, matrix_of(owns), matrix_of(range(len(owns))))
    y = [[FALSE] * problem.n for _ in range(problem.n)]
    for agent, row in zip(staying, rule.model(c, smaller)):
        for item, gets in zip(objects, row):
            y[agent][item] = gets
    return y


def leavers(a: Outcome, b: Outcome) -> list[int]:
    return [i for i, agent in enumerate(a.instance.agents) if agent not in b.instance.agents]


class OfSmallerMarkets(PairProperty):
    variant_label = "in the smaller market"
    variation = FEWER_AGENTS
    symmetry = BY_ENDOWMENT._replace(in_rules=False)
    forms: tuple[Form, ...] = (Formula(traces_rules=True),)

    @abstractmethod
    def changes(self, endowment: Allocation) -> Iterator[Change]:
        """Every way in which agents may leave, with those of one group side by side."""

    def changes_at(self, endowment: Allocation, x: Allocation) -> Iterator[Change]:
        return self.changes(endowment)

    @abstractmethod
    def accepts(self, a: Outcome, change: Change, y: Allocation) -> bool:
        """The direct test, where y is the smaller market's allocation in the numbers of a."""

    @abstractmethod
    def model_change(
        self, c: Circuit, a: SymbolicOutcome, endowment: Allocation, change: Change, y: Matrix
    ) -> Lit:
        """True when `accepts` is false."""

    def about(self, named: Rules) -> tuple[Claim, tuple[AnyRule, ...]]:
        claim = copy(self)
        if any(rule.functions for rule in named):
            claim.forms = (EachProfile(),)  # It may read the names that a formula drops.
        return claim, super().about(named)[1]

    def variants(self, instance: Instance, domain: Domain) -> Iterator[Instance]:
        endowments = dict.fromkeys(change.endowment for change in self.changes(instance.owns))
        return (remaining(instance, endowment) for endowment in endowments)

    def violated(self, a: Outcome, b: Outcome) -> bool:
        gone = tuple(leavers(a, b))
        return any(
            not self.accepts(a, change, widened(b.allocation, change.endowment))
            for change in self.changes_at(a.instance.owns, a.allocation)
            if change.agents == gone and remaining(a.instance, change.endowment) == b.instance
        )

    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem = a.instance
        for endowment, owned in possibilities(c, problem.endowment):
            for _, alike in groupby(self.changes(endowment), lambda change: change.agents):
                fails = c.any(
                    self.model_change(c, a, endowment, ch, _model_after(c, problem, ch, rule))
                    for ch in alike
                )
                yield Case(c.and_(owned, fails), problem)

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        if rules[0].functions:
            raise InputError(
                f"for a rule of your own, {self.name} is tested problem by problem; use --engine "
                "auto"
            )
        return super().cases(c, problem, rules)

    def judge(self, rules: Rules, domain: Domain, renaming: bool) -> Judge:
        rule = rules[0]

        @lru_cache(maxsize=100_000)
        def outcome(smaller: Instance) -> Outcome:
            rule.admit(len(smaller.agents))
            return rule.outcome(smaller)

        return lambda instance: self._refute(rule, instance, outcome)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        return self._refute(rules[0], instance, rules[0].outcome)

    def _refute(
        self, rule: AnyRule, instance: Instance, outcome: Callable[[Instance], Outcome]
    ) -> Refutation | None:
        a = rule.outcome(instance)
        for change in self.changes_at(instance.owns, a.allocation):
            b = outcome(remaining(instance, change.endowment))
            if not self.accepts(a, change, widened(b.allocation, change.endowment)):
                runs = (rule.name, a), (self.variant_label, b)
                return Refutation(instance, self.explain(a, b), runs)
        return None
