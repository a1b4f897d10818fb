"""The optimal rules on markets of any size, and how many agents can be placed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from crawlerlab.models.algorithms import Algorithm
from crawlerlab.models.problems.instance import Allocation
from crawlerlab.models.rules.base import Algorithms, AnyRule, Run
from crawlerlab.models.rules.optimal import AIMS, Optimal
from crawlerlab.models.tracing.oracle import Oracle


def _is_plain(run: Run) -> bool:
    return run.problem is None or (run.problem.square and not run.problem.minimums)


@dataclass(frozen=True)
class OptimalByFlows(Optimal):
    """No search follows this form, so it may read the rankings directly."""

    @cached_property
    def algorithms(self) -> Algorithms:
        return (
            Algorithm("flows", self, Run.is_known),
            Algorithm("every allocation", Optimal(self.aim, self.order), _is_plain),
        )

    def allocate(self, oracle: Oracle, order: Sequence[int]) -> Allocation:
        from crawlerlab.solver.optimal.best import best_allocation

        return best_allocation(oracle.instance, self.aim, order)


OPTIMAL: dict[str, AnyRule] = {rule.name: rule for rule in map(OptimalByFlows, AIMS)}
