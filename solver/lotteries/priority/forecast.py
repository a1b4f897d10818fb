"""How many states a recurrence must visit, from a sample of those that it might.

Each count errs on the low side, since a method is not started if its count is too high. The samples
are seeded, so a problem always gets the same count.
"""

from collections import Counter
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import accumulate
from math import comb, prod, sqrt
from random import Random
from statistics import fmean, pstdev

from crawlerlab.models.problems.instance import Order, inverse
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.priority.groups import Kind

COUNTLESS = 10**30
"""Larger counts are all alike, and would not fit in a float."""

_BLOCKS, _SETS, _MOST_ORDERS = 1000, 40, 1024
"""The sizes of the samples."""
_CHOICE_WORK = 1e-6
"""The work of one agent's choice in a sampled order."""


def _at_least(population: int, sample: Sequence[int]) -> float:
    """Estimate the sum over a population from a sample, and take off three standard errors."""
    mean = fmean(sample) - 3 * pstdev(sample) / sqrt(len(sample))
    return min(population, COUNTLESS) * max(mean, min(sample))


def _can_fill(start: int, stop: int, agents: Sequence[tuple[Order, Sequence[int]]]) -> bool:
    """Whether each agent can have an object of the block that she prefers to all outside it."""
    ends: list[list[int]] = [[] for _ in range(start, stop)]
    for ranking, rank in agents:
        outside = (rank[k] for k in (start - 1, stop) if 0 <= k < len(rank))
        liked = ranking[: min(outside, default=len(rank))]
        ends[min(liked) - start].append(max(liked))
    waiting: list[int] = []
    for item, arriving in enumerate(ends, start):
        for end in arriving:
            heappush(waiting, end)
        if not waiting or heappop(waiting) < item:
            return False
    return True


def block_candidates(rankings: Sequence[Order]) -> dict[tuple[int, int], int]:
    """For each block of the axis, the ways to choose as many agents whose peaks lie in it."""
    n = len(rankings)
    peaks = [sum(ranking[0] == k for ranking in rankings) for k in range(n)]
    below = list(accumulate(peaks, initial=0))
    return {(a, b): comb(below[b] - below[a], b - a) for b in range(n + 1) for a in range(b)}


def block_states(rankings: Sequence[Order], job: Job) -> float:
    """The number of pairs of a block and a set of agents who fill it in some order."""
    candidates, random = block_candidates(rankings), Random(0)
    agents = [(ranking, inverse(ranking)) for ranking in rankings]
    sample = []
    for start, stop in random.choices(
        list(candidates), [*map(float, candidates.values())], k=_BLOCKS
    ):
        job.check_time()
        inside = [agent for agent in agents if start <= agent[0][0] < stop]
        sample.append(_can_fill(start, stop, random.sample(inside, stop - start)))
    return _at_least(sum(candidates.values()), sample)


def _taken_at_random(line: list[Order], random: Random, job: Job) -> list[int]:
    """Shuffle the agents. Return the objects taken, as a mask, at the start and after each."""
    job.spend(len(line) * _CHOICE_WORK)
    random.shuffle(line)
    masks = [taken := 0]
    for ranking in line:
        for item in ranking:
            if not taken >> item & 1:
                taken |= 1 << item
                break
        masks.append(taken)
    return masks


def recurrence_states(kinds: Sequence[Kind], job: Job) -> float:
    """The number of pairs of agents served and objects taken, while some object is left."""
    objects = len({item for kind in kinds for item in kind.ranking})
    random, sample = Random(0), []
    for _ in range(_SETS):
        line = [kind.ranking for kind in kinds for _ in range(random.randint(0, kind.size))]
        seen: set[int] = set()
        for tried in range(_MOST_ORDERS):
            if tried > 6 * len(seen) + 4:
                break
            seen.add(_taken_at_random(line, random, job)[-1])
        sample.append(sum(taken.bit_count() < objects for taken in seen))
    return _at_least(prod(kind.size + 1 for kind in kinds), sample)


def taken_sets(kinds: Sequence[Kind], job: Job) -> float:
    """The number of sets of objects taken, each counted once for each number of agents served.

    Orders are sampled until enough sets have come twice. Chao's bound then tells from the numbers
    that came once and twice how many never came.
    """
    line = [kind.ranking for kind in kinds for _ in range(kind.size)]
    random, seen, orders = Random(0), [Counter[int]() for _ in line], 0
    everything = sum({1 << item for kind in kinds for item in kind.ranking})
    while True:
        drawn = [_taken_at_random(line, random, job) for _ in range(max(orders, 16))]
        orders, layers = orders + len(drawn), []
        for layer, sets in zip(seen, zip(*drawn)):
            layer.update(filter(everything.__ne__, sets))
            often = Counter(layer.values())
            layers.append((often[1], often[2]))
        if orders >= _MOST_ORDERS or all(once < 16 * (twice + 1) for once, twice in layers):
            # Few sets may have come twice by bad luck, so that number is rounded well up.
            unseen = sum(once**2 / (2 * (sqrt(twice) + 2) ** 2) for once, twice in layers)
            return sum(map(len, seen)) + unseen
