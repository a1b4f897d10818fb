"""Restricting a search to some of the problems."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Protocol

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.domains import Domain
from crawlerlab.models.logic.symbolic import Symbolic, possibilities
from crawlerlab.models.problems.instance import Instance, Order, blank
from crawlerlab.models.problems.ties import classes
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.models.user.function import AnyFunction, Call, Supplied
from crawlerlab.models.user.predicate import Predicate


class Given(Protocol):
    text: str
    functions: tuple[AnyFunction, ...]

    def test(self, instance: Instance) -> bool: ...

    def model(self, c: Circuit, problem: Symbolic) -> Lit: ...


@dataclass
class Tops:
    """The problems in which some agents' rankings begin as stated."""

    tops: Sequence[tuple[int, Order]]
    text: str
    functions: tuple[AnyFunction, ...] = ()

    def test(self, instance: Instance) -> bool:
        return all(
            classes(instance.rankings[i])[: len(top)] == classes(top) for i, top in self.tops
        )

    def model(self, c: Circuit, problem: Symbolic) -> Lit:
        return c.all(
            problem.profile[agent][item][other]
            for agent, top in self.tops
            for rank, item in enumerate(top)
            for other in range(problem.n)
            if other not in top[: rank + 1]
        )


class _OfProfile(Predicate):
    """A user's condition on a profile, for a claim that has no endowment."""

    no_endowment = "this claim is about rankings alone"

    def sample(self, n: int, domain: Domain, random: Random) -> Call:
        return Call(replace(domain.sample_problem(n, random), endowment=None))


class Condition:
    """The problems for which a user's function of the market returns True."""

    def __init__(self, supplied: Supplied, has_endowment: bool) -> None:
        self.text, self._has_endowment = f"{supplied.name}(market)", has_endowment
        self._predicate = Predicate(supplied) if has_endowment else _OfProfile(supplied)
        self.functions: tuple[AnyFunction, ...] = (self._predicate,)

    def test(self, instance: Instance) -> bool:
        seen = instance if self._has_endowment else replace(instance, endowment=None)
        return self._predicate(KnownOracle(seen))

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
