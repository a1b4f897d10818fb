"""Theorem 3 and Lemma 1 by counting, for an anonymous rule.

Name each agent after the object that she gets. Each leaf of the rule, and each priority order, is
then a box of profiles, and the claim is that every profile lies in as many boxes of each kind. If
a first pass shows that only what an agent prefers to her own object matters, one ranking for each
such set of objects is enough, and the counts fit in an array.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import chain
from math import prod

import numpy as np

from crawlerlab.models.domains import PackedDomain
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.instance import Allocation
from crawlerlab.models.tracing.ranking_sets import Orders
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.array_walk import Array, ArrayWalker, DiagramArrays, item_of, runs
from crawlerlab.solver.paths.walk import Packed, Walker, walk

_CELLS_AT_ONCE = 1 << 15

Classes = list[list[int]]
"""For each object, a partition of the orders."""

Boxes = list[tuple[tuple[int, ...], int]]
"""For each agent the set of classes that she may be in, and how often that box occurs."""


def envy_classes(orders: Orders) -> Classes:
    classes = []
    for item in range(len(orders.beats)):
        alike: Counter[frozenset[int]] = Counter()
        for bit, order in enumerate(orders.orders):
            alike[frozenset(order[: order.index(item)])] += 1 << bit
        classes.append(list(alike.values()))
    return classes


def single_orders(orders: Orders) -> Classes:
    return [[1 << bit for bit in range(len(orders.orders))]] * len(orders.beats)


class EnvySearcher(ArrayWalker):
    """Looks for a profile whose outcome changes although nobody's envy does."""

    def __init__(self, domain: PackedDomain, n: int, diagram: Packed) -> None:
        super().__init__(domain, n)
        self.table, classes = DiagramArrays(diagram, n), envy_classes(self.orders)
        self._widened = cache(lambda known, item: sum(c for c in classes[item] if c & known))

    def _wider(self, known: int, item: int) -> int:
        return self.number(self._widened(known, item))

    def search(self, box: Sequence[int], job: Job) -> bool | None:
        for rows in self.leaves(self.table, self.begin(box), job):
            wider = self.each(self._wider, rows.known, _items(rows.code, self.n))
            first = _distinct(np.column_stack([wider, rows.code]))
            if self.differs(self.table, wider[first], rows.code[first], job):
                return True
        return None


def _items(code: Array, n: int) -> Array:
    return np.column_stack([item_of(code, agent) for agent in range(n)])


def _distinct(rows: Array) -> Array:
    """Where each different row first occurs."""
    whole = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    return np.unique(whole, return_index=True)[1]


def both_sides(
    domain: PackedDomain, n: int, diagram: Packed, classes: Classes, job: Job
) -> tuple[Boxes, Boxes]:
    """The boxes of the rule and of priority. A class is in a box if its first order is."""
    walker = ArrayWalker(domain, n)
    orders = walker.orders
    endowments: Counter[tuple[int, ...]] = Counter()
    priorities: Counter[tuple[int, ...]] = Counter()
    numbers = {0: 0}

    @cache
    def within(some: int, item: int) -> int:
        """The set of classes, by a number that fits in an array."""
        inside = sum(1 << k for k, c in enumerate(classes[item]) if c & -c & some)
        return numbers.setdefault(inside, len(numbers))

    for rows in walker.leaves(
        DiagramArrays(diagram, n), walker.begin([orders.everything] * n), job
    ):
        items, boxes = _items(rows.code, n), np.zeros_like(rows.known)
        np.put_along_axis(boxes, items, walker.each(within, rows.known, items), axis=1)
        endowments.update(zip(*boxes[boxes.all(axis=1)].T.tolist()))

    @cache
    def taking(later: tuple[int, ...], item: int) -> int:
        """She takes her object if it is the best of those that she and the later agents get."""
        return within(dict(orders.tops(frozenset(later)))[item], item)

    def choose(left: tuple[int, ...], box: list[int]) -> None:
        job.check_time()
        if not left:
            priorities[tuple(box)] += 1
        for at, item in enumerate(left):
            box[item] = taking(left, item)
            choose(left[:at] + left[at + 1 :], box)

    def spelled(side: Counter[tuple[int, ...]]) -> Boxes:
        sets = list(numbers).__getitem__
        return sorted((tuple(map(sets, box)), times) for box, times in side.items())

    choose(tuple(range(n)), [0] * n)
    return spelled(endowments), spelled(priorities)


def boxes_with_ties(walker: Walker, job: Job, diagram: Packed) -> Boxes:
    """One side, over single orders. A leaf counts for each allocation as good as its own."""
    known, boxes = [walker.orders.everything] * walker.n, Counter[tuple[int, ...]]()
    level, box = cache(walker.orders.level), [0] * walker.n

    def deal(x: Allocation, agent: int) -> None:
        if agent == len(x):
            boxes[tuple(box)] += 1
            return
        for item, taken in enumerate(box):
            if not taken and (some := known[agent] & level(x[agent], item)):
                box[item] = some
                deal(x, agent + 1)
                box[item] = 0

    def count(code: int) -> bool:
        job.check_time()
        deal(walker.allocation(code), 0)
        return False

    walk(*walker.link(diagram), known, count)
    return sorted(boxes.items())


class _Side:
    """Boxes as arrays: for each agent, the number of a set, whose classes are listed once."""

    def __init__(self, boxes: Boxes, sizes: Sequence[int]) -> None:
        sets = sorted({some for box, _ in boxes for some in box})
        number = {some: k for k, some in enumerate(sets)}.__getitem__
        self._sizes, self._times = sizes, np.array([times for _, times in boxes], np.int64)
        every = map(number, chain.from_iterable(box for box, _ in boxes))
        self._boxes = np.fromiter(every, np.intp).reshape(-1, len(sizes)).T.copy()
        self._has = np.zeros((max(sizes), len(sets)), bool)
        for k, some in enumerate(sets):
            self._has[list(members(some)), k] = True
        self._classes, self._lengths = self._has.T.nonzero()[1], self._has.sum(axis=0)
        self._first = self._lengths.cumsum() - self._lengths

    def counts(self, first: Sequence[int], job: Job) -> Array:
        """For each choice of classes that begins with these, the number of boxes that hold it."""
        chosen, rest = np.arange(len(self._times)), range(len(first), len(self._sizes))
        for sets, k in zip(self._boxes, first):
            chosen = chosen[self._has[k].take(sets.take(chosen))]
        counts = np.zeros(prod(self._sizes[len(first) :]), np.int64)
        cells = self._lengths[self._boxes[len(first) :, chosen]].prod(axis=0).cumsum()
        for box in np.split(chosen, np.flatnonzero(np.diff(cells // _CELLS_AT_ONCE)) + 1):
            job.check_time()
            cell = np.zeros_like(box)
            for agent in rest:
                sets = self._boxes[agent].take(box)
                rows, at = runs(self._first.take(sets), self._lengths.take(sets))
                box = box.take(rows)
                cell = cell.take(rows) * self._sizes[agent] + self._classes.take(at)
            np.add.at(counts, cell, self._times.take(box))
        return counts.reshape(self._sizes[len(first) :])


class CountSearcher:
    """A piece fixes the classes of the first agents. Returns the classes at which counts differ."""

    def __init__(self, sizes: Sequence[int], sides: tuple[Boxes, Boxes], exactly: bool) -> None:
        self._sides, self._exactly = [_Side(boxes, sizes) for boxes in sides], exactly

    def search(self, first: Sequence[int], job: Job) -> list[int] | None:
        counts = [side.counts(first, job) for side in self._sides]
        endowments, orders = counts if self._exactly else (side > 0 for side in counts)
        differ = endowments != orders
        return [*first, *np.argwhere(differ)[0].tolist()] if differ.any() else None
