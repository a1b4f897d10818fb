"""Seeded estimates with confidence intervals, and single draws."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import sqrt
from random import Random
from statistics import NormalDist

from crawlerlab.models.lotteries.random_rules import Drawn, divided
from crawlerlab.models.lotteries.seeded_draws import Chance
from crawlerlab.models.problems.generators import unrestricted
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.enumeration import Whole
from crawlerlab.solver.lotteries.exact import Answer

CONFIDENCE = 0.95


def default_samples(instance: Instance) -> int:
    """As many draws as take a few seconds."""
    return max(100, min(10_000, 1_000_000 // len(instance.agents)))


def _outcomes(
    rule: Drawn, instance: Instance, samples: int, seed: int, job: Job
) -> Iterator[Allocation]:
    random = Random(seed)
    for _ in job.track(range(samples), "sampling", samples):
        yield rule.outcome(instance, unrestricted(len(instance.agents), random))


def estimate(
    rule: Drawn, instance: Instance, x: Allocation | None, samples: int, seed: int, job: Job
) -> Answer:
    """Observed frequencies: of the allocation x, or else of each agent's objects."""
    method = f"estimate from {samples:,} random {rule.drawn}s"
    outcomes = _outcomes(rule, instance, samples, seed, job)
    if x is not None:
        return Answer(method, probability=Fraction(sum(y == x for y in outcomes), samples))
    tally: Counter[tuple[int, int]] = Counter()
    for y in outcomes:
        tally.update(enumerate(y))
    counts: list[dict[int, int]] = [{} for _ in instance.agents]
    for (agent, item), count in tally.items():
        if item != NOTHING:
            counts[agent][item] = count
    return Answer(method, divided(counts, samples))


def interval(frequency: Fraction, samples: int) -> tuple[float, float]:
    """Wilson's score interval, which stays honest at frequencies of 0 and 1."""
    z, p = NormalDist().inv_cdf((1 + CONFIDENCE) / 2), float(frequency)
    spread = z * z / samples
    radius = sqrt(spread * p * (1 - p) + spread * spread / 4)
    low, high = ((p + spread / 2 + sign * radius) / (1 + spread) for sign in (-1, 1))
    return (low if p > 0 else 0.0), (high if p < 1 else 1.0)


def draw_from(whole: Whole, seed: int) -> Allocation:
    ticket = Chance(seed, "draw").uniform()
    for x, share in sorted(whole.items()):
        if (ticket := ticket - share) < 0:
            return x
    raise AssertionError("the shares sum to one")
