"""The market that a user's function sees. It speaks of agents and objects by their names."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NoReturn

from crawlerlab.models.errors import InputError, listing
from crawlerlab.models.problems.instance import NOTHING, Order
from crawlerlab.models.problems.preconditions import instead
from crawlerlab.models.problems.ties import from_classes
from crawlerlab.models.tracing.oracle import Oracle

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
        self._objects_read = self._endowment_read = self._broke_a_tie = False
        self._asked: list[int] = []
        """A hash of each question, since a large problem is asked many long ones."""
        self._oracle = oracle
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

    @property
    def objects(self) -> tuple[str, ...]:
        """The objects, from left to right along the axis."""
        self._objects_read = True
        return self._line

    @property
    def capacities(self) -> Mapping[str, int]:
        """Each object's places, in the order of `objects`."""
        self._aware, places = True, self._oracle.instance.places
        return MappingProxyType({name: places[self._object[name]] for name in self.objects})

    @property
    def priorities(self) -> Mapping[str, tuple[str, ...]]:
        """For each object that has priorities, the agents who have one, from the highest."""
        instance = self._oracle.instance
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
        return self._oracle.prefers(*question)

    def best(self, agent: str, objects: Iterable[str] | None = None) -> Any:
        """The agent's favourite among the objects, by default among all.

        In a market that is not square, this is None if she lists none of them. Of several
        favourites it is the one that she listed first, so it breaks ties; `favourites` does not.
        """
        question = self._question("best", agent, objects)
        item = self._oracle.best(*question)
        if self._oracle.instance.has_ties:
            self._broke_a_tie |= len(self._oracle.favourites(*question)) > 1
        return None if item == NOTHING else self._oracle.instance.objects[item]

    def favourites(self, agent: str, objects: Iterable[str] | None = None) -> tuple[str, ...]:
        """All her best objects among these, by default among all, as she listed them."""
        best = self._oracle.favourites(*self._question("favourites", agent, objects))
        return tuple(map(self._oracle.instance.name, best))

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
        if not names and self._oracle.instance.square:
            raise InputError(f"market.{method} has no objects for agent {agent} to choose from")
        self._asked.append(hash(question))
        return question

    def _require_aware(self) -> None:
        if not self._aware:
            raise InputError(
                "this market is not square: it has shared or vacant objects, newcomers or short "
                "lists. A function shows that it allows for these by reading market.capacities "
                f"before it asks anything else. {instead(self._oracle.instance)}"
            )

    def _unknown(self, method: str, error: KeyError) -> InputError:
        return InputError(
            f"market.{method} takes an agent and then objects, and {error} is not one in its "
            f"place; the agents are {listing(map(repr, self.agents))} and the objects "
            f"{listing(map(repr, self._line))}"
        )


def ranking_of(market: Market, agent: str) -> Order:
    """Her whole ranking, of positions on the axis."""
    line, tiers = market.objects, []
    left = list(line)
    while left:
        best = market.favourites(agent, left)
        left = [item for item in left if item not in best]
        tiers.append(sorted(map(line.index, best)))
    return from_classes(tiers)
