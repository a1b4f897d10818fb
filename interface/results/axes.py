"""The result of `axes`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Self

from crawlerlab.models.problems.instance import Order
from crawlerlab.results.common.base import Json, Result, Summary
from crawlerlab.results.problem import Name, Problem


@dataclass(frozen=True, repr=False)
class Axes(Result):
    """Iterating gives every axis, lazily."""

    problem: Problem
    count: int
    """An axis and its reverse are two."""
    witness: Problem | None
    """If there is no axis: some of the agents and objects that already have none."""
    engine: str
    notes: tuple[str, ...] = field(compare=False)
    _why: str | None
    _found: Iterable[Order]
    _limit: int
    _seconds: float = field(compare=False)

    @property
    def single_peaked(self) -> bool:
        return self.count > 0

    @property
    def axes(self) -> tuple[tuple[str, ...], ...]:
        """The first axes, up to the limit."""
        return tuple(islice(self, min(self._limit, self.count)))

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return map(self.problem._names, self._found)

    def expect(self, axes: int | Iterable[Sequence[Name]]) -> Self:
        """Raise ExpectationError unless there are this many axes, or exactly these."""
        if isinstance(axes, int):
            return self._expect_value(f"there are {axes} axes", axes == self.count, self.count)
        wanted = {tuple(map(str, axis)) for axis in axes}
        met = len(wanted) == self.count and wanted == set(self)
        return self._expect_value(f"the axes are the {len(wanted)} listed", met, self.axes)

    def _witnessed(self) -> dict[str, list[str | list[str]]]:
        """The witness's rankings as in a problem file, where a list is a tie."""
        assert self.witness is not None
        named = (map(self.witness._names, tiers) for tiers in self.witness._tiers())
        return {
            agent: [list(tier) if len(tier) > 1 else tier[0] for tier in tiers]
            for agent, tiers in zip(self.witness.agents, named)
        }

    def _json(self) -> Json:
        keys: Json = {
            "single_peaked": self.single_peaked,
            "count": self.count,
            "axes": [list(axis) for axis in self.axes],
            "engine": self.engine,
            "notes": list(self.notes),
        }
        if self.witness is not None:
            keys["witness"] = {
                "agents": list(self.witness.agents),
                "objects": list(self.witness.objects),
                "preferences": self._witnessed(),
                "text": self._why,
            }
        return keys

    def _summary(self) -> Summary:
        return Summary("axes", "one problem", self.engine, "answered", self._seconds)
