"""The exact methods for random priority that suit a problem, and what each is likely to cost."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from math import comb, inf, prod
from typing import NamedTuple

from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.axes import find_axis
from crawlerlab.models.problems.instance import Instance, Order, inverse
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.budget import Budget
from crawlerlab.solver.lotteries.priority import blocks, forecast
from crawlerlab.solver.lotteries.priority.groups import Kind
from crawlerlab.solver.lotteries.priority.pace import require_time
from crawlerlab.solver.lotteries.priority.recurrence import by_counts
from crawlerlab.solver.lotteries.priority.short_lists import rows


class _Costs(NamedTuple):
    """Seconds that a recurrence spends on each kind of agent."""

    usual: float
    """In a set of agents served."""
    state: float
    """At the very least, in a state."""
    taken: float
    """At the very least, in a set of objects taken."""


_ARRAYS, _INTEGERS = _Costs(5e-8, 4e-9, 6e-6), _Costs(3e-7, 4e-8, 5e-7)
_BLOCK_STATE, _TERM = 3e-5, 1e-6
_WORST_GUESS = 20
"""How many times too high a guess may be, or too low a first forecast."""
_USUAL = 3
"""A recurrence seldom takes less than this many times its least cost."""
_FORECASTING = 0.01
"""The share of the time left after which no closer forecast is begun."""
_MAX_ARRAY_BITS = 28
_SMALL, _CROWD = 20_000, 255
"""With fewer steps, or more agents, a forecast would cost more than it saves."""


class Plan(NamedTuple):
    method: str
    seconds: float
    """A guess."""
    least: float
    """The seconds that it surely takes."""
    compute: Callable[[Budget], Chances]

    def is_promising(self, job: Job) -> bool:
        return _USUAL * self.least < job.remaining

    def run(self, budget: Budget) -> Chances:
        require_time(budget.job, self.least)
        return self.compute(budget)


class Recurrence:
    """The recurrence on one group, in whichever form suits it."""

    def __init__(self, kinds: Sequence[Kind]) -> None:
        self._kinds, states = kinds, prod(kind.size + 1 for kind in kinds)
        objects = len({item for kind in kinds for item in kind.ranking})
        if all(len(kind.ranking) == objects for kind in kinds):
            # Everything is gone after `objects` agents, so few of the states are ever reached.
            states = min(states, comb(len(kinds) + objects - 1, len(kinds)))
        self._steps = min(states * len(kinds), forecast.COUNTLESS)
        bits = sum(kind.size.bit_length() for kind in kinds)
        self._on_arrays = len(kinds) > 8 and self._steps > 30_000 and bits <= _MAX_ARRAY_BITS
        self._costs = _ARRAYS if self._on_arrays else _INTEGERS
        self.seconds = self._steps * self._costs.usual
        """A guess from the numbers of agents alone."""

    def _forecasts(self, job: Job) -> Iterator[float]:
        kinds, costs, least = self._kinds, self._costs, self.seconds / _WORST_GUESS
        if self._steps <= _SMALL or sum(k.size for k in kinds) > _CROWD or least > job.remaining:
            yield least
            return
        spent, started = 0.0, job.elapsed
        states = forecast.recurrence_states(kinds, job)
        for taken in forecast.taken_sets(kinds, job):
            least = max(least, len(kinds) * (states * costs.state + taken * costs.taken))
            spent += job.elapsed - started
            yield least
            # A closer count is worth a little time, and only while it might rule the method out.
            if not max(least, spent / _FORECASTING) < job.remaining < _WORST_GUESS * least:
                return
            started = job.elapsed

    def plans(self, job: Job) -> Iterator[Plan]:
        """The same plan with closer and closer forecasts, each slower to make than the last."""
        if self._on_arrays:
            method = "vectorised recurrence"
        else:
            alike = any(kind.size > 1 for kind in self._kinds)
            method = "recurrence over counts of equal rankings" if alike else "recurrence"
        for least in self._forecasts(job):
            yield Plan(method, max(self.seconds, _USUAL * least), least, self.compute)

    def compute(self, budget: Budget) -> Chances:
        if self._on_arrays:
            from crawlerlab.solver.lotteries.priority.vectorised import by_arrays

            return [dict(row) for row in by_arrays(self._kinds, budget)]
        return [dict(row) for row in by_counts(self._kinds, budget)]


def polynomial_plan(kinds: Sequence[Kind], wanted: int, worth: float = inf) -> Plan | None:
    """For the rows of the first kinds. It stops once it finds more work than `worth` seconds'."""
    rankings = [kind.ranking for kind in kinds for _ in range(kind.size)]
    most_terms = worth / _TERM
    if not rows.applies(rankings) or rows.set_up_terms(rankings) > most_terms / 10:
        return None
    agents = list(accumulate((kind.size for kind in kinds), initial=0))[:wanted]
    compute = partial(rows.by_polynomials, rankings, agents, most_terms=most_terms)
    return Plan("polynomials in time", inf, 0, compute)


def block_plan(instance: Instance) -> Plan | None:
    """For all agents at once, if the profile is single-peaked."""
    n = len(instance.agents)
    if n != len(instance.objects) or n > blocks.MAX_AGENTS or not instance.complete:
        return None
    if (axis := find_axis(instance)) is None:
        return None
    position = inverse(axis)
    rankings: list[Order] = [tuple(position[o] for o in ranking) for ranking in instance.rankings]

    def compute(budget: Budget) -> Chances:
        return [{axis[k]: p for k, p in row.items()} for row in blocks.by_blocks(rankings, budget)]

    states = min(sum(forecast.block_candidates(rankings).values()), forecast.COUNTLESS)
    seconds = states * _BLOCK_STATE
    return Plan("block recurrence", seconds, seconds / _WORST_GUESS, compute)
