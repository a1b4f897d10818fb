"""The result of `axes`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from math import log10
from typing import Self

from crawlerlab.models.problems.instance import Order
from crawlerlab.reports.document import Block, Heading, Paragraph, remarks
from crawlerlab.results.common.base import Json, Result, Summary
from crawlerlab.results.common.problem_blocks import preference_pictures, preference_table
from crawlerlab.results.problem import Name, Problem, facts_of, instance_of


def _count(count: int) -> str:
    if count < 10**15:
        return f"{count:,}"
    return (
        f"2^{count.bit_length() - 1}" if count.bit_count() == 1 else f"about 10^{log10(count):.0f}"
    )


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
        return map(facts_of(self.problem).names, self._found)

    def expect(self, axes: int | Iterable[Sequence[Name]]) -> Self:
        """Raise ExpectationError unless there are this many axes, or exactly these."""
        if isinstance(axes, int):
            return self._expect_value(f"there are {axes} axes", axes == self.count, self.count)
        wanted = {tuple(map(str, axis)) for axis in axes}
        met = len(wanted) == self.count and wanted == set(self)
        return self._expect_value(f"the axes are the {len(wanted)} listed", met, self.axes)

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
                "preferences": self.witness.to_json()["preferences"],
                "text": self._why,
            }
        return keys

    def _summary(self) -> Summary:
        return Summary("axes", "one problem", self.engine, "answered", self._seconds)

    def _blocks(self) -> list[Block]:
        if self.witness is not None:
            return [
                Heading("Not single-peaked on any axis"),
                Paragraph("These rankings alone already have none:"),
                preference_table(instance_of(self.witness)),
                Paragraph(str(self._why)),
                *remarks(self.notes),
            ]
        blocks: list[Block] = [
            Heading(f"Single-peaked on {_count(self.count)} axes, reverses included")
        ]
        blocks += (Paragraph(" < ".join(axis)) for axis in self.axes)
        if self._limit < self.count:
            blocks.append(Paragraph(f"The first {self._limit} are shown; --limit gives more."))
        return blocks + remarks(self.notes)

    def _report(self) -> list[Block]:
        first = next(iter(self._found), None)
        shown = (
            instance_of(self.problem).on_axis(first)
            if first and facts_of(self.problem).is_strict
            else None
        )
        return self._blocks() + (
            preference_pictures(instance_of(self.problem), shown) if shown else []
        )
