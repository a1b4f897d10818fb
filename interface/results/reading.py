"""How a file was understood: what `crawlerlab read` shows."""

from dataclasses import dataclass, replace
from os import PathLike

from crawlerlab.models.errors import listing
from crawlerlab.models.problems.ties import classes, from_classes
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks
from crawlerlab.results.common.base import Json, Printable
from crawlerlab.results.common.problem_blocks import market_facts, preference_table
from crawlerlab.results.common.provenance import Origin
from crawlerlab.results.problem import Problem, facts_of, instance_of

_AGENTS, _CHOICES, _COLUMNS = 10, 8, 40
_SMALL = 100
"""A file with up to this many agents is shown with all of them."""


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@dataclass(frozen=True, repr=False)
class Reading(Printable):
    problem: Problem

    def to_json(self) -> Json:
        problem = self.problem
        return problem.to_json() | {
            "notes": list(problem.notes),
            "agents": list(problem.agents),
            "objects": list(problem.objects),
            "columns": dict(problem.columns),
            "provenance": Origin("read", source=facts_of(problem).source).to_json(),
        }

    def save(self, path: str | PathLike[str]) -> None:
        self.problem.save(path)

    def _columns(self) -> list[Block]:
        rows = [[heading, role] for heading, role in self.problem.columns.items()]
        # A survey tool's own columns must not push those that matter out of view.
        if len(rows) > _COLUMNS:
            rows = [row for row in rows if row[1] != "not used"][:_COLUMNS]
        more = len(self.problem.columns) - len(rows)
        return [
            *([Table(["column", "role"], rows)] if rows else []),
            *([Paragraph(f"--json lists {_count(more, 'more column')}.")] if more else []),
        ]

    def _rankings(self) -> list[Block]:
        problem, instance = self.problem, instance_of(self.problem)
        shown = _SMALL if len(problem.agents) <= _SMALL else _AGENTS
        first = replace(
            instance,
            agents=instance.agents[:shown],
            rankings=tuple(from_classes(classes(r)[:_CHOICES]) for r in instance.rankings[:shown]),
            endowment=instance.endowment and instance.endowment[:shown],
            priorities=None,
        )
        blocks: list[Block] = [preference_table(first)]
        cuts = [f"the first {shown} agents"] * (len(problem.agents) > shown)
        if first.rankings != instance.rankings[:shown]:
            cuts.append(f"each ranking up to its {ordinal(_CHOICES)} choice")
        if cuts:
            blocks.append(Paragraph(f"This shows {', and '.join(cuts)}; --json has all."))
        return blocks

    def _blocks(self) -> list[Block]:
        problem = self.problem
        return [
            Heading(
                f"{_count(len(problem.agents), 'agent')}, {_count(len(problem.objects), 'object')}"
            ),
            *self._columns(),
            *self._rankings(),
            Paragraph(f"Objects: {listing(problem.objects, 20)}"),
            *([Paragraph(f"Axis: {' < '.join(problem.axis)}")] if problem.axis else []),
            *market_facts(instance_of(problem), 20),
            *remarks(problem.notes),
        ]
