"""Preference domains on the axis 0 < 1 < ... < n-1: their members and their formulas."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from itertools import combinations, permutations
from math import factorial
from random import Random

from crawlerlab.models.circuit import FALSE, Circuit, Lit, Matrix, constant, transpose
from crawlerlab.models.generators import conitzer, unrestricted, walsh
from crawlerlab.models.instance import Instance, Order, inverse, standard

Preference = Matrix
"""Entry [a][b] is true when a is preferred to b."""


class Domain(ABC):
    name: str

    @abstractmethod
    def orders(self, n: int) -> tuple[Order, ...]:
        """Every preference in the domain."""

    @abstractmethod
    def size(self, n: int) -> int:
        """len(orders(n)), without listing them."""

    @abstractmethod
    def clauses(self, prefers: Preference) -> list[tuple[Lit, ...]]:
        """Clauses that hold exactly when an antisymmetric relation is in the domain."""

    def sample(self, n: int, random: Random) -> Order:
        return random.choice(self.orders(n))

    def sample_problem(self, n: int, random: Random) -> Instance:
        return standard([self.sample(n, random) for _ in range(n)], unrestricted(n, random))

    def unknown(self, c: Circuit, n: int, who: str) -> Preference:
        """One unknown preference from the domain."""
        prefers = [[FALSE] * n for _ in range(n)]
        for a, b in combinations(range(n), 2):
            prefers[b][a] = c.input(f"{who} prefers o{b + 1} to o{a + 1}")
            prefers[a][b] = -prefers[b][a]
        for clause in self.clauses(prefers):
            c.require(*clause)
        return prefers

    def contains(self, c: Circuit, prefers: Preference) -> Lit:
        return c.all(c.any(clause) for clause in self.clauses(prefers))


class SinglePeaked(Domain):
    name = "single-peaked"

    def orders(self, n: int) -> tuple[Order, ...]:
        return _single_peaked(0, n)

    def size(self, n: int) -> int:
        return 1 << (n - 1)

    def sample(self, n: int, random: Random) -> Order:
        return random.choice((walsh, conitzer))(n, random)

    def clauses(self, prefers: Preference) -> list[tuple[Lit, ...]]:
        # Who prefers b to a < b also prefers b to a-1, and b-1 to a. Transitivity follows.
        clauses: list[tuple[Lit, ...]] = []
        for a, b in combinations(range(len(prefers)), 2):
            if a > 0:
                clauses.append((-prefers[b][a], prefers[b][a - 1]))
            if b - 1 > a:
                clauses.append((-prefers[b][a], prefers[b - 1][a]))
        return clauses


class SingleDipped(SinglePeaked):
    name = "single-dipped"

    def orders(self, n: int) -> tuple[Order, ...]:
        return tuple(sorted(order[::-1] for order in super().orders(n)))

    def sample(self, n: int, random: Random) -> Order:
        return super().sample(n, random)[::-1]

    def clauses(self, prefers: Preference) -> list[tuple[Lit, ...]]:
        return super().clauses(transpose(prefers))


class Unrestricted(Domain):
    name = "unrestricted"

    def orders(self, n: int) -> tuple[Order, ...]:
        return tuple(permutations(range(n)))

    def size(self, n: int) -> int:
        return factorial(n)

    def sample(self, n: int, random: Random) -> Order:
        return unrestricted(n, random)

    def clauses(self, prefers: Preference) -> list[tuple[Lit, ...]]:
        return [
            (-prefers[a][b], -prefers[b][c], -prefers[c][a])
            for a, b, c in permutations(range(len(prefers)), 3)
            if a < b and a < c
        ]


@cache
def _single_peaked(start: int, stop: int) -> tuple[Order, ...]:
    """The worst object is at one end of the axis, and so on inwards."""
    if stop - start == 1:
        return ((start,),)
    right_last = ((*order, stop - 1) for order in _single_peaked(start, stop - 1))
    left_last = ((*order, start) for order in _single_peaked(start + 1, stop))
    return tuple(sorted((*right_last, *left_last)))


def known(order: Order) -> Preference:
    """A given preference as constants."""
    rank = inverse(order)
    return [[constant(a < b) for b in rank] for a in rank]


def decode(prefers: Preference, value: Callable[[Lit], bool]) -> Order:
    return tuple(sorted(range(len(prefers)), key=lambda a: -sum(map(value, prefers[a]))))


SINGLE_PEAKED = SinglePeaked()
SINGLE_DIPPED = SingleDipped()
UNRESTRICTED = Unrestricted()
DOMAINS: dict[str, Domain] = {d.name: d for d in (SINGLE_PEAKED, UNRESTRICTED, SINGLE_DIPPED)}
