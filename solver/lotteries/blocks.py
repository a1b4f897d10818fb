"""Random priority on a single-peaked profile, by a recurrence over (block, agents).

The objects taken form blocks on the axis. The last agent into a block splits it in two, and each
of the others belongs to the side that has her peak. A first pass counts the orderings in which
given agents fill a given block; a second, from the whole axis down, collects the marginals.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import comb, factorial

from crawlerlab.models.lotteries.random_rules import Chances, divided
from crawlerlab.models.problems.instance import Order, inverse
from crawlerlab.solver.lotteries.budget import Budget

MAX_AGENTS = 400
"""The first pass recurses once for each agent."""


def state_bound(rankings: Sequence[Order]) -> int:
    """The pairs of a block and as many agents whose peaks lie in it."""
    n = len(rankings)
    peaks = [sum(ranking[0] == k for ranking in rankings) for k in range(n)]
    below = list(accumulate(peaks, initial=0))
    return sum(comb(below[b] - below[a], b - a) for b in range(n + 1) for a in range(b))


class _Blocks:
    """Sets of agents are bit masks. Objects are positions on the axis."""

    def __init__(self, rankings: Sequence[Order], budget: Budget) -> None:
        n, self.budget = len(rankings), budget
        ranks = [inverse(ranking) for ranking in rankings]

        def those(says: Iterator[bool]) -> int:
            return sum(yes << agent for agent, yes in enumerate(says))

        self.below = [those(r[0] < k for r in rankings) for k in range(n + 1)]
        # The last column stands for both ends of the axis, as index n and as index -1.
        self.beats = [
            [*(those(r[k] < r[other] for r in ranks) for other in range(n)), -1]
            for k in budget.job.track(range(n), "comparing objects", n)
        ]
        self.ways: list[dict[int, int]] = [{0: 1} for _ in range(n + 1)]
        self.states = 0

    def splits(self, start: int, agents: int) -> Iterator[tuple[int, int, int, int]]:
        """(object, its taker as a mask, the agents to its left, those to its right)"""
        stop = start + agents.bit_count()
        k, below, beats = start, self.below, self.beats
        while k < stop:
            left = agents & below[k]
            # The taker comes from the left if one peak too many lies there, else from k or beyond.
            surplus = left.bit_count() - (k - start)
            if 0 <= surplus <= 1:
                right = agents & ~below[k + 1]
                at_peak = agents ^ left ^ right
                if not at_peak or not (surplus or at_peak & at_peak - 1):
                    takers = at_peak or (left if surplus else right)
                    takers &= beats[k][start - 1] & beats[k][stop]
                    while takers:
                        taker = takers & -takers
                        takers ^= taker
                        yield k, taker, left & ~taker, right & ~taker
            k += surplus - 1 if surplus > 2 else 1

    def count(self, start: int, agents: int) -> int:
        total, others, ways = 0, agents.bit_count() - 1, self.ways
        for k, _, left, right in self.splits(start, agents):
            if (first := ways[start].get(left)) is None:
                first = self.count(start, left)
            if first:
                if (second := ways[k + 1].get(right)) is None:
                    second = self.count(k + 1, right)
                total += comb(others, k - start) * first * second
        ways[start][agents] = total
        self.states += 1
        if self.states % 4096 == 0:
            self.budget.hold(self.states * (170 + len(ways)))
            self.budget.job.report(f"filling blocks: {self.states:,} states")
        return total


def by_blocks(rankings: Sequence[Order], budget: Budget) -> Chances:
    """The matrix of n agents and n objects that are single-peaked on 0 < 1 < ... < n-1."""
    n, blocks = len(rankings), _Blocks(rankings, budget)
    blocks.count(0, (1 << n) - 1)
    counts: list[dict[int, int]] = [defaultdict(int) for _ in range(n)]
    # By size: in how many ways a filling of the block extends to an ordering of everyone.
    around: list[dict[tuple[int, int], int]] = [defaultdict(int) for _ in range(n + 1)]
    around[n][0, (1 << n) - 1] = 1
    for size in budget.job.track(range(n, 0, -1), "collecting chances", n):
        for (start, agents), outside in around.pop().items():
            budget.job.pulse()
            for k, taker, left, right in blocks.splits(start, agents):
                first = blocks.ways[start][left]
                if first and (second := blocks.ways[k + 1][right]):
                    weight = outside * comb(size - 1, k - start)
                    counts[taker.bit_length() - 1][k] += weight * first * second
                    around[k - start][start, left] += weight * second
                    around[size - 1 - k + start][k + 1, right] += weight * first
    return divided(counts, factorial(n))
