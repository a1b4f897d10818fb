"""The market that a user's function sees. It speaks of agents and objects by their names.

The function must not be able to tell whether the preferences are known. So nothing that depends on
that is an attribute of the market, and a copy is the market itself.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NoReturn, Self

from crawlerlab.models.errors import InputError, listing
from crawlerlab.models.problems.instance import NOTHING, Instance, Order
from crawlerlab.models.problems.preconditions import instead
from crawlerlab.models.problems.ties import from_classes
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle

NO_ENDOWMENT = (
    "this problem has no endowment (a file can be given one with --endowment identity or "
    "--endowment random)"
)


class NoSuchPart(AttributeError):
    """A function has asked a market for something that it does not have."""

    def _render_traceback_(self) -> list[str]:
        return [f"AttributeError: {self}"]


class Market:
    """Agents and objects are strings. In a search they are "1", "2", ... and "o1", "o2", ...

    A market that is not square answers only a function that has read `capacities`.
    """

    __slots__ = (
        "_agent",
        "_asked",
        "_aware",
        "_broke_a_tie",
        "_endowment",
        "_endowment_read",
        "_line",
        "_no_endowment",
        "_object",
        "_objects_read",
        "_oracle",
        "agents",
    )

    def __init__(self, oracle: Oracle, no_endowment: str = NO_ENDOWMENT) -> None:
        instance, self._no_endowment = oracle.instance, no_endowment
        self.agents: tuple[str, ...] = instance.agents
        self._line = tuple(instance.objects[item] for item in instance.line)
        self._objects_read = self._endowment_read = False
        self._asked: list[int] = []
        """A hash of each question, since a large problem is asked many long ones."""
        _ORACLE.__set__(self, oracle)
        _BROKE_A_TIE.__set__(self, False)
        self._aware = instance.square
        self._endowment = instance.endowment and MappingProxyType(
            {
                a: instance.objects[o]
                for a, o in zip(self.agents, instance.endowment)
                if o != NOTHING
            }
        )
        self._agent = {name: k for k, name in enumerate(instance.agents)}
        self._object = {name: k for k, name in enumerate(instance.objects)}

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            raise NoSuchPart(
                f"there is no market.{name}. A market has agents, objects, endowment, capacities "
                "and priorities, and tells preferences by prefers(agent, a, b), best(agent, "
                "objects), favourites(agent, objects) and rank(agent, object)"
            )

    def __copy__(self, memo: object = None) -> Self:
        return self

    __deepcopy__ = __copy__

    def __reduce__(self) -> tuple[Any, ...]:
        self._objects_read = self._endowment_read = True
        known = KnownOracle(revealed(self))
        return Market, (known, self._no_endowment), (None, {"_aware": self._aware})

    @property
    def objects(self) -> tuple[str, ...]:
        """The objects, from left to right along the axis."""
        self._objects_read = True
        return self._line

    @property
    def capacities(self) -> Mapping[str, int]:
        """Each object's places, in the order of `objects`."""
        self._aware, places = True, oracle_of(self).instance.places
        return MappingProxyType({name: places[self._object[name]] for name in self.objects})

    @property
    def priorities(self) -> Mapping[str, tuple[str, ...]]:
        """For each object that has priorities, the agents who have one, from the highest."""
        instance = oracle_of(self).instance
        queues = zip(instance.objects, instance.priorities or ())
        return MappingProxyType({o: tuple(self.agents[i] for i in q) for o, q in queues if q})

    @property
    def endowment(self) -> Mapping[str, str]:
        """The object that each agent owns. Newcomers, who own nothing, are left out."""
        self._require_aware()
        self._endowment_read = True
        if not self._endowment:
            raise InputError(f"market.endowment is read, but {self._no_endowment}")
        return self._endowment

    def prefers(self, agent: str, a: str, b: str) -> bool:
        """Whether the agent strictly prefers object a to object b."""
        self._require_aware()
        try:
            question = self._agent[agent], self._object[a], self._object[b]
        except KeyError as error:
            raise self._unknown("prefers", error) from None
        self._asked.append(hash(question))
        return oracle_of(self).prefers(*question)

    def best(self, agent: str, objects: Iterable[str] | None = None) -> Any:
        """The agent's favourite among the objects, by default among all.

        In a market that is not square, this is None if she lists none of them. Of several
        favourites it is the one that she listed first, so it breaks ties; `favourites` does not.
        """
        oracle, question = oracle_of(self), self._question("best", agent, objects)
        item = oracle.best(*question)
        if oracle.instance.has_ties and len(oracle.favourites(*question)) > 1:
            _BROKE_A_TIE.__set__(self, True)
        return None if item == NOTHING else oracle.instance.objects[item]

    def favourites(self, agent: str, objects: Iterable[str] | None = None) -> tuple[str, ...]:
        """All her best objects among these, by default among all, as she listed them."""
        best = oracle_of(self).favourites(*self._question("favourites", agent, objects))
        return tuple(map(oracle_of(self).instance.name, best))

    def rank(self, agent: str, item: str) -> int | None:
        """One more than the number of classes that she prefers to the object; None if unlisted."""
        self._question("rank", agent, [item])
        left, rank = set(self._line), 1
        while item not in (best := self.favourites(agent, left)):
            if not best:
                return None
            left, rank = left.difference(best), rank + 1
        return rank

    def _question(
        self, method: str, agent: str, objects: Iterable[str] | None
    ) -> tuple[int, frozenset[int]]:
        self._require_aware()
        names = self._line if objects is None else list(objects)
        try:
            question = self._agent[agent], frozenset(map(self._object.__getitem__, names))
        except KeyError as error:
            raise self._unknown(method, error) from None
        if not names and oracle_of(self).instance.square:
            raise InputError(f"market.{method} has no objects for agent {agent} to choose from")
        self._asked.append(hash(question))
        return question

    def _require_aware(self) -> None:
        if not self._aware:
            raise InputError(
                "this market is not square: it has shared or vacant objects, newcomers or short "
                "lists. A function shows that it allows for these by reading market.capacities "
                f"before it asks anything else. {instead(oracle_of(self).instance)}"
            )

    def _unknown(self, method: str, error: KeyError) -> InputError:
        return InputError(
            f"market.{method} takes an agent and then objects, and {error} is not one in its "
            f"place; the agents are {listing(map(repr, self.agents))} and the objects "
            f"{listing(map(repr, self._line))}"
        )


def _hidden(slot: str) -> Any:
    """Take a slot's name away, so that only the descriptor returned can reach it."""
    descriptor = vars(Market)[slot]
    delattr(Market, slot)
    return descriptor


_ORACLE, _BROKE_A_TIE = _hidden("_oracle"), _hidden("_broke_a_tie")
oracle_of: Callable[[Market], Oracle] = _ORACLE.__get__
broke_a_tie: Callable[[Market], bool] = _BROKE_A_TIE.__get__


def example_of(market: Market) -> Instance:
    """A problem that agrees with the answers so far."""
    example = oracle_of(market).example()
    # In a search, an agent may have a second ranking after the true ones.
    return replace(example, rankings=example.rankings[: len(example.agents)])


def revealed(market: Market) -> Instance:
    """The very problem. Where preferences are unknown, this asks for all of them."""
    oracle = oracle_of(market)
    for agent in range(len(market.agents)) if oracle.orders else ():
        left = frozenset(range(len(market._line)))
        while left:
            left = left.difference(oracle.favourites(agent, left))
    return example_of(market)


def ranking_of(market: Market, agent: str) -> Order:
    """Her whole ranking, of positions on the axis."""
    line, tiers = market.objects, []
    left = list(line)
    while left:
        best = market.favourites(agent, left)
        left = [item for item in left if item not in best]
        tiers.append(sorted(map(line.index, best)))
    return from_classes(tiers)
