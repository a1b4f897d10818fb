"""Searches that walk a diagram again from each leaf. They take many leaves at once, for speed."""

from collections.abc import Sequence

import numpy as np

from crawlerlab.models.domains import PackedDomain
from crawlerlab.models.errors import ensure
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.array_walk import Array, ArrayWalker, DiagramArrays, Rows, item_of
from crawlerlab.solver.paths.searchers import SameSearcher, Witness
from crawlerlab.solver.paths.walk import Packed


class DisagreementSearcher(ArrayWalker):
    def __init__(self, domain: PackedDomain, n: int, first: Packed, second: Packed) -> None:
        super().__init__(domain, n)
        self._data = domain, n, first, second
        self.first, self.second = DiagramArrays(first, n), DiagramArrays(second, n)

    def search(self, box: Sequence[int], job: Job) -> Witness | None:
        found = self.leaves(self.first, self.begin(box), job)
        if not any(self.differs(self.second, rows.known, rows.code, job) for rows in found):
            return None
        # The plain walk gives the first counterexample in the order of the rule's questions.
        witness = SameSearcher(*self._data).search(box, job)
        ensure(witness, "two walks of a diagram reach different leaves")
        return witness


class BossSearcher(ArrayWalker):
    """From each leaf, follows each agent's other reports while she may still get her object.

    In the witness somebody gains by the change of report, so it shows a group's lie as well.
    """

    def __init__(self, domain: PackedDomain, n: int, diagram: Packed) -> None:
        super().__init__(domain, n)
        self.table = DiagramArrays(diagram, n)
        self._prospects = self.table.prospects()

    def _later(self, orders: int, item: int) -> int:
        """The rankings outside this set and after its first, so that no pair is compared twice."""
        return self.number(self.orders.everything & ~orders & -(orders & -orders))

    def _bossed(self, truth: Rows, agent: int, job: Job) -> Witness | None:
        reports = self.each(self._later, truth.known[:, agent], np.zeros_like(truth.code))
        some = np.flatnonzero(reports != self.number(0))
        truth, prospects = truth.take(some), self._prospects[agent]
        known, hers = truth.known.copy(), item_of(truth.code, agent)
        known[:, agent], wanted = reports[some], (1 << hers).astype(prospects.dtype)

        def worth(nodes: Array, origins: Array) -> Array:
            return np.asarray(prospects.take(nodes) & wanted.take(origins), bool)

        for lie in self.leaves(self.table, known, job, worth):
            before = truth.code.take(lie.origin)
            bossy = (lie.code != before) & (item_of(lie.code, agent) == hers.take(lie.origin))
            for row in np.flatnonzero(bossy)[:1]:
                honest = lie.known[row].copy()
                honest[agent] = truth.known[lie.origin[row], agent]
                a, b = self.example(honest), self.example(lie.known[row])
                x, y = self.allocation(int(before[row])), self.allocation(int(lie.code[row]))
                gains = any(r.index(new) < r.index(old) for r, old, new in zip(a, x, y))
                return (a, b, None) if gains else (b, a, None)
        return None

    def search(self, box: Sequence[int], job: Job) -> Witness | None:
        found = self.leaves(self.table, self.begin(box), job)
        each = (self._bossed(rows, agent, job) for rows in found for agent in range(self.n))
        return next(filter(None, each), None)
