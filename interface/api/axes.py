"""The verb `axes`: is the profile single-peaked, and on which axes?"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Self

from crawlerlab.api.problem import Name, Problem, instance_of
from crawlerlab.api.result import Json, Result, Summary
from crawlerlab.api.verb import verb
from crawlerlab.models.axes import AxisFamily, find_axes
from crawlerlab.models.errors import InputError
from crawlerlab.models.instance import Order
from crawlerlab.models.requirements import require_complete
from crawlerlab.models.witness import explain, find_witness
from crawlerlab.reports.document import Block, Heading, Paragraph
from crawlerlab.reports.progress import watched_job
from crawlerlab.solver import engines
from crawlerlab.solver.axis_search import axes_by_engine


@dataclass(frozen=True, repr=False)
class Axes(Result):
    """Iterating gives every axis, lazily."""

    problem: Problem
    count: int
    """An axis and its reverse are two."""
    witness: Problem | None
    """If there is no axis: two or three of the agents, on three or four objects, who have none."""
    engine: str
    _found: AxisFamily | tuple[Order, ...]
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

    def _json(self) -> Json:
        keys: Json = {
            "single_peaked": self.single_peaked,
            "count": self.count,
            "axes": [list(axis) for axis in self.axes],
            "engine": self.engine,
            "notes": list(self.problem.notes),
        }
        if self.witness is not None:
            keys["witness"] = {
                "agents": list(self.witness.agents),
                "objects": list(self.witness.objects),
                "preferences": self.witness.to_json()["preferences"],
                "text": explain(self.witness._instance),
            }
        return keys

    def _summary(self) -> Summary:
        return Summary("axes", "one problem", self.engine, "answered", self._seconds)

    def _blocks(self) -> list[Block]:
        if self.witness is not None:
            return [
                Heading("Not single-peaked on any axis"),
                Paragraph("These agents and objects alone already have none:"),
                *self.witness._blocks(),
                Paragraph(explain(self.witness._instance)),
                *self.problem._remarks(),
            ]
        count = f"{self.count:,}" if self.count < 10**15 else f"2^{self.count.bit_length() - 1}"
        blocks: list[Block] = [Heading(f"Single-peaked on {count} axes, reverses included")]
        blocks += (Paragraph(" < ".join(axis)) for axis in self.axes)
        if self._limit < self.count:
            blocks.append(Paragraph(f"The first {self._limit} are shown; --limit gives more."))
        return blocks + self.problem._remarks()

    def _report(self) -> list[Block]:
        first = next(iter(self._found), None)
        shown = self.problem._instance.on_axis(first) if first else None
        return self._blocks() + (self.problem._pictures(shown) if shown else [])


@verb
def axes(problem: Problem, *, limit: int = 10, engine: str = "auto") -> Axes:
    """Find the axes on which a profile is single-peaked, whatever axis the problem declares.

    >>> list(axes(Problem({"A": ["x", "y", "z"], "B": ["z", "y", "x"]})))
    [('x', 'y', 'z'), ('z', 'y', 'x')]
    """
    instance, used = instance_of(problem), engines.choose(engine, auto="direct")
    require_complete(instance, "finding axes")
    if not isinstance(limit, int) or limit < 0:
        raise InputError(f"--limit must be a whole number from 0 up, not {limit!r}")
    found: AxisFamily | tuple[Order, ...]
    with watched_job() as job:
        if used == "direct":
            found = find_axes(instance.rankings) or ()
        else:
            found = tuple(axes_by_engine(instance.rankings, used, job))
        count = found.count if isinstance(found, AxisFamily) else len(found)
        witness = None if count else Problem._of(find_witness(instance))
    return Axes(problem, count, witness, used, found, limit, job.elapsed)
