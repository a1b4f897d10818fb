"""A user's function of a market and an allocation, as a property."""

from collections.abc import Callable
from math import factorial
from typing import Any

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claim import Violation
from crawlerlab.models.domains import Domain
from crawlerlab.models.instance import Outcome
from crawlerlab.models.market import KnownOracle
from crawlerlab.models.predicate import Predicate
from crawlerlab.models.properties.base import PointProperty
from crawlerlab.models.rules.explored import blank
from crawlerlab.models.symbolic import SymbolicOutcome, possibilities


class UserProperty(PointProperty):
    def __init__(self, function: Callable[..., Any], name: str, anonymous: bool) -> None:
        self.name, self.phrase, self.symmetric = name, f"satisfies {name}", anonymous
        self.declared = anonymous
        self._predicate = Predicate(function, name)

    def paths(self, n: int, domain: Domain) -> int:
        identity = tuple(range(n))
        return factorial(n) * self._predicate.paths(blank(identity, identity), domain, identity)

    def test(self, outcome: Outcome) -> Violation | None:
        instance, x = outcome
        if self._predicate.test(KnownOracle(instance), x):
            return None
        text = f"the allocation {instance.spell_allocation(x)} violates {self.name}"
        return Violation(text, tuple(enumerate(x)))

    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        problem, identity = outcome.instance, tuple(range(outcome.instance.n))
        return c.any(
            c.and_(
                owned, selected, -self._predicate.model(c, problem, blank(endowment, identity), x)
            )
            for endowment, owned in possibilities(c, problem.endowment)
            for x, selected in possibilities(c, outcome.allocation)
        )
