"""Searches for an outcome, or a lie, that a user's axiom rejects. They walk its diagram too."""

from collections.abc import Sequence
from itertools import product

from crawlerlab.models.domains import PackedDomain
from crawlerlab.models.tracing.allocations import GETS, REPORT, Edges
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.searchers import LieSearcher, Witness
from crawlerlab.solver.paths.walk import Packed, Start, Walker, walk

PackedTest = tuple[int, Sequence[tuple[int, Edges]]]
"""The root and the nodes of a `AxiomTest`."""

_MOST_REMEMBERED = 500_000


def _linked(test: PackedTest) -> Start:
    """The nodes to walk. A walk ends with the code 1 where the axiom says no."""
    starts: list[Start] = [(None, 1), (None, 0)]
    for slot, edges in test[1][len(starts) :]:
        starts.append(((slot, tuple((some, *starts[child]) for some, child in edges)), 0))
    return starts[test[0]]


class OutcomeSearcher(Walker):
    def __init__(self, domain: PackedDomain, n: int, diagram: Packed, test: PackedTest) -> None:
        super().__init__(domain, n)
        self.start, self._test = self.link(diagram), _linked(test)

    def search(self, box: Sequence[int], job: Job) -> Witness | None:
        known = [*box] * GETS + [0] * self.n

        def rejected(code: int) -> bool:
            job.check_time()
            known[GETS * self.n :] = (1 << item for item in self.allocation(code))
            return walk(*self._test, known, bool)

        if not walk(*self.start, known, rejected):
            return None
        return self.profile(known[: self.n]), self.profile(known[: self.n]), None


class ReportSearcher(LieSearcher):
    """Tries the axiom on each two allocations that one agent's reports can lead to."""

    def __init__(
        self, domain: PackedDomain, n: int, diagram: Packed, agent: int, test: PackedTest
    ) -> None:
        super().__init__(domain, n, diagram, agent)
        self._test, self._fine = _linked(test), set[object]()
        self._others = sorted({slot for slot, edges in test[1] if edges and slot < n} - {agent})

    def lie(self, menu: dict[int, int], known: list[int]) -> int:
        others = tuple([known[agent] for agent in self._others])
        if (situation := (others, *menu.items())) in self._fine:
            return 0
        for pair in product(menu.items(), repeat=2):
            if (others, pair) not in self._fine:
                if reports := self._rejected(pair[0], pair[1], known):
                    return reports
                self._fine.add((others, pair))
        if len(self._fine) > _MOST_REMEMBERED:
            self._fine.clear()
        self._fine.add(situation)
        return 0

    def _rejected(self, first: tuple[int, int], second: tuple[int, int], known: list[int]) -> int:
        truth, report = self.agent, REPORT * self.n + self.agent
        (x, truths), (y, reports) = first, second
        objects = (*self.allocation(x), *self.allocation(y), x == y)
        slots = [*known * GETS, *(1 << item for item in objects)]
        slots[truth], slots[report] = truths, reports

        def differs(no: int) -> bool:
            return bool(no) and (slots[truth] | slots[report]).bit_count() > 1

        if not walk(*self._test, slots, differs):
            return 0
        # The first of each set will be taken, and they must not be one ranking.
        truths, reports = slots[truth], slots[report]
        if reports.bit_count() == 1:
            slots[truth] &= ~reports
        known[:] = slots[: self.n]
        return reports & ~(known[truth] & -known[truth])
