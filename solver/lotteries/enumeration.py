"""Whole lotteries: the chance of every allocation."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from math import factorial

from crawlerlab.models import limits
from crawlerlab.models.lotteries.random_rules import Drawn
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order
from crawlerlab.solver.job import Job, OverBudget

Distribution = dict[Allocation, Fraction]

ALWAYS_RUN = 8
"""Up to this many agents, a rule is run on every draw even if there is a shortcut."""


class TooManyOrders(OverBudget):
    """The exact answer would take more than a few seconds, so an estimate is given instead."""


def every_draw(n: int, job: Job) -> Iterator[Order]:
    if n > limits.ENUMERATED_AGENTS:
        raise OverBudget(
            f"there are {n}! draws to run, and the limit is {limits.ENUMERATED_AGENTS}!"
        )
    return job.track(permutations(range(n)), "running every draw", factorial(n))


def _shares(counts: Counter[Allocation]) -> Distribution:
    total = counts.total()
    return {x: Fraction(count, total) for x, count in counts.items()}


def by_enumeration(rule: Drawn, instance: Instance, job: Job) -> Distribution:
    return _shares(rule.counts(instance, every_draw(len(instance.agents), job)))


def by_partial_allocations(instance: Instance, job: Job) -> Distribution:
    """Random priority, with orders merged as soon as they have allocated alike."""
    n, waiting, places = len(instance.agents), NOTHING - 1, instance.places
    layer: Counter[Allocation] = Counter({(waiting,) * n: 1})
    for _ in job.track(range(n), "listing allocations", n):
        following: Counter[Allocation] = Counter()
        for x, count in layer.items():
            # The finished list takes several times the room of a layer.
            job.hold((len(layer) + len(following)) * (400 + 80 * n))
            taken = {o for o, count in enumerate(places) if x.count(o) == count}
            for agent in (i for i in range(n) if x[i] == waiting):
                item = next((o for o in instance.rankings[agent] if o not in taken), NOTHING)
                following[*x[:agent], item, *x[agent + 1 :]] += count
        layer = following
    return _shares(layer)
