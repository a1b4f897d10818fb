"""The optimal rules on markets of any size, and how many agents can be placed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from crawlerlab.models.problems.instance import Allocation
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.rules.optimal import AIMS, Optimal
from crawlerlab.models.tracing.oracle import Oracle


@dataclass(frozen=True)
class OptimalByFlows(Optimal):
    """No search follows this form, so it may read the rankings directly."""

    @cached_property
    def _by_definition(self) -> Optimal:
        return Optimal(self.aim, self.order)

    def searched(self, ties: bool) -> AnyRule:
        return self._by_definition

    def allocate(self, oracle: Oracle, order: Sequence[int]) -> Allocation:
        from crawlerlab.solver.optimal.best import best_allocation

        return best_allocation(oracle.instance, self.aim, order)


OPTIMAL: dict[str, AnyRule] = {rule.name: rule for rule in map(OptimalByFlows, AIMS)}
