"""A rule learns of preferences only by asking an oracle, so a search can vary the answers."""

from collections.abc import Collection, Set
from typing import Protocol

from crawlerlab.models.problems.instance import NOTHING, Instance, Order
from crawlerlab.models.problems.ties import favourites
from crawlerlab.models.tracing.ranking_sets import Orders


class Oracle(Protocol):
    """Answers questions about preferences. The rankings of `instance` are off limits."""

    instance: Instance

    @property
    def orders(self) -> Orders | None:
        """The rankings that an agent may have, or None if the profile is known."""

    @property
    def has_ties(self) -> bool:
        """Whether an answer may show a tie."""

    def prefers(self, agent: int, a: int, b: int) -> bool: ...

    def best(self, agent: int, objects: Collection[int]) -> int:
        """The agent's favourite among `objects`, or NOTHING if none is acceptable.

        Of several favourites, it is the one that she listed first.
        """

    def favourites(self, agent: int, objects: Set[int]) -> Order:
        """All her best objects among these, as she listed them. Empty if none is acceptable."""

    def example(self) -> Instance:
        """A problem that agrees with every answer given so far, for error messages."""


class KnownOracle:
    """Answers from a known profile."""

    orders = None

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    @property
    def has_ties(self) -> bool:
        return self.instance.has_ties

    def prefers(self, agent: int, a: int, b: int) -> bool:
        ranks = self.instance.ranks[agent]
        return ranks[a] < ranks[b]

    def best(self, agent: int, objects: Collection[int]) -> int:
        # A set is searched from the top of the ranking, which needs no table of ranks.
        if isinstance(objects, frozenset):
            return next(filter(objects.__contains__, self.instance.rankings[agent]), NOTHING)
        ranks = self.instance.ranks[agent]
        best = min(objects, key=ranks.__getitem__, default=NOTHING)
        return best if ranks[best] < ranks[NOTHING] else NOTHING

    def favourites(self, agent: int, objects: Set[int]) -> Order:
        return favourites(self.instance.rankings[agent], objects)

    def example(self) -> Instance:
        return self.instance
