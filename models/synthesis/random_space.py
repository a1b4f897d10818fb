"""All random rules of one size: a matrix of chances for each profile. There are no endowments."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, product
from math import comb

import numpy as np

from crawlerlab.models import limits
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.logic.linear import Condition, Point, Variable, compare
from crawlerlab.models.lotteries.axioms.base import Cases, Implied, LotteryAxiom
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.synthesis.amended import Amended, sorted_profile
from crawlerlab.models.synthesis.amended import Profile as Profile
from crawlerlab.models.synthesis.chance_tables import ChanceTable
from crawlerlab.models.synthesis.grid import Flags
from crawlerlab.models.user.function import AnyFunction

RandomRule = Callable[[Profile], Chances]
Conditions = Iterator[tuple[Profile, Cases]]
"""Each condition, with the second profile that it speaks of, or this one again."""

CHANCES = "chances"
"""The source named for the conditions that make a matrix doubly stochastic."""


class RandomAxiom(ABC):
    name: str
    anonymous = False
    """Whether it implies that the matrices of sorted profiles determine all others."""
    implies: tuple[Implied, ...] = ()
    only_implies = of_random_priority = False
    functions: tuple[AnyFunction, ...] = ()

    def __init__(self, axiom: LotteryAxiom) -> None:
        self.name, self.implies = axiom.name, axiom.implies
        self.only_implies, self.of_random_priority = axiom.only_implies, axiom.of_random_priority

    def admit(self, space: "RandomSpace") -> None:  # noqa: B027
        """Raise if it is past a limit."""

    def require_trust(self) -> None:  # noqa: B027
        """Raise unless its conditions are sure to say what `test` says."""

    def passing(self, table: ChanceTable) -> Flags:
        """The sorted profiles at which the arrays show that it holds."""
        return np.zeros(len(table.counts), bool)

    @abstractmethod
    def test(self, space: "RandomSpace", rule: RandomRule, profile: Profile) -> bool: ...

    def keeps(self, space: "RandomSpace", rule: Amended) -> bool | None:
        """Whether the changes to a lottery that has it keep it. None leaves that to `test`."""
        return None

    @abstractmethod
    def conditions(self, space: "RandomSpace", profile: Profile) -> Conditions: ...


class RandomSpace:
    """The variable (profile, agent, object) is a chance; (profile, allocation) is a weight."""

    def __init__(self, axioms: Sequence[RandomAxiom], n: int, domain: Domain) -> None:
        if n > limits.SYNTHESIS_AGENTS:
            raise TooLarge(
                f"the search over all random rules stops at n={limits.SYNTHESIS_AGENTS}, below "
                f"n={n}"
            )
        self.axioms, self.n, self.domain = tuple(axioms), n, domain
        self.anonymous = any(axiom.anonymous for axiom in axioms)
        rankings = domain.size(n)
        self.size: int = comb(rankings + n - 1, n) if self.anonymous else rankings**n

    def profiles(self, orders: Iterable[Order] | None = None) -> Iterator[Profile]:
        """The profiles that have variables, by default over the whole domain."""
        listed = sorted(self.domain.orders(self.n) if orders is None else orders)
        if self.anonymous:
            return combinations_with_replacement(listed, self.n)
        return product(listed, repeat=self.n)

    def listed(self, profile: Profile) -> tuple[Profile, Sequence[int]]:
        """The profile that has this one's variables, and each agent's place in it."""
        return sorted_profile(profile) if self.anonymous else (profile, range(self.n))

    def lies(self, profile: Profile) -> Iterator[tuple[int, Profile]]:
        for agent, truth in enumerate(profile):
            for report in self.domain.orders(self.n):
                if report != truth:
                    yield agent, (*profile[:agent], report, *profile[agent + 1 :])

    def cells(self, profile: Profile) -> list[Variable]:
        return [(profile, i, o) for i in range(self.n) for o in range(self.n)]

    def matrix(self, point: Point, profile: Profile) -> Chances:
        listed, places = self.listed(profile)
        return [{o: p for o in range(self.n) if (p := point[listed, i, o])} for i in places]

    def values(self, rule: RandomRule, profiles: Iterable[Profile]) -> Point:
        return {c: rule(p)[c[1]].get(c[2], 0) for p in profiles for c in self.cells(p)}

    def conditions(self, profiles: Iterable[Profile], among: set[Profile]) -> Iterator[Condition]:
        """What the axioms say at these profiles, about no others than those in `among`."""
        everyone = range(self.n)
        for profile in profiles:
            rows = [compare([cell], ">=") for cell in self.cells(profile)]
            for k in everyone:
                rows.append(compare([(profile, k, o) for o in everyone], "=", plus=1))
                rows.append(compare([(profile, i, k) for i in everyone], "=", plus=1))
            yield Condition((tuple(rows),), CHANCES, (profile,))
            for axiom in self.axioms:
                for other, unread in axiom.conditions(self, profile):
                    if other in among and all(cases := tuple(unread)):
                        yield Condition(cases, axiom.name, tuple(dict.fromkeys((profile, other))))
