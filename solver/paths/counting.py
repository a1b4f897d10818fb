"""Theorem 3 and Lemma 1 by counting, for an anonymous rule.

Name each agent after the object that she gets. Each leaf of the rule, and each priority order, is
then a box of profiles, and the claim is that every profile lies in as many boxes of each kind. If
a first pass shows that only what an agent prefers to her own object matters, one ranking for each
such set of objects is enough, and the counts fit in an array.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import permutations

from crawlerlab.models.domains import PackedDomain
from crawlerlab.models.graphs import members
from crawlerlab.models.tracing.ranking_sets import Orders
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.walk import Packed, Walker, walk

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


class EnvySearcher(Walker):
    """Looks for a profile whose outcome changes although nobody's envy does."""

    def __init__(self, domain: PackedDomain, n: int, diagram: Packed) -> None:
        super().__init__(domain, n)
        self.start, classes = self.link(diagram), envy_classes(self.orders)
        self._widened = cache(lambda known, item: sum(c for c in classes[item] if c & known))

    def search(self, box: Sequence[int], job: Job) -> bool | None:
        known, seen = list(box), set()

        def depends_on_more(code: int) -> bool:
            job.pulse()
            wider = list(map(self._widened, known, self.allocation(code)))
            if (key := (code, *wider)) in seen:
                return False
            seen.add(key)
            return walk(*self.start, wider, code.__ne__)

        return walk(*self.start, known, depends_on_more) or None


def both_sides(walker: Walker, diagram: Packed, classes: Classes, job: Job) -> tuple[Boxes, Boxes]:
    """The boxes of the rule and of priority. A class is in a box if its first order is."""
    n, orders = walker.n, walker.orders
    endowments: Counter[tuple[int, ...]] = Counter()
    priorities: Counter[tuple[int, ...]] = Counter()
    known = [orders.everything] * n

    @cache
    def within(some: int, item: int) -> int:
        return sum(1 << k for k, c in enumerate(classes[item]) if c & -c & some)

    def leaf(code: int) -> bool:
        job.pulse()
        box = [0] * n
        for some, item in zip(known, walker.allocation(code)):
            box[item] = within(some, item)
        if all(box):
            endowments[tuple(box)] += 1
        return False

    walk(*walker.link(diagram), known, leaf)
    for order in permutations(range(n)):
        job.pulse()
        # She takes her object if it is the best of those that she and the later agents get.
        best = {k: dict(orders.favourites(frozenset(order[at:])))[k] for at, k in enumerate(order)}
        priorities[tuple(within(best[k], k) for k in range(n))] += 1
    return sorted(endowments.items()), sorted(priorities.items())


class CountSearcher:
    """A piece fixes the classes of the first agents. Returns the classes at which counts differ."""

    def __init__(self, sizes: Sequence[int], sides: tuple[Boxes, Boxes], exactly: bool) -> None:
        self._sizes, self._sides, self._exactly = sizes, sides, exactly

    def search(self, first: Sequence[int], job: Job) -> list[int] | None:
        import numpy as np

        rest = self._sizes[len(first) :]
        counts = np.zeros((2, *rest), np.int32)
        for side, boxes in zip(counts, self._sides):
            for box, times in boxes:
                if all(classes >> k & 1 for classes, k in zip(box, first)):
                    job.pulse()
                    side[np.ix_(*(list(members(c)) for c in box[len(first) :]))] += times
        endowments, orders = counts if self._exactly else counts > 0
        differing = np.argwhere(endowments != orders)
        return [*first, *differing[0].tolist()] if len(differing) else None
