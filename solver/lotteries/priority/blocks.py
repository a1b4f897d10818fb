"""Random priority on a single-peaked profile, by a recurrence over (block, agents).

The objects taken form blocks on the axis. The last agent into a block splits it in two, and each
of the others belongs to the side that has her peak. A first pass counts the orderings in which
given agents fill a given block; a second, from the whole axis down, collects the marginals.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import comb, factorial

from crawlerlab.models.lotteries.random_rules import Chances, divided
from crawlerlab.models.problems.instance import Order, inverse
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.priority.forecast import block_states

_CHECK_EVERY = 1024
STATE_WORK = 2e-5
"""The work of both passes on one state, which is a block with a set of agents."""


class _Blocks:
    """Sets of agents are bit masks. Objects are positions on the axis."""

    def __init__(self, rankings: Sequence[Order], job: Job) -> None:
        n, self.job = len(rankings), job
        ranks = [inverse(ranking) for ranking in rankings]

        def those(says: Iterator[bool]) -> int:
            return sum(yes << agent for agent, yes in enumerate(says))

        # below[k] holds those whose peak is left of k, and beats[k][j] those who prefer k to j.
        self.below = [those(r[0] < k for r in rankings) for k in range(n + 1)]
        # The last column stands for both ends of the axis, as index n and as index -1.
        self.beats = [
            [*(those(r[k] < r[other] for r in ranks) for other in range(n)), -1]
            for k in job.track(range(n), "comparing objects", n)
        ]
        self.ways: list[dict[int, int]] = [{0: 1} for _ in range(n + 1)]
        self.shuffles = [[comb(size, k) for k in range(size + 1)] for size in range(n)]
        self.states, self._rankings = 0, rankings

    @cached_property
    def _forecast(self) -> float:
        return block_states(self._rankings, self.job)

    def splits(self, start: int, agents: int) -> Iterator[tuple[int, int, int, int]]:
        """The ways in which the last of these agents can complete the block from `start` on.

        Each is the object that she takes, herself as a mask, and the agents on its left and right.
        """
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
        """In how many orders these agents fill the block from `start` on."""
        total, shuffles, ways = 0, self.shuffles[agents.bit_count() - 1], self.ways
        for k, _, left, right in self.splits(start, agents):
            if (first := ways[start].get(left)) is None:
                first = self.count(start, left)
            if first:
                if (second := ways[k + 1].get(right)) is None:
                    second = self.count(k + 1, right)
                total += shuffles[k - start] * first * second
        ways[start][agents] = total
        self.states += 1
        if self.states % _CHECK_EVERY == 0:
            # Quick work is not worth a forecast.
            known = max(self.states, self._forecast if self.states > 16 * _CHECK_EVERY else 0)
            self.job.expect((known - self.states) * STATE_WORK)
            self.job.spend(_CHECK_EVERY * STATE_WORK)
            self.job.hold(known * (170 + len(ways)))
            self.job.report(f"filling blocks: {self.states:,} states")
        return total


def by_blocks(rankings: Sequence[Order], job: Job) -> Chances:
    """The matrix of n agents and n objects that are single-peaked on 0 < 1 < ... < n-1."""
    n, blocks = len(rankings), _Blocks(rankings, job)
    blocks.count(0, (1 << n) - 1)
    counts: list[dict[int, int]] = [defaultdict(int) for _ in range(n)]
    # By size and start: in how many ways a filling of the block extends to an ordering of everyone.
    around = [[defaultdict[int, int](int) for _ in range(n + 1 - size)] for size in range(n + 1)]
    around[n][0][(1 << n) - 1] = 1
    ways = blocks.ways
    for size in range(n, 0, -1):
        shuffles = blocks.shuffles[size - 1]
        for start, block in enumerate(around.pop()):
            for seen, (agents, outside) in enumerate(block.items()):
                if seen % _CHECK_EVERY == 0:
                    job.report("collecting chances", n - size, n)
                for k, taker, left, right in blocks.splits(start, agents):
                    first = ways[start][left]
                    if first and (second := ways[k + 1][right]):
                        weight = outside * shuffles[k - start]
                        around[k - start][start][left] += (to_left := weight * second)
                        around[size - 1 - k + start][k + 1][right] += weight * first
                        counts[taker.bit_length() - 1][k] += to_left * first
    return divided(counts, factorial(n))
