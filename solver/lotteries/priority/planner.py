"""Random priority's exact matrix, or as many of its rows as are within the budget.

A method's work can only be guessed beforehand, so one that goes over budget gives way to the next.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from math import inf
from typing import Any, NamedTuple

from crawlerlab.models.errors import OutOfTime
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.solver.job import Job, OverBudget
from crawlerlab.solver.lotteries.places import split_into_places, sum_over_places
from crawlerlab.solver.lotteries.priority import methods
from crawlerlab.solver.lotteries.priority.groups import Kind, independent_groups, influences
from crawlerlab.solver.lotteries.priority.methods import Method, rough_work

_QUICK = 0.05
"""A recurrence with less work than this is done sooner than polynomials are set up."""
_TRIAL = 0.05
"""The share of the work that an attempt may use while a better use for it may follow."""
_TURNS = (0.5, 4, 32, inf)
"""The work that a single row may use in each round."""
_MOST_KINDS = 255
"""No method finds a row that more kinds of agent can influence."""


class Rows(NamedTuple):
    method: str
    chances: Chances
    missing: frozenset[int]
    """The agents whose rows are out of reach, and are left empty."""
    timed_out: bool
    """Whether the clock ended the search for rows before its work was done."""


class _Planner:
    def __init__(self, instance: Instance, job: Job) -> None:
        groups, cut = independent_groups(instance.rankings, job)
        self.rankings = [cut[ranking] for ranking in instance.rankings]
        self.rows: dict[Order, dict[int, Any]] = {}
        """The chances found so far, for each ranking as it is cut."""
        self.failures: dict[str, str] = {}
        self._found_by: dict[Order, str] = {}
        self._job, self._groups = job, sorted(groups, key=rough_work)
        self._blocks = methods.block_recurrence(instance)
        self._recurrence = cache(partial(methods.recurrence, job=job))

    def _attempt(self, method: Method | None, rankings: Sequence[Order]) -> bool:
        if method is None:
            return False
        try:
            self._job.expect(method.least_work)
            self.rows.update(zip(rankings, method.compute(self._job)))
        except OverBudget as error:
            self.failures[method.name] = str(error)
            return False
        self._found_by.update(dict.fromkeys(rankings, method.name))
        return True

    def _solve(self, kinds: Sequence[Kind], wanted: int) -> bool:
        """Try for the rows of the first `wanted` kinds, which only `kinds` can influence."""
        job, rankings = self._job, [kind.ranking for kind in kinds[:wanted]]
        recurrence, polynomials = self._recurrence(tuple(kinds)), methods.polynomials(kinds, wanted)
        if recurrence.likely_work > job.work_left:
            return self._attempt(polynomials, rankings) or self._attempt(recurrence, rankings)
        if polynomials and recurrence.likely_work > max(_QUICK, 10 * polynomials.least_work):
            # Polynomials may be far quicker, and only a trial can tell.
            with job.at_most(min(recurrence.likely_work / 2, _TRIAL * job.timeout)):
                if self._attempt(polynomials, rankings):
                    return True
        return self._attempt(recurrence, rankings) or self._attempt(polynomials, rankings)

    def _unsolved(self) -> list[list[Kind]]:
        """The groups that still lack a row, the easiest first."""
        return [kinds for kinds in self._groups if any(k.ranking not in self.rows for k in kinds)]

    def _blocks_look_quicker(self) -> bool:
        groups = self._unsolved()
        rough = sum(map(rough_work, groups))
        if self._blocks is None or rough < _QUICK / 10:
            return False
        forecasts = (self._recurrence(tuple(kinds)).likely_work for kinds in groups)
        return self._blocks.likely_work < rough or self._blocks.likely_work < sum(forecasts)

    def solve_groups(self, need_all: bool) -> None:
        """If all are needed, the hardest group comes first, since its failure decides."""
        blocks_first = self._blocks_look_quicker()
        if blocks_first:
            self._attempt(self._blocks, self.rankings)
        for kinds in reversed(self._unsolved()) if need_all else self._unsolved():
            if not self._solve(kinds, len(kinds)) and need_all:
                break
        if not blocks_first and self._unsolved():
            self._attempt(self._blocks, self.rankings)

    def solve_single_rows(self) -> None:
        """Rows get longer and longer turns, so that a hard row does not starve an easy one."""
        job = self._job
        cases = [
            case
            for kinds in self._unsolved()
            for case in influences(kinds, _MOST_KINDS, job)
            # With the whole group to follow, only polynomials gain from wanting one row.
            if len(case) < len(kinds) or methods.polynomials(case, 1)
        ]
        cases.sort(key=lambda case: sum(kind.size * len(kind.ranking) for kind in case))
        for turn in _TURNS:
            last = turn >= job.work_left
            for case in cases:
                if case[0].ranking not in self.rows:
                    # The turn may end during a forecast, and the next row must still get its own.
                    with job.at_most(turn), suppress(OverBudget):
                        self._solve(case, 1)
            if last:
                break

    def method(self) -> str:
        """The name of what was used on the hardest group that has any row."""
        used = (
            {self._found_by[kind.ranking] for kind in kinds if kind.ranking in self.rows}
            for kinds in reversed(self._groups)
        )
        name = " and ".join(sorted(next(filter(None, used))))
        if len(self._groups) == 1 or (self._blocks and name == self._blocks.name):
            return name
        return f"{name}, on {len(self._groups)} independent groups"


def random_priority(instance: Instance, job: Job, some_rows: bool = False) -> Rows:
    """Raises OverBudget if any row is out of reach, or with `some_rows` if all of them are."""
    instance, objects = split_into_places(instance, job)
    planner, timed_out = _Planner(instance, job), False
    if not some_rows:
        planner.solve_groups(need_all=True)
    else:
        try:
            # An attempt at a hard group may use up the budget, so what is easy comes first.
            for work in (_TRIAL * job.work_left, inf):
                with job.at_most(work), suppress(OverBudget):
                    planner.solve_groups(need_all=False)
                with job.at_most(work):
                    planner.solve_single_rows()
        except OutOfTime:
            if not planner.rows:
                raise
            timed_out = True
    missing = frozenset(i for i, r in enumerate(planner.rankings) if r not in planner.rows)
    if missing and not (some_rows and planner.rows):
        reasons = (f"{method}: {why}" for method, why in planner.failures.items())
        raise OverBudget("; ".join(reasons) or "there is too little time to start any method")
    chances = sum_over_places([planner.rows.get(r, {}) for r in planner.rankings], objects)
    return Rows(planner.method(), chances, missing, timed_out)
