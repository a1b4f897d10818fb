"""Restricting a search to some of the problems."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.instance import Instance, Order
from crawlerlab.models.market import KnownOracle
from crawlerlab.models.predicate import Predicate
from crawlerlab.models.rules.explored import blank
from crawlerlab.models.symbolic import Symbolic, possibilities


class Given(Protocol):
    text: str

    def test(self, instance: Instance) -> bool: ...

    def model(self, c: Circuit, problem: Symbolic) -> Lit: ...


@dataclass
class Tops:
    """Some agents' rankings begin as stated."""

    tops: Sequence[tuple[int, Order]]
    text: str

    def test(self, instance: Instance) -> bool:
        return all(instance.rankings[agent][: len(top)] == top for agent, top in self.tops)

    def model(self, c: Circuit, problem: Symbolic) -> Lit:
        return c.all(
            problem.profile[agent][item][other]
            for agent, top in self.tops
            for rank, item in enumerate(top)
            for other in range(problem.n)
            if other not in top[: rank + 1]
        )


class Condition:
    """A user's function of the market says yes."""

    def __init__(self, function: Callable[..., Any], name: str, has_endowment: bool) -> None:
        self.text = f"{name}(market)"
        self._predicate, self._has_endowment = Predicate(function, name), has_endowment

    def test(self, instance: Instance) -> bool:
        seen = instance if self._has_endowment else replace(instance, endowment=None)
        return self._predicate.test(KnownOracle(seen))

    def model(self, c: Circuit, problem: Symbolic) -> Lit:
        identity = tuple(range(problem.n))
        if not self._has_endowment:
            return self._predicate.model(
                c, problem, replace(blank(identity, identity), endowment=None)
            )
        return c.any(
            c.and_(owned, self._predicate.model(c, problem, blank(endowment, identity)))
            for endowment, owned in possibilities(c, problem.endowment)
        )
