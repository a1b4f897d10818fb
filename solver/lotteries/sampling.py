"""Seeded estimates with confidence intervals, and single draws."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import sqrt
from random import Random
from statistics import NormalDist

from crawlerlab.models.algorithms import choose
from crawlerlab.models.errors import Bug
from crawlerlab.models.lotteries.random_rules import Drawn, divided
from crawlerlab.models.lotteries.seeded_draws import Chance
from crawlerlab.models.problems.generators import unrestricted
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.enumeration import Distribution
from crawlerlab.solver.lotteries.exact import Answer

CONFIDENCE = 0.95


def default_samples(instance: Instance, cost: int) -> int:
    """As many draws as take a few seconds."""
    return max(100, min(10_000, 1_000_000 // len(instance.agents)) // min(cost, 10))


class OneByOne:
    """Any rule, run on one draw at a time."""

    def __init__(self, rule: Drawn, instance: Instance, samples: int, seed: int, job: Job) -> None:
        self._rule, self._instance = rule, instance
        self._samples, self._seed, self._job = samples, seed, job

    def _allocations(self) -> Iterator[Allocation]:
        random, n = Random(self._seed), len(self._instance.agents)
        for _ in self._job.track(range(self._samples), "sampling", self._samples):
            yield self._rule.outcome(self._instance, unrestricted(n, random))

    def counts(self) -> list[dict[int, int]]:
        tally: Counter[tuple[int, int]] = Counter()
        for y in self._allocations():
            tally.update(enumerate(y))
        counts: list[dict[int, int]] = [{} for _ in self._instance.agents]
        for (agent, item), count in sorted(tally.items()):
            if item != NOTHING:
                counts[agent][item] = count
        return counts

    def hits(self, x: Allocation) -> int:
        return sum(y == x for y in self._allocations())


def estimate(
    rule: Drawn, instance: Instance, x: Allocation | None, samples: int, seed: int, job: Job
) -> Answer:
    """Observed frequencies: of the allocation x, or else of each agent's objects."""
    from crawlerlab.solver.lotteries.batches.rules import SAMPLERS, Sampling
    from crawlerlab.solver.lotteries.batches.tally import Batches

    method, given = f"estimate from {samples:,} random {rule.drawn}s", (samples, seed, job)
    form = choose(SAMPLERS, task := Sampling(rule, instance))
    drawn = Batches(form(task), instance, *given) if form else OneByOne(rule, instance, *given)
    if x is not None:
        return Answer(method, probability=Fraction(drawn.hits(x), samples))
    everyone = frozenset(range(len(instance.agents)))
    return Answer(method, divided(drawn.counts(), samples), estimated=everyone)


def fill_missing_rows(partial: Answer, estimates: Answer) -> Answer:
    """The exact rows, with estimates in place of the missing ones."""
    rows = zip(partial.chances or (), estimates.chances or ())
    chances = [pair[agent in partial.missing] for agent, pair in enumerate(rows)]
    method = f"{partial.method}; for the other rows, an {estimates.method}"
    return Answer(method, chances, estimated=partial.missing)


def interval(frequency: Fraction, samples: int) -> tuple[float, float]:
    """Wilson's score interval, which stays honest at frequencies of 0 and 1."""
    z, p = NormalDist().inv_cdf((1 + CONFIDENCE) / 2), float(frequency)
    spread = z * z / samples
    radius = sqrt(spread * p * (1 - p) + spread * spread / 4)
    low, high = ((p + spread / 2 + sign * radius) / (1 + spread) for sign in (-1, 1))
    return (low if p > 0 else 0.0), (high if p < 1 else 1.0)


def draw_from(whole: Distribution, seed: int) -> Allocation:
    ticket = Chance(seed, "draw").uniform()
    for x, share in sorted(whole.items()):
        if (ticket := ticket - share) < 0:
            return x
    raise Bug("the shares of a lottery do not add up to one")
