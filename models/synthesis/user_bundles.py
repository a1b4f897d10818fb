"""The instances of a user's axiom about two problems, read off its decision diagrams.

A diagram is evaluated for all pairs of allocations at once, with a bit of an integer for each.
"""

from collections.abc import Iterator, Mapping
from functools import cache, reduce
from itertools import product
from math import factorial, prod
from operator import and_

import numpy as np

from crawlerlab.models.graphs import members
from crawlerlab.models.problems.changes import Change, widened
from crawlerlab.models.problems.instance import NOTHING, Allocation
from crawlerlab.models.synthesis.bundles import Instances, Lies, Relations, second_allocations
from crawlerlab.models.synthesis.grid import Flags, Grid, as_mask, as_row, pack
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.allocations import GETS, REPORT, SAME, THEN_GETS, AxiomTest
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.user.axiom import Axiom


def _bits(flags: Flags) -> int:
    return as_mask(pack(flags.reshape(1, -1))[0])


class FromDiagrams:
    def __init__(self, axiom: Axiom, grid: Grid) -> None:
        self._axiom, self._grid, self._block = axiom, grid, grid.block
        orders = orders_along(grid.block.domain, tuple(range(grid.n)))
        self._compiled = cache(lambda diagram: AxiomTest(diagram, orders))
        self._relations, self._pairs = cache(self._evaluate), cache(self._pairs_by_answer)

    def _test(self, endowment: Allocation, change: Change) -> AxiomTest:
        where = self._block.domain, endowment, change
        return self._compiled(self._axiom.diagram(*where, self._grid.names))

    def _pairs_by_answer(self, endowment: Allocation) -> dict[tuple[int, int], int]:
        """For each question about the allocations and each answer, the pairs that give it."""
        x, y = np.broadcast_arrays(self._grid.gets[:, None], second_allocations(endowment)[None])
        n, same = self._grid.n, (x == y).all(axis=2)
        sides = (GETS, x), (THEN_GETS, y)
        return {(SAME * n, 1): _bits(~same), (SAME * n, 2): _bits(same)} | {
            (kind * n + agent, 1 << item): _bits(gets[..., agent] == item)
            for (kind, gets), agent, item in product(sides, range(n), range(n))
        }

    def _evaluate(self, test: AxiomTest, endowment: Allocation, liar: int | None) -> Relations:
        grid, pairs = self._grid, self._pairs(endowment)
        slots = (*range(grid.n), REPORT * grid.n + (liar or 0))
        which = np.empty([len(grid.rank) if slot in test.slots else 1 for slot in slots], np.intp)
        shape = len(grid.gets), factorial(grid.n - endowment.count(NOTHING))
        every, number = (1 << prod(shape)) - 1, dict[int, int]()
        for rankings in np.ndindex(which.shape):
            check_time()
            accepted = test.accepted(dict(zip(slots, rankings)), lambda *answer: pairs[answer])
            which[rankings] = number.setdefault(accepted & every, len(number))
        rows = (as_row(bits, -(-prod(shape) // 64)).view(np.uint8) for bits in number)
        tables = (np.unpackbits(row, count=prod(shape), bitorder="little") for row in rows)
        return Relations([table.view(bool).reshape(shape) for table in tables], which)

    def __call__(self, endowment: Allocation) -> Iterator[Instances]:
        """All instances, except those in which several reports change."""
        for change in self._axiom.changes(endowment):
            liar = change.agents[0] if self._axiom.own_reports else None
            if liar is None or not change.agents[1:]:
                # Only who stays, and with which objects, matters to the pairs of allocations.
                size = self._grid.n - change.endowment.count(NOTHING)
                staying = widened(tuple(range(size)), change.endowment)
                relations = self._relations(self._test(endowment, change), staying, liar)
                yield Instances(relations, change.endowment, liar)

    def group_lies(self, left: Mapping[int, int]) -> Lies:
        """The violations in which several reports change. `left` has problems of one endowment."""
        grid, n, choices = (
            self._grid,
            self._grid.n,
            [(k, x) for k in left for x in members(left[k])],
        )
        problems, allocations = np.array(choices).T
        endowment, rankings = self._block.problem(choices[0][0]).owns, range(len(grid.rank))
        reports = problems[:, None] // grid.strides % len(rankings)
        gets = grid.gets[allocations]

        # The sets below have a bit for each choice of the second problem and its allocation.
        @cache
        def having(slot: int, some: int) -> int:
            kind, agent = divmod(slot, n)
            values = {REPORT: reports[:, agent], THEN_GETS: gets[:, agent], SAME: allocations}[kind]
            return _bits(np.isin(values, list(members(some))))

        changes = (change for change in self._axiom.changes(endowment) if change.agents[1:])
        tests = [(change.agents, self._test(endowment, change)) for change in changes]
        for (k, x), truths, objects in zip(choices, reports.tolist(), gets.tolist()):
            same = having(SAME * n, 1 << x)

            def cases(slot: int, some: int, same: int = same) -> int:
                return having(slot, some) if slot < SAME * n else same if some == 2 else ~same

            values = dict(enumerate(truths)) | dict(enumerate(objects, GETS * n))
            honest = [having(REPORT * n + i, 1 << truth) for i, truth in enumerate(truths)]
            for group, test in tests:
                seconds = reduce(and_, (~h if i in group else h for i, h in enumerate(honest)))
                if seconds := seconds & (1 << len(choices)) - 1:
                    for other in members(seconds & ~test.accepted(values, cases)):
                        yield k, x, *choices[other]
            check_time()
