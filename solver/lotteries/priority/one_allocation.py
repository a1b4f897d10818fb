"""The chance that random priority selects one given allocation.

An order selects it exactly when everyone comes after all whom she envies, so this counts the
linear extensions of the envy graph: take its components apart, and in each put last someone whom
nobody envies. On a single-peaked profile a component is an interval of the axis and only its ends
can be unenvied, so there are O(n^2) states. On other profiles there may be exponentially many.
"""

from fractions import Fraction
from math import factorial, prod

from crawlerlab.models.graphs import components, members
from crawlerlab.models.problems.instance import NOTHING, Outcome, holders
from crawlerlab.models.problems.trades import improving_trade
from crawlerlab.solver.job import Job


def allocation_chance(outcome: Outcome, job: Job) -> Fraction:
    instance, x = outcome
    if improving_trade(outcome):
        return Fraction(0)
    having, placed = holders(x, len(instance.objects)), len(x) - x.count(NOTHING)
    envied_by, neighbours = [0] * len(x), [0] * len(x)
    last = []
    for i, item in enumerate(x):
        envied = [j for better in instance.above(i, item) for j in having[better]]
        if item == NOTHING and len(envied) == placed:
            last.append(i)
        for j in envied:
            envied_by[j] |= 1 << i
            neighbours[j] |= 1 << i
            neighbours[i] |= 1 << j
    everyone = (1 << len(x)) - 1
    if len(last) + placed < len(x):
        last = []
    # Those who get nothing and envy all the others come last, in any order.
    tops = list(components(everyone ^ sum(1 << i for i in last), neighbours))
    orderings: dict[int, int] = {}
    pending: dict[int, list[list[int]]] = {}
    stack = list(tops)

    def interleavings(parts: list[int]) -> int:
        sizes = [part.bit_count() for part in parts]
        shuffles = factorial(sum(sizes)) // prod(map(factorial, sizes))
        return shuffles * prod(orderings[part] for part in parts)

    while stack:
        job.hold(len(orderings) * (150 + len(x)))
        group = stack[-1]
        if group in orderings:
            stack.pop()
        elif group in pending:
            orderings[group] = sum(map(interleavings, pending.pop(group)))
        else:
            unenvied = (i for i in members(group) if not envied_by[i] & group)
            pending[group] = [list(components(group ^ 1 << i, neighbours)) for i in unenvied]
            stack += (part for parts in pending[group] for part in parts)
    return Fraction(interleavings(tops) * factorial(len(last)), factorial(len(x)))
