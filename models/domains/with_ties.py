"""Rankings with ties. In a search, each tie lists its objects in the order of their numbers."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations
from math import comb

from crawlerlab.models import limits
from crawlerlab.models.circuit import FALSE, Circuit, Lit
from crawlerlab.models.domains.base import Domain, Preference
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.axes import fits
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.models.problems.preconditions import with_axis
from crawlerlab.models.problems.ties import Tiers, from_classes


class UnrestrictedWithTies(Domain):
    name = "unrestricted-with-ties"
    has_axis = False
    has_ties = True

    def includes(self, ranking: Order) -> bool:
        return True

    def scope(self, n: int) -> tuple[str, ...]:
        return ("each tie is listed in the order o1, o2, ...",)

    def _worst_classes(self, left: Order) -> Iterator[Order]:
        """The classes that may come last among these objects."""
        return (tier for size in range(len(left)) for tier in combinations(left, size + 1))

    def _rankings(self, left: Order) -> Iterator[Tiers]:
        if not left:
            yield ()
        for worst in self._worst_classes(left):
            above = tuple(item for item in left if item not in worst)
            yield from ((*tiers, worst) for tiers in self._rankings(above))

    def orders(self, n: int) -> tuple[Order, ...]:
        return _orders(self, n)

    def size(self, n: int) -> int:
        sizes = [1]
        for k in range(1, n + 1):
            sizes.append(sum(comb(k, above) * size for above, size in enumerate(sizes)))
        return sizes[n]

    def clauses(self, prefers: Preference) -> list[tuple[Lit, ...]]:
        objects = range(len(prefers))
        # If a is above c, then any other object is below a or above c.
        return [(-prefers[a][b], -prefers[b][a]) for a, b in combinations(objects, 2)] + [
            (-prefers[a][c], prefers[a][b], prefers[b][c]) for a, b, c in permutations(objects, 3)
        ]

    def _inputs(self, c: Circuit, n: int, who: str) -> Preference:
        return [
            [c.input(f"{who} prefers o{a + 1} to o{b + 1}") if a != b else FALSE for b in range(n)]
            for a in range(n)
        ]


class SinglePeakedWithTies(UnrestrictedWithTies):
    """Rankings that fall strictly on each side of a peak, which is one object or two neighbours."""

    name = "single-peaked-with-ties"
    has_axis = True

    def includes(self, ranking: Order) -> bool:
        return fits([ranking], tuple(range(len(ranking))))

    def prepare(self, instance: Instance, who: str) -> Instance:
        return with_axis(instance, who)

    def _worst_classes(self, left: Order) -> Iterator[Order]:
        ends = tuple(dict.fromkeys(left[:1] + left[-1:]))
        return super()._worst_classes(ends)

    def size(self, n: int) -> int:
        fewer, size = 1, 1
        for _ in range(n - 1):
            fewer, size = size, 2 * size + fewer
        return size

    def clauses(self, prefers: Preference) -> list[tuple[Lit, ...]]:
        triples = combinations(range(len(prefers)), 3)
        return super().clauses(prefers) + [(prefers[b][a], prefers[b][c]) for a, b, c in triples]


@cache
def _orders(domain: UnrestrictedWithTies, n: int) -> tuple[Order, ...]:
    if domain.size(n) > UnrestrictedWithTies().size(limits.LISTED_OBJECTS - 1):
        raise TooLarge(f"the domain {domain.name} is too large to list at n={n}")
    # Fewer ties come first, so that an example has no tie that it does not need.
    every = sorted(domain._rankings(tuple(range(n))), key=lambda tiers: (-len(tiers), tiers))
    return tuple(map(from_classes, every))
