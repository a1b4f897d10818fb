"""The market that a user's function sees. It speaks of agents and objects by their names.

A search must know all that the function has looked at, and the function must not be able to tell
whether the preferences are known. So a market keeps its state where no attribute leads, and a copy
of it is the market itself.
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


class Inquiry:
    """What is behind a market: its oracle, and a record of what the function has asked."""

    def __init__(self, oracle: Oracle, no_endowment: str) -> None:
        instance = self.instance = oracle.instance
        self.oracle, self.no_endowment = oracle, no_endowment
        self.line = tuple(instance.objects[item] for item in instance.line)
        self.objects_read = self.endowment_read = self.broke_a_tie = False
        self.asked: list[int] = []
        """A hash of each question, since a large problem is asked many long ones."""
        self.aware = instance.square
        owners = zip(instance.agents, instance.endowment or ())
        self.endowment = MappingProxyType(
            {a: instance.objects[o] for a, o in owners if o != NOTHING}
        )
        self.agent = {name: k for k, name in enumerate(instance.agents)}
        self.object = {name: k for k, name in enumerate(instance.objects)}

    def question(
        self, method: str, agent: str, objects: Iterable[str] | None
    ) -> tuple[int, frozenset[int]]:
        self.require_aware()
        names = self.line if objects is None else list(objects)
        try:
            question = self.agent[agent], frozenset(map(self.object.__getitem__, names))
        except KeyError as error:
            raise self.unknown(method, error) from None
        if not names and self.instance.square:
            raise InputError(f"market.{method} has no objects for agent {agent} to choose from")
        self.asked.append(hash(question))
        return question

    def require_aware(self) -> None:
        if not self.aware:
            raise InputError(
                "this market is not square: it has shared or vacant objects, newcomers or short "
                "lists. A function shows that it allows for these by reading market.capacities "
                f"before it asks anything else. {instead(self.instance)}"
            )

    def unknown(self, method: str, error: KeyError) -> InputError:
        return InputError(
            f"market.{method} takes an agent and then objects, and {error} is not one in its "
            f"place; the agents are {listing(map(repr, self.agent))} and the objects "
            f"{listing(map(repr, self.line))}"
        )

    def example(self) -> Instance:
        """A problem that agrees with the answers so far."""
        example = self.oracle.example()
        # In a search, an agent may have a second ranking after the true ones.
        return replace(example, rankings=example.rankings[: len(example.agents)])

    def revealed(self) -> Instance:
        """The very problem. Where preferences are unknown, this asks for all of them."""
        for agent in self.agent.values() if self.oracle.orders else ():
            left = frozenset(self.object.values())
            while left:
                left = left.difference(self.oracle.favourites(agent, left))
        return self.example()


class Market:
    """What a rule or an axiom of your own is given.

    Agents and objects are strings. In a search they are "1", "2", ... and "o1", "o2", ...
    A market that is not square answers only a function that has read `capacities`.
    """

    __slots__ = ("_inquiry", "agents")

    def __init__(self, oracle: Oracle, no_endowment: str = NO_ENDOWMENT) -> None:
        self.agents: tuple[str, ...] = oracle.instance.agents
        _SLOT.__set__(self, Inquiry(oracle, no_endowment))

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
        inquiry = behind(self)
        inquiry.objects_read = inquiry.endowment_read = True
        return _restored, (inquiry.revealed(), inquiry.no_endowment, inquiry.aware)

    @property
    def objects(self) -> tuple[str, ...]:
        """The objects, from left to right along the axis."""
        (inquiry := behind(self)).objects_read = True
        return inquiry.line

    @property
    def capacities(self) -> Mapping[str, int]:
        """Each object's places, in the order of `objects`."""
        (inquiry := behind(self)).aware = True
        places = inquiry.instance.places
        return MappingProxyType({name: places[inquiry.object[name]] for name in self.objects})

    @property
    def priorities(self) -> Mapping[str, tuple[str, ...]]:
        """For each object that has priorities, the agents who have one, from the highest."""
        instance = behind(self).instance
        queues = zip(instance.objects, instance.priorities or ())
        return MappingProxyType({o: tuple(self.agents[i] for i in q) for o, q in queues if q})

    @property
    def endowment(self) -> Mapping[str, str]:
        """The object that each agent owns. Newcomers, who own nothing, are left out."""
        (inquiry := behind(self)).require_aware()
        inquiry.endowment_read = True
        if not inquiry.endowment:
            raise InputError(f"market.endowment is read, but {inquiry.no_endowment}")
        return inquiry.endowment

    def prefers(self, agent: str, a: str, b: str) -> bool:
        """Whether the agent strictly prefers object a to object b."""
        (inquiry := behind(self)).require_aware()
        try:
            question = inquiry.agent[agent], inquiry.object[a], inquiry.object[b]
        except KeyError as error:
            raise inquiry.unknown("prefers", error) from None
        inquiry.asked.append(hash(question))
        return inquiry.oracle.prefers(*question)

    def best(self, agent: str, objects: Iterable[str] | None = None) -> Any:
        """The agent's favourite among the objects, by default among all.

        In a market that is not square, this is None if she lists none of them. Of several
        favourites it is the one that she listed first, so it breaks ties; `favourites` does not.
        """
        question = (inquiry := behind(self)).question("best", agent, objects)
        item = inquiry.oracle.best(*question)
        if inquiry.instance.has_ties:
            inquiry.broke_a_tie |= len(inquiry.oracle.favourites(*question)) > 1
        return None if item == NOTHING else inquiry.instance.objects[item]

    def favourites(self, agent: str, objects: Iterable[str] | None = None) -> tuple[str, ...]:
        """All her best objects among these, by default among all, as she listed them."""
        question = (inquiry := behind(self)).question("favourites", agent, objects)
        return tuple(map(inquiry.instance.name, inquiry.oracle.favourites(*question)))

    def rank(self, agent: str, item: str) -> int | None:
        """One more than the number of classes that she prefers to the object; None if unlisted."""
        (inquiry := behind(self)).question("rank", agent, [item])
        left, rank = set(inquiry.line), 1
        while item not in (best := self.favourites(agent, left)):
            if not best:
                return None
            left, rank = left.difference(best), rank + 1
        return rank


# Without its name, the slot can be reached only through this descriptor.
_SLOT = vars(Market)["_inquiry"]
delattr(Market, "_inquiry")
behind: Callable[[Market], Inquiry] = _SLOT.__get__


def _restored(instance: Instance, no_endowment: str, aware: bool) -> Market:
    behind(market := Market(KnownOracle(instance), no_endowment)).aware = aware
    return market


def ranking_of(market: Market, agent: str) -> Order:
    """Her whole ranking, of positions on the axis."""
    line, tiers = market.objects, []
    left = list(line)
    while left:
        best = market.favourites(agent, left)
        left = [item for item in left if item not in best]
        tiers.append(sorted(map(line.index, best)))
    return from_classes(tiers)
