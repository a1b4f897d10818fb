"""Preference domains on the axis 0 < 1 < ... < n-1: their members and their formulas."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations, groupby, pairwise, permutations
from random import Random
from typing import Any

from crawlerlab.models import limits
from crawlerlab.models.circuit import FALSE, Circuit, Lit, Matrix, constant
from crawlerlab.models.errors import InputError, TooLarge, listing
from crawlerlab.models.problems.generators import unrestricted
from crawlerlab.models.problems.instance import Instance, Order, inverse, ranks_of, standard
from crawlerlab.models.problems.ties import from_classes

PackedDomain = str | tuple[Order, ...]
"""A domain as plain data for a worker: its name if it is built in, and else its rankings."""

Preference = Matrix
"""Entry [a][b] is true when a is strictly preferred to b."""


def transitivity(prefers: Preference) -> list[tuple[Lit, ...]]:
    return [
        (-prefers[a][b], -prefers[b][c], -prefers[c][a])
        for a, b, c in permutations(range(len(prefers)), 3)
        if a < b and a < c
    ]


@lru_cache(maxsize=64)
def _members(domain: "Domain", n: int) -> tuple[Order, ...]:
    if n > limits.LISTED_OBJECTS:
        raise TooLarge(
            f"the domain {domain.name} is too large to list past n={limits.LISTED_OBJECTS}"
        )
    if members := tuple(filter(domain.includes, permutations(range(n)))):
        return members
    raise InputError(f"the domain {domain.name} has no ranking of {n} objects")


class Domain(ABC):
    """A new domain needs `name` and `includes`. Overriding the rest only makes it faster."""

    name: str
    has_axis = True
    """Whether it matters in which order the objects lie."""
    has_ties = False
    built_in = True
    functions: tuple[Any, ...] = ()
    """The user's functions that define the domain, which `solver/audit` tests."""

    @abstractmethod
    def includes(self, ranking: Order) -> bool:
        """A ranking lists the objects' positions on the axis, from 0, with the best first."""

    def describe(self) -> str:
        """The profiles, for the scope of a verdict."""
        return f"all {self.name} profiles{' on the axis o1 < o2 < ...' * self.has_axis}"

    def scope(self, n: int) -> tuple[str, ...]:
        """What else a verdict must say of the domain."""
        return ()

    def packed(self, n: int) -> PackedDomain:
        return self.name

    def covers(self, other: "Domain", n: int) -> bool:
        """Whether this domain includes the other. No built-in one counts as including another."""
        if other is self or (self.built_in and other.built_in):
            return other is self
        return all(map(self.includes, other.orders(n)))

    def orders(self, n: int) -> tuple[Order, ...]:
        """Every ranking in the domain."""
        return _members(self, n)

    def size(self, n: int) -> int:
        return len(self.orders(n))

    def clauses(self, prefers: Preference) -> list[tuple[Lit, ...]]:
        """Clauses that hold exactly when a relation made by `_inputs` is in the domain."""
        n = len(prefers)
        tops = {order[:k] for order in self.orders(n) for k in range(n + 1)}
        # A ranking is left out by ruling out its shortest beginning that no member has.
        wrong = ((*top, o) for top in sorted(tops) for o in range(n) if o not in top)
        return transitivity(prefers) + [
            (
                *(prefers[b][a] for a, b in pairwise(top)),
                *(prefers[o][top[-1]] for o in range(n) if o not in top),
            )
            for top in wrong
            if top not in tops
        ]

    def prepare(self, instance: Instance, who: str) -> Instance:
        """A user's problem on an axis along which it lies in the domain, or else an error."""
        position = inverse(instance.line)
        for agent, ranking in zip(instance.agents, instance.rankings):
            if not self.includes(tuple(position[item] for item in ranking)):
                raise InputError(
                    f"{who} needs preferences from the domain {self.name}, and those of agent "
                    f"{agent!r} are not, along {listing(map(instance.name, instance.line))}"
                )
        return instance

    def sample(self, n: int, random: Random) -> Order:
        return random.choice(self.orders(n))

    def sample_problem(self, n: int, random: Random) -> Instance:
        return standard([self.sample(n, random) for _ in range(n)], unrestricted(n, random))

    def _inputs(self, c: Circuit, n: int, who: str) -> Preference:
        prefers = [[FALSE] * n for _ in range(n)]
        for a, b in combinations(range(n), 2):
            prefers[b][a] = c.input(f"{who} prefers o{b + 1} to o{a + 1}")
            prefers[a][b] = -prefers[b][a]
        return prefers

    def unknown(self, c: Circuit, n: int, who: str) -> Preference:
        """One unknown preference from the domain."""
        prefers = self._inputs(c, n, who)
        for clause in self.clauses(prefers):
            c.require(*clause)
        return prefers

    def contains(self, c: Circuit, prefers: Preference) -> Lit:
        return c.all(c.any(clause) for clause in self.clauses(prefers))


def known(order: Order) -> Preference:
    """Write a known ranking as a matrix of constant literals."""
    rank = ranks_of(order, len(order))[:-1]
    return [[constant(a < b) for b in rank] for a in rank]


def decode(prefers: Preference, value: Callable[[Lit], bool]) -> Order:
    place = [-sum(map(value, row)) for row in prefers].__getitem__
    best_first = sorted(range(len(prefers)), key=place)
    return from_classes(tuple(tier) for _, tier in groupby(best_first, place))
