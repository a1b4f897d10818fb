"""The market that a user's function sees: names in, names out."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType

from crawlerlab.models.errors import InputError, listing
from crawlerlab.models.tracing.oracle import Oracle


class Market:
    """Agents and objects are strings. In a search they are "1", "2", ... and "o1", "o2", ..."""

    __slots__ = (
        "_agent",
        "_asked",
        "_endowment",
        "_line",
        "_object",
        "_objects_read",
        "_oracle",
        "agents",
    )

    def __init__(self, oracle: Oracle) -> None:
        instance = oracle.instance
        self.agents: tuple[str, ...] = instance.agents
        self._line = tuple(instance.objects[item] for item in instance.line)
        self._objects_read = False
        self._asked: list[int] = []
        """A hash of each question, since a large problem is asked many long ones."""
        self._oracle = oracle
        self._endowment = instance.endowment and MappingProxyType(
            dict(zip(self.agents, map(instance.name, instance.endowment)))
        )
        self._agent = {name: k for k, name in enumerate(instance.agents)}
        self._object = {name: k for k, name in enumerate(instance.objects)}

    @property
    def objects(self) -> tuple[str, ...]:
        """From left to right."""
        self._objects_read = True
        return self._line

    @property
    def endowment(self) -> Mapping[str, str]:
        if not self._endowment:
            raise InputError(
                "market.endowment is read, but this problem has no endowment (a file can be "
                "given one with --endowment identity or --endowment random)"
            )
        return self._endowment

    def prefers(self, agent: str, a: str, b: str) -> bool:
        """Whether the agent strictly prefers object a to object b."""
        try:
            question = self._agent[agent], self._object[a], self._object[b]
        except KeyError as error:
            raise self._unknown("prefers", error) from None
        self._asked.append(hash(question))
        return self._oracle.prefers(*question)

    def best(self, agent: str, objects: Iterable[str] | None = None) -> str:
        """The agent's favourite among the objects, by default among all."""
        names = self._line if objects is None else list(objects)
        try:
            question = self._agent[agent], frozenset(map(self._object.__getitem__, names))
        except KeyError as error:
            raise self._unknown("best", error) from None
        if not names:
            raise InputError(f"market.best has no objects for agent {agent} to choose from")
        self._asked.append(hash(question))
        return self._oracle.instance.objects[self._oracle.best(*question)]

    def _unknown(self, method: str, error: KeyError) -> InputError:
        return InputError(
            f"market.{method} takes an agent and then objects, and {error} is not one in its "
            f"place; the agents are {listing(map(repr, self.agents))} and the objects "
            f"{listing(map(repr, self._line))}"
        )
