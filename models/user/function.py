"""A user's function of a market. Every call is made twice, and the two are compared."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar
from weakref import WeakSet

from crawlerlab.models.domains import Domain
from crawlerlab.models.problems.instance import Allocation, Instance, Order, blank
from crawlerlab.models.tracing.diagram import Diagram
from crawlerlab.models.tracing.explore import Unrepeatable
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle
from crawlerlab.models.user.code import UserCode
from crawlerlab.models.user.market import NO_ENDOWMENT, Market, behind

_stateful: WeakSet[Callable[..., Any]] = WeakSet()
"""The functions that were seen to keep state in this process. One with a cache looks stateless once
that is full, so later checks need what the first saw."""


def mark_stateful(function: Callable[..., Any]) -> None:
    with suppress(TypeError):
        _stateful.add(function)


def is_stateful(function: Callable[..., Any]) -> bool:
    with suppress(TypeError):
        return function in _stateful
    return False


Answer = TypeVar("Answer")

Extra = tuple[Any, ...] | None
"""What a function gets besides the market, such as an allocation. It has one entry an agent."""


class Supplied(NamedTuple):
    function: Callable[..., Any]
    name: str
    reload: Callable[[], Callable[..., Any]] | None = None
    """Loads the function from its file again, in any process."""
    defined_as: str = ""
    """Its `__name__`, by which a resume file knows it whatever name it is shown under."""


class Call(NamedTuple):
    instance: Instance
    allocation: Extra = None

    def recast(self, roles: Order) -> "Call":
        """The same situation, with agent i in the place of agent roles[i]."""
        instance, x = self
        # An agent may have a second ranking, after the n true ones.
        firsts = range(0, len(instance.rankings), len(roles))
        rankings = tuple(instance.rankings[first + k] for first in firsts for k in roles)
        owned = instance.endowment and tuple(instance.owns[k] for k in roles)
        return Call(
            replace(instance, rankings=rankings, endowment=owned), x and tuple(x[k] for k in roles)
        )


def by_name(instance: Instance, allocation: Allocation) -> dict[str, str]:
    return dict(zip(instance.agents, map(instance.name, allocation)))


class UserFunction(ABC, Generic[Answer]):
    about_names = False
    """Whether the function is meant to tell objects apart by their names."""
    slowed_by: str | None = None
    """Why it must be run on every allocation, if so."""
    no_endowment = NO_ENDOWMENT
    """What the function is told if it reads an endowment that is not there."""

    def __init__(self, supplied: Supplied) -> None:
        self.supplied, self.name = supplied, supplied.name
        self.code = UserCode.of(supplied.function, supplied.name)
        self.reads_objects = self.reads_endowment = self.broke_a_tie = False
        """Whether some call has done so."""
        self.strayed: Instance | None = None
        """A problem on which a second call asked other questions, though it answered the same."""
        self.listen: Callable[[Call, Answer], None] | None = None
        self.follow: Callable[..., Diagram | None] | None = None
        """If set, this builds a rule's diagram in other processes. It returns None to decline."""

    @abstractmethod
    def interpret(self, returned: object, oracle: Oracle) -> Answer:
        """Turn the names that the function returned into numbers. Raise if it is no answer."""

    @abstractmethod
    def recast(self, answer: Answer, roles: Order) -> Answer:
        """What an anonymous function answers once agent i takes the place of agent roles[i]."""

    @abstractmethod
    def spell(self, answer: Answer, instance: Instance) -> str: ...

    def spell_argument(self, argument: Extra, instance: Instance) -> str:
        return f" for {instance.spell_allocation(argument)}" if argument else ""

    def blank(self, endowment: Allocation, axis: Order) -> Instance:
        """A problem without rankings, on which the function's diagram is built."""
        return blank(endowment, axis)

    def sample(self, n: int, domain: Domain, random: Random) -> Call:
        return Call(domain.sample_problem(n, random))

    def arguments(self, oracle: Oracle, argument: Extra) -> list[object]:
        """What the user's function is called with."""
        market = Market(oracle, self.no_endowment)
        return [market] if argument is None else [market, by_name(oracle.instance, argument)]

    def _run(self, oracle: Oracle, argument: Extra) -> tuple[Answer, list[list[int]]]:
        return self._call(oracle, self.arguments(oracle, argument))

    def _call(self, oracle: Oracle, arguments: list[object]) -> tuple[Answer, list[list[int]]]:
        """The answer, and the questions that were put to each market."""
        returned = self.code.call(lambda: self.supplied.function(*arguments), oracle)
        answer, asked = self.interpret(returned, oracle), []
        for market in arguments:
            if type(market) is Market:
                (inquiry := behind(market)).require_aware()
                self.reads_objects |= inquiry.objects_read
                self.reads_endowment |= inquiry.endowment_read
                self.broke_a_tie |= inquiry.broke_a_tie
                asked.append(inquiry.asked)
        return answer, asked

    def once(self, oracle: Oracle, allocation: Extra = None) -> Answer:
        """Call the function only once. The caller must compare the answer with another."""
        return self._run(oracle, allocation)[0]

    def _compare(self, call: Call, first: tuple[Answer, Any], second: tuple[Answer, Any]) -> None:
        """Compare two runs of one call, and tell the audit of it."""
        if first[0] != second[0]:
            raise Unrepeatable(str(self.code), call.instance)
        if first[1] != second[1]:
            self.strayed = self.strayed or call.instance
            mark_stateful(self.supplied.function)
        if self.listen:
            self.listen(call, first[0])

    def __call__(self, oracle: Oracle, allocation: Extra = None) -> Answer:
        first, call = self._run(oracle, allocation), Call(oracle.example(), allocation)
        self._compare(call, first, self._run(KnownOracle(call.instance), allocation))
        return first[0]


AnyFunction = UserFunction[Any]
