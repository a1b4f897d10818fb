"""A user's axiom about chances, as an axiom for random rules. It need not treat agents alike."""

from collections.abc import Iterator
from itertools import permutations

from crawlerlab.models import limits
from crawlerlab.models.claims.chances.user import SECOND_PROFILES
from crawlerlab.models.errors import TooLarge, Undecided
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.synthesis.random_space import (
    Conditions,
    Profile,
    RandomAxiom,
    RandomRule,
    RandomSpace,
)
from crawlerlab.models.user.chance_axiom import ChanceAxiom


class UserRandomAxiom(RandomAxiom):
    def __init__(self, function: ChanceAxiom) -> None:
        self.name, self._function, self.functions = function.name, function, (function,)
        self._variation = SECOND_PROFILES[function.second]

    def require_trust(self) -> None:
        if doubt := self._function.doubt:
            raise Undecided(
                f"{self._function.code} {doubt}, so it may treat unknown chances differently from "
                "real ones, and its conditions prove nothing about all random rules. Keep to "
                "plain functions, arithmetic and comparisons"
            )

    def admit(self, space: RandomSpace) -> None:
        n, domain = space.n, space.domain
        if (calls := domain.size(n) ** n * self._variation.count(n, domain)) > limits.CHANCE_CALLS:
            raise TooLarge(
                f"{self.name} would be called {calls:,} times, and the limit is "
                f"{limits.CHANCE_CALLS:,}"
            )

    def _pairs(
        self, space: RandomSpace, profile: Profile, in_all_orders: bool
    ) -> Iterator[tuple[Profile, Profile]]:
        for first in dict.fromkeys(permutations(profile)) if in_all_orders else [profile]:
            for other in self._variation.each(standard(first), space.domain.orders(space.n)):
                yield first, other.rankings

    def test(self, space: RandomSpace, rule: RandomRule, profile: Profile) -> bool:
        # An anonymous rule is tested at the sorted profiles only, and a changed one at its changes.
        pairs = self._pairs(space, profile, list(profile) == sorted(profile))
        return all(
            self._function.accepts(a, b, rule(a), rule(b))
            for pair in pairs
            for a, b in dict.fromkeys((pair, pair[::-1]))
        )

    def conditions(self, space: RandomSpace, profile: Profile) -> Conditions:
        for pair in self._pairs(space, profile, space.anonymous):
            sides = list(map(space.listed, pair))
            rows = (
                row._replace(
                    terms=tuple(((sides[k][0], sides[k][1][i], o), c) for (k, i, o), c in row.terms)
                )
                for row in self._function.rows(*pair)
            )
            yield sides[1][0], (tuple(rows),)
