"""How the result of `crawlerlab read` looks."""

from dataclasses import replace

from crawlerlab.models.errors import listing
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.reports.views.problem import market_facts, preference_table
from crawlerlab.results.problem import Problem
from crawlerlab.results.reading import Reading

_AGENTS, _CHOICES, _COLUMNS = 10, 8, 40


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _columns(reading: Reading) -> list[Block]:
    rows = [[heading, role] for heading, role in reading.problem.columns.items()]
    # A survey tool's own columns must not push those that matter out of view.
    if len(rows) > _COLUMNS:
        rows = [row for row in rows if row[1] != "not used"][:_COLUMNS]
    more = len(reading.problem.columns) - len(rows)
    return [
        *([Table(["column", "role"], rows)] if rows else []),
        *([Paragraph(f"--json lists {_count(more, 'more column')}.")] if more else []),
    ]


def _rankings(reading: Reading) -> list[Block]:
    problem, instance = reading.problem, reading.problem._instance
    first = replace(
        instance,
        agents=instance.agents[:_AGENTS],
        rankings=tuple(ranking[:_CHOICES] for ranking in instance.rankings[:_AGENTS]),
        endowment=instance.endowment and instance.endowment[:_AGENTS],
        priorities=None,
    )
    blocks: list[Block] = [preference_table(Problem._of(first))]
    if len(problem.agents) > _AGENTS or max(map(len, instance.rankings)) > _CHOICES:
        cut = f"These are the first {_count(len(first.agents), 'agent')}, up to the"
        blocks.append(Paragraph(f"{cut} {ordinal(_CHOICES)} choice; --json has all."))
    return blocks


@brief.register
def _brief(reading: Reading) -> list[Block]:
    problem = reading.problem
    return [
        Heading(
            f"{_count(len(problem.agents), 'agent')}, {_count(len(problem.objects), 'object')}"
        ),
        *_columns(reading),
        *_rankings(reading),
        Paragraph(f"Objects: {listing(problem.objects, 20)}"),
        *([Paragraph(f"Axis: {' < '.join(problem.axis)}")] if problem.axis else []),
        *market_facts(problem, 20),
        *remarks(problem.notes),
    ]
