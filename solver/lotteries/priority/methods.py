"""The exact methods that apply to a problem, each with a forecast of its work."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from math import comb, prod
from typing import NamedTuple

from crawlerlab.models import limits
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.axes import find_axis
from crawlerlab.models.problems.instance import Instance, inverse
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.priority import blocks, forecast
from crawlerlab.solver.lotteries.priority.groups import Kind
from crawlerlab.solver.lotteries.priority.polynomials import rows
from crawlerlab.solver.lotteries.priority.recurrence import ON_ARRAYS, ON_INTEGERS, by_counts

_WORST_GUESS = 20
"""How many times too high a guess may be when it is made without a sample."""
_USUAL = 3
"""A recurrence usually takes about this many times the work that is forecast."""
_MOST_ARRAY_BITS = 28
_FEW_STEPS, _MANY_AGENTS = 20_000, 255
"""With fewer steps, or more agents, a sample would cost more than it saves."""


class Method(NamedTuple):
    name: str
    least_work: float
    """The method is not started unless this much work is allowed."""
    likely_work: float
    compute: Callable[[Job], Chances]


def _steps(kinds: Sequence[Kind]) -> int:
    """The recurrence's steps, if the agents served were to determine the objects taken."""
    states = prod(kind.size + 1 for kind in kinds)
    objects = len({item for kind in kinds for item in kind.ranking})
    if all(len(kind.ranking) == objects for kind in kinds):
        # Everything is gone after `objects` agents, so few of the states are ever reached.
        states = min(states, comb(len(kinds) + objects - 1, len(kinds)))
    return min(states * len(kinds), forecast.COUNTLESS)


def _suits_arrays(kinds: Sequence[Kind]) -> bool:
    bits = sum(kind.size.bit_length() for kind in kinds)
    return len(kinds) > 8 and _steps(kinds) > 30_000 and bits <= _MOST_ARRAY_BITS


def rough_work(kinds: Sequence[Kind]) -> float:
    """A guess at the recurrence's work on a group, from the numbers of agents alone."""
    return _USUAL * _steps(kinds) * (ON_ARRAYS if _suits_arrays(kinds) else ON_INTEGERS).state


def _by_arrays(kinds: Sequence[Kind], job: Job) -> Chances:
    from crawlerlab.solver.lotteries.priority.vectorised import by_arrays

    return by_arrays(kinds, job)


def recurrence(kinds: Sequence[Kind], job: Job) -> Method:
    """The recurrence on one group, on arrays if they suit it. The forecast costs some work."""
    if _suits_arrays(kinds):
        name, costs, compute = "vectorised recurrence", ON_ARRAYS, _by_arrays
    else:
        alike = any(kind.size > 1 for kind in kinds)
        name = "recurrence over counts of equal rankings" if alike else "recurrence"
        costs, compute = ON_INTEGERS, by_counts
    steps, agents = _steps(kinds), sum(kind.size for kind in kinds)
    least = steps * costs.state / _WORST_GUESS
    if steps > _FEW_STEPS and agents <= _MANY_AGENTS and least <= job.timeout:
        states = forecast.recurrence_states(kinds, job)
        least = max(least, costs.work(len(kinds), states, forecast.taken_sets(kinds, job)))
    return Method(name, least, max(rough_work(kinds), _USUAL * least), partial(compute, kinds))


def polynomials(kinds: Sequence[Kind], wanted: int) -> Method | None:
    """Polynomials for the first `wanted` kinds. Only their set-up can be forecast."""
    rankings = [kind.ranking for kind in kinds for _ in range(kind.size)]
    if not rows.applies(rankings):
        return None
    agents = list(accumulate((kind.size for kind in kinds), initial=0))[:wanted]
    work = rows.set_up_work(rankings)
    return Method("polynomials in time", work, work, partial(rows.by_polynomials, rankings, agents))


def block_recurrence(instance: Instance) -> Method | None:
    """The block recurrence for all agents at once, if the profile is single-peaked."""
    n = len(instance.agents)
    if n != len(instance.objects) or n > limits.BLOCK_AGENTS or not instance.complete:
        return None
    if (axis := find_axis(instance)) is None:
        return None
    position = inverse(axis)
    rankings = [tuple(position[o] for o in ranking) for ranking in instance.rankings]

    def compute(job: Job) -> Chances:
        return [{axis[k]: p for k, p in row.items()} for row in blocks.by_blocks(rankings, job)]

    states = min(sum(forecast.block_candidates(rankings).values()), forecast.COUNTLESS)
    work = states * blocks.STATE_WORK
    return Method("block recurrence", work / _WORST_GUESS, work, compute)
