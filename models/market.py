"""The only window through which a rule's direct form sees preferences."""

from collections.abc import Sequence
from typing import Protocol

from crawlerlab.models.instance import NOTHING, Instance


class Oracle(Protocol):
    """Answers questions about preferences. The rankings of `instance` are off limits."""

    instance: Instance

    def prefers(self, agent: int, a: int, b: int) -> bool: ...

    def best(self, agent: int, objects: Sequence[int]) -> int:
        """The agent's favourite among `objects`, or NOTHING if none is acceptable."""

    def example(self) -> Instance:
        """A problem that agrees with every answer given so far, for error messages."""


class KnownOracle:
    """Answers from a known profile."""

    def __init__(self, instance: Instance, ranks: list[list[int]] | None = None) -> None:
        self.instance = instance
        self._ranks = instance.ranks if ranks is None else ranks

    def prefers(self, agent: int, a: int, b: int) -> bool:
        ranks = self._ranks[agent]
        return ranks[a] < ranks[b]

    def best(self, agent: int, objects: Sequence[int]) -> int:
        ranks = self._ranks[agent]
        best = min(objects, key=ranks.__getitem__, default=NOTHING)
        return best if ranks[best] < ranks[NOTHING] else NOTHING

    def example(self) -> Instance:
        return self.instance
