"""What is known about one agent: the orders that agree with her answers, as bits of an integer."""

from functools import cache, lru_cache, reduce
from itertools import chain
from operator import or_

from crawlerlab.models import limits
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.problems.ties import class_at, classes, from_classes
from crawlerlab.models.tracing.diagram import Answer

Answers = tuple[tuple[Answer, int], ...]
"""Each answer that an agent may give, with the set of orders in which she gives it."""


class Orders:
    """The orders of a domain along one axis."""

    def __init__(self, domain: Domain, axis: Order) -> None:
        n = len(axis)
        if domain.size(n) > limits.RANKINGS:
            raise TooLarge(
                f"a rule's decision diagram at n={n} is too large for memory: each agent has "
                f"{domain.size(n):,} possible preferences, and the limit is {limits.RANKINGS:,}"
            )
        self.domain, self.has_ties = domain, domain.has_ties
        self.orders = tuple(
            from_classes(sorted(axis[k] for k in tier) for tier in classes(order))
            if self.has_ties
            else tuple(axis[k] for k in order)
            for order in domain.orders(n)
        )
        self.everything = (1 << len(self.orders)) - 1
        self.beats = [[0] * n for _ in range(n)]
        """Entry [a][b] is the set of orders that rank a above b."""
        for bit, order in enumerate(self.orders):
            for rank, a in enumerate(order):
                for b in order[class_at(order, rank).stop :]:
                    self.beats[a][b] |= 1 << bit
        self.tops, self.favourites = cache(self._tops), cache(self._favourites)
        # An entry has a bit for each order, so a larger domain gets fewer.
        self.answers = lru_cache(min(1 << 14, (1 << 23) // (1 + len(self.orders))))(self._answers)

    def level(self, a: int, b: int) -> int:
        """The orders in which two objects are equally good."""
        return self.everything & ~self.beats[a][b] & ~self.beats[b][a]

    def _tops(self, among: frozenset[int]) -> tuple[tuple[int, int], ...]:
        """Each of the objects, with the set of orders in which none of the others is better."""
        beaten = ((a, reduce(or_, (self.beats[b][a] for b in among))) for a in sorted(among))
        return tuple((a, self.everything & ~orders) for a, orders in beaten)

    def _favourites(self, among: frozenset[int]) -> Answers:
        """The orders, sorted by their favourites among these objects."""
        if not self.has_ties:
            return self.tops(among)
        parts: dict[Order, int] = {(): self.everything}
        for item, top in self.tops(among):
            halves = ((((*b, item), some & top), (b, some & ~top)) for b, some in parts.items())
            parts = {best: some for best, some in chain(*halves) if some}
        return tuple((best if best[1:] else best[0], some) for best, some in parts.items())

    def _answers(self, known: int, among: frozenset[int]) -> Answers:
        """The answers about `among` that some of the `known` orders give."""
        return tuple((o, left) for o, some in self.favourites(among) if (left := known & some))

    def example(self, known: int) -> Order:
        return self.orders[(known & -known).bit_length() - 1]


@lru_cache(maxsize=64)
def orders_along(domain: Domain, axis: Order) -> Orders:
    return Orders(domain, axis)
