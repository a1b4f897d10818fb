"""Random priority's exact matrix, or as many of its rows as are within reach.

What a method costs is only a guess, so one that fails gives way to the next.
"""

from collections.abc import Sequence
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

from crawlerlab.models.errors import OutOfTime
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.solver.lotteries.budget import Budget
from crawlerlab.solver.lotteries.places import cloned, merged
from crawlerlab.solver.lotteries.priority.groups import Kind, independent_groups, influences
from crawlerlab.solver.lotteries.priority.plans import Plan, Recurrence, block_plan, polynomial_plan

_TRIALS = 0.05
"""The share of the time that polynomials may waste before a recurrence that might succeed."""
_SET_UP = 0.05
"""The seconds in which a recurrence is quicker than setting up polynomials."""
_FIRST_LOOK = 0.05
"""The share of the time that a partial answer first gives to groups, and then to single rows."""
_TURNS = (0.5, 4, 32, inf)
"""The seconds that a single row gets in each round."""
_MOST_KINDS = 255
"""No method finds a row that more kinds of agent can influence."""


class SomeRows(OutOfTime):
    """Not every row is within reach, though some may be."""


class Rows(NamedTuple):
    method: str
    chances: Chances
    missing: frozenset[int]
    """The agents whose rows are out of reach, and are left empty."""


class _Row(NamedTuple):
    method: str
    chances: dict[int, Any]


class _Planner:
    """Rows are kept by ranking, as cut to what can be reached."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        groups, cut = independent_groups(instance.rankings, budget.job)
        self.rankings = [cut[ranking] for ranking in instance.rankings]
        self.groups = sorted(groups, key=lambda kinds: Recurrence(kinds).seconds)
        self.rows: dict[Order, _Row] = {}
        self.failures: dict[str, str] = {}
        self.blocks = block_plan(instance)
        seconds = sum(Recurrence(kinds).seconds for kinds in groups)
        # Each further peak about doubles the sets of objects that the other recurrence meets.
        spread = 2.0 ** min(max(0, len({ranking[:1] for ranking in instance.rankings}) - 9), 50)
        self._blocks_first = (
            self.blocks and seconds > 0.01 and self.blocks.seconds < seconds * spread
        )
        self._spare = 0.0

    def _attempt(self, plan: Plan | None, rankings: Sequence[Order], budget: Budget) -> bool:
        if plan is None:
            return False
        try:
            found = plan.run(budget)
        except OutOfTime as error:
            self.failures[plan.method] = str(error)
            return False
        self.rows.update((r, _Row(plan.method, row)) for r, row in zip(rankings, found))
        return True

    def _solve(self, kinds: Sequence[Kind], wanted: int, budget: Budget) -> bool:
        """Try for the rows of the first kinds, which only those listed can influence."""
        job, rankings = budget.job, [kind.ranking for kind in kinds[:wanted]]
        closer = Recurrence(kinds).plans(job)
        recurrence = next(closer)
        if recurrence.is_promising(job):
            if recurrence.seconds > _SET_UP and self._spare > 0:
                trial, started = polynomial_plan(kinds, wanted, recurrence.seconds), job.elapsed
                if self._attempt(trial, rankings, budget.portion(self._spare)):
                    return True
                self._spare -= job.elapsed - started
            recurrence = [recurrence, *closer][-1]
        polynomials = polynomial_plan(kinds, wanted)
        if recurrence.is_promising(job):
            return any(self._attempt(plan, rankings, budget) for plan in (recurrence, polynomials))
        return self._attempt(polynomials, rankings, budget) or self._attempt(
            [recurrence, *closer][-1], rankings, budget
        )

    def _open(self) -> list[list[Kind]]:
        return [kinds for kinds in self.groups if any(k.ranking not in self.rows for k in kinds)]

    def whole_groups(self, budget: Budget, partial: bool) -> None:
        """Unless part of the answer will do, the hardest group comes first and ends the attempt."""
        self._spare = _TRIALS * budget.job.timeout
        if self._blocks_first and self._open():
            self._attempt(self.blocks, self.rankings, budget)
        for kinds in self._open() if partial else reversed(self._open()):
            if not (self._solve(kinds, len(kinds), budget) or partial):
                break
        if not self._blocks_first and self._open():
            self._attempt(self.blocks, self.rankings, budget)

    def single_rows(self, budget: Budget) -> None:
        """In rounds of longer and longer turns, so that a hard row does not starve an easy one."""
        self._spare = inf
        cases = [
            case
            for kinds in self._open()
            for case in influences(kinds, _MOST_KINDS, budget.job)
            # With the whole group to follow, only polynomials gain from wanting one row.
            if len(case) < len(kinds) or polynomial_plan(case, 1)
        ]
        cases.sort(key=lambda case: sum(kind.size * len(kind.ranking) for kind in case))
        for turn in _TURNS:
            last = turn >= budget.job.remaining
            for case in cases:
                if case[0].ranking not in self.rows:
                    portion = budget.portion(turn)
                    # The turn may end during a forecast, and the next row must still get its own.
                    with suppress(OutOfTime):
                        self._solve(case, 1, portion)
            if last:
                break

    def method(self) -> str:
        """What was used on the hardest group that has any row."""
        used = (
            {row.method for kind in kinds if (row := self.rows.get(kind.ranking))}
            for kinds in reversed(self.groups)
        )
        method = " and ".join(sorted(next(filter(None, used))))
        if len(self.groups) == 1 or (self.blocks and method == self.blocks.method):
            return method
        return f"{method}, on {len(self.groups)} independent groups"


def random_priority(instance: Instance, budget: Budget, partial: bool = False) -> Rows:
    """Raises OutOfTime if any row is out of reach, or with `partial` if all are."""
    instance, whose = cloned(instance, budget)
    planner = _Planner(instance, budget)
    if partial:
        # An attempt at a hard group may use up the time, so what is easy comes first.
        look = _FIRST_LOOK * budget.job.timeout
        with suppress(OutOfTime):
            planner.whole_groups(budget.portion(look), partial)
        with suppress(OutOfTime):
            planner.single_rows(budget.portion(look))
        with suppress(OutOfTime):
            planner.whole_groups(budget, partial)
            planner.single_rows(budget)
    else:
        with suppress(OutOfTime):
            planner.whole_groups(budget, partial)
    rows = [planner.rows.get(ranking) for ranking in planner.rankings]
    if not (any if partial else all)(rows):
        reasons = (f"{method}: {why}" for method, why in planner.failures.items())
        raise (OutOfTime if partial else SomeRows)("; ".join(reasons) or "the time ran out")
    missing = frozenset(agent for agent, row in enumerate(rows) if row is None)
    chances = merged([row.chances if row else {} for row in rows], whose)
    return Rows(planner.method(), chances, missing)
