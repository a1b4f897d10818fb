"""A user's axiom about two problems as arrays, which are worked out from its diagrams.

A relation is a set of pairs of allocations, as the bits of an integer. Once the change is fixed,
which relation an axiom allows depends only on the rankings that its diagram reads.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache, reduce
from itertools import combinations, permutations, product
from math import factorial
from operator import and_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crawlerlab.models.graphs import members
from crawlerlab.models.problems.changes import Change, widened
from crawlerlab.models.problems.instance import NOTHING, Allocation
from crawlerlab.models.synthesis.block import Block
from crawlerlab.models.synthesis.bundles import Bundle, Lies
from crawlerlab.models.synthesis.grid import Flags, Grid, Numbers, as_mask, pack
from crawlerlab.models.time_limit import pulse
from crawlerlab.models.tracing.allocations import GETS, REPORT, SAME, THEN_GETS, AxiomTest
from crawlerlab.models.tracing.diagram import YES
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.user.axiom import Axiom


class _Instances(NamedTuple):
    """The instances of an axiom for one change, at all the profiles."""

    test: AxiomTest
    backwards: bool = False
    """Whether they go from the second problem to the first."""
    fixed: tuple[tuple[int, int], ...] = ()
    """The liar's two slots, with her rankings."""


class _Family(NamedTuple):
    """Pairs of problems, with an axis for each agent's ranking, and what the axiom says of them."""

    key: Hashable
    a: Numbers
    b: Numbers
    instances: tuple[_Instances, ...]
    then_owns: Allocation


def _bits(flags: Flags) -> int:
    return as_mask(pack(flags.reshape(1, -1))[0])


class Traced:
    def __init__(self, axiom: Axiom, grid: Grid) -> None:
        self._axiom, self._grid, self._block = axiom, grid, grid.block
        orders = orders_along(grid.block.domain, tuple(range(grid.n)))
        self._compiled = cache(lambda diagram: AxiomTest(diagram, orders))
        self._relations, self._cases = cache(self._table), cache(self._pairs_in_which)
        self._profiles = np.arange(grid.block.profiles).reshape([len(grid.rank)] * grid.n)

    def _test(self, endowment: Allocation, change: Change) -> AxiomTest:
        where = self._block.domain, endowment, change
        return self._compiled(self._axiom.diagram(*where, self._grid.names))

    def _seconds(self, then_owns: Allocation) -> Numbers:
        """The allocations of the second problem, in the numbers of the first."""
        size = self._grid.n - then_owns.count(NOTHING)
        return np.array([widened(y, then_owns) for y in permutations(range(size))])

    def _pairs_in_which(self, then_owns: Allocation, backwards: bool) -> dict[tuple[int, int], int]:
        x, y = np.broadcast_arrays(self._grid.gets[:, None], self._seconds(then_owns)[None])
        n, same = self._grid.n, (x == y).all(axis=2)
        sides = zip((GETS, THEN_GETS), (y, x) if backwards else (x, y))
        return {(SAME * n, 1): _bits(~same), (SAME * n, 2): _bits(same)} | {
            (kind * n + agent, 1 << item): _bits(gets[..., agent] == item)
            for (kind, gets), agent, item in product(sides, range(n), range(n))
        }

    def _table(self, instances: _Instances, then_owns: Allocation) -> NDArray[Any]:
        """The relation at each profile. The axis of a ranking that is not read has one entry."""
        (test, backwards, fixed), n = instances, self._grid.n
        cases = self._cases(then_owns, backwards)
        read = [i for i in range(n) if i in test.slots and i not in dict(fixed)]
        table = np.empty([len(self._grid.rank) if i in read else 1 for i in range(n)], object)
        for digits in np.ndindex(table.shape):
            pulse()
            values = dict(enumerate(digits)) | dict(fixed)
            table[digits] = test.accepted(values, lambda *answer: cases[answer])
        return table

    def _lies(self, endowment: Allocation, agent: int) -> Iterator[_Family]:
        test, start = (
            self._test(endowment, Change((agent,), endowment)),
            self._block.start(endowment),
        )
        slots = agent, REPORT * self._grid.n + agent
        reporting = np.split(start + self._profiles, len(self._grid.rank), axis=agent)
        for r, s in combinations(range(len(reporting)), 2):
            both = tuple(
                _Instances(
                    test, back, tuple((k, v * (k in test.slots)) for k, v in zip(slots, pair))
                )
                for back, pair in ((False, (r, s)), (True, (s, r)))
            )
            yield _Family(("lie", agent, r, s), reporting[r], reporting[s], both, endowment)

    def _families(self, endowment: Allocation) -> Iterator[_Family]:
        leading_to: dict[Allocation, list[Change]] = {}
        for change in self._axiom.changes(endowment):
            leading_to.setdefault(change.endowment, []).append(change)
        a = self._block.start(endowment) + self._profiles
        for owns, changes in leading_to.items():
            if self._axiom.own_reports:
                for agent in range(self._grid.n):
                    yield from self._lies(endowment, agent)
            elif NOTHING in owns:
                every = tuple(_Instances(self._test(endowment, change)) for change in changes)
                block, b = self._grid.smaller(owns)
                yield _Family(block, a, b.reshape(a.shape), every, owns)
            elif endowment < owns:
                back = self._test(owns, changes[0]._replace(endowment=endowment))
                both = _Instances(self._test(endowment, changes[0])), _Instances(back, True)
                yield _Family("endowment", a, self._block.start(owns) + self._profiles, both, owns)

    def bundles(self) -> Iterator[Bundle]:
        """All instances, except those in which several reports change."""
        parts: dict[tuple[Hashable, int, int], list[tuple[Numbers, Numbers]]] = {}
        for endowment in self._block.endowments:
            for key, a, b, instances, owns in self._families(endowment):
                pulse()
                if all(each.test.root == YES for each in instances):
                    continue
                # Only who stays, and with which objects, matters to the relations.
                owns = widened(tuple(range(len(owns) - owns.count(NOTHING))), owns)
                width = factorial(len(owns) - owns.count(NOTHING))
                full = (1 << len(self._grid.gets) * width) - 1
                table = reduce(and_, (self._relations(each, owns) for each in instances)) & full
                for relation, places in _split(table, a.shape):
                    if relation != full:
                        pairs = a.ravel()[places], b.ravel()[places]
                        parts.setdefault((key, relation, width), []).append(pairs)
        for (key, relation, width), pairs_of in parts.items():
            a, b = map(np.concatenate, zip(*pairs_of))
            allowed = np.zeros(len(self._grid.gets) * width, bool)
            allowed[list(members(relation))] = True
            # The bundles of a lie join those of other axioms, if they have all its problems.
            joins = isinstance(key, tuple) and len(a) * len(self._grid.rank) == self._block.size
            to = key if isinstance(key, Block) else None
            yield Bundle(key if joins else object(), a, b, allowed.reshape(-1, width), to)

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
            pulse()


def _split(table: NDArray[Any], shape: Sequence[int]) -> Iterator[tuple[int, Numbers | slice]]:
    """Each value of a table, with the places at which it stands once the table has this shape."""
    number: dict[int, int] = {}
    kinds = np.array([number.setdefault(value, len(number)) for value in table.flat])
    if len(number) == 1:
        return zip(number, [slice(None)])
    kinds = np.broadcast_to(kinds.reshape(table.shape), shape).ravel()
    return zip(number, np.split(kinds.argsort(kind="stable"), np.bincount(kinds).cumsum()))
