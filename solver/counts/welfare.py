"""How a rule ranks over all profiles, where agent k owns object k, by weighing its leaves."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import prod
from typing import NamedTuple

from crawlerlab.models.domains import Domain, PackedDomain
from crawlerlab.models.errors import ensure
from crawlerlab.models.problems.instance import ranks_of
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.rules.explored import rule_diagram
from crawlerlab.models.tracing.boxes import split
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.walk import Packed, Walker, pack, walk
from crawlerlab.solver.pieces.batch import Batch
from crawlerlab.solver.pieces.runner import Runner

Chances = tuple[Fraction, ...]
"""The chance of rank 1, of rank 2, and so on."""


class RankChances(NamedTuple):
    agents: list[Chances]
    worst: Chances
    """For the agent who is worst off at each profile."""


class RankCounter(Walker):
    """A piece is a box. Each row counts, for each k, its profiles with a rank of at most k."""

    def __init__(self, domain: PackedDomain, n: int, diagram: Packed) -> None:
        super().__init__(domain, n)
        self.start, self._within = self.link(diagram), [[0] * n for _ in range(n)]
        for bit, order in enumerate(self.orders.orders):
            for item, rank in enumerate(ranks_of(order, n)[:n]):
                for k in range(rank, n):
                    self._within[item][k] |= 1 << bit

    def search(self, box: Sequence[int], job: Job) -> list[list[int]]:
        known, allocation = list(box), cache(self.allocation)
        leaves: Counter[tuple[tuple[int, ...], ...]] = Counter()

        @cache
        def at_most(orders: int, item: int) -> tuple[int, ...]:
            job.check_time()
            return tuple((orders & within).bit_count() for within in self._within[item])

        def tally(code: int) -> bool:
            leaves[tuple(map(at_most, known, allocation(code)))] += 1
            return False

        walk(*self.start, known, tally)
        shares: list[Counter[tuple[int, ...]]] = [Counter() for _ in range(self.n + 1)]
        for leaf, times in job.track(leaves.items(), "weighing leaves", len(leaves)):
            everyone = tuple(map(prod, zip(*leaf)))
            shares[-1][everyone] += times
            for share, hers in zip(shares, leaf):
                share[hers] += times * everyone[-1] // hers[-1]
        return [
            [sum(counts[k] * times for counts, times in share.items()) for k in range(self.n)]
            for share in shares
        ]


def rank_chances(rule: AnyRule, n: int, domain: Domain, runner: Runner) -> RankChances:
    identity, total = tuple(range(n)), domain.size(n) ** n
    orders = orders_along(domain, identity)
    diagram = rule_diagram(rule, domain, identity, identity)
    boxes = [box.known for box in split(diagram, orders, 4 ** max(0, n - 4))]
    data = domain.packed(n), n, pack(diagram)
    pieces = runner.results([Batch(f"n={n}, {rule.name}", RankCounter, data, boxes, lambda x: x)])
    rows = [list(map(sum, zip(*parts))) for parts in zip(*pieces)]
    ensure(all(row[-1] == total for row in rows), "the leaves of a diagram miss some profiles")
    *agents, worst = (
        tuple(Fraction(up_to - below, total) for below, up_to in zip([0, *row], row))
        for row in rows
    )
    return RankChances(agents, worst)
