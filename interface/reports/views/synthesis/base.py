"""The parts that all results of `synthesize` show."""

from collections.abc import Iterable, Sequence

from crawlerlab.models.problems.instance import Allocation, Instance
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.results.synthesis.base import Search


def opening(found: Search, method: str | None = None) -> list[Block]:
    how = f"Method: {method}" if method else f"Engine: {found.engine}"
    return [
        Heading(f"{found.verdict}: {found._summary().claim}"),
        Paragraph(f"Scope: n={found.n}; {'; '.join(found.scope)}."),
        Paragraph(f"{how}, {found.seconds:.1f} s."),
        *([Paragraph(f"Stopped early: {found.reason}")] if found.reason else []),
    ]


def _either(problem: Instance, options: Sequence[Allocation]) -> str:
    first = list(map(problem.spell_allocation, options[:2]))
    return " or ".join([*first, *[f"{len(options) - 2} more"] * (len(options) > 2)])


def choices(
    who: str,
    total: int,
    headings: Sequence[str],
    rows: Iterable[tuple[Instance, Iterable[Sequence[Allocation]]]],
) -> list[Block]:
    """Problems at which rules differ, with some allocations under each heading."""
    listed = list(rows)
    cells = [
        [
            *map(p.spell, p.rankings),
            p.spell_allocation(p.owns),
            *(_either(p, options) for options in columns),
        ]
        for p, columns in listed
    ]
    shown = f" The first {len(cells)} are shown." if total > len(cells) else ""
    agents = (f"agent {agent}" for agent in listed[0][0].agents)
    return [
        Paragraph(f"{who} differ at {total:,} problem{'s' * (total > 1)} only.{shown}"),
        Table([*agents, "endowment", *headings], cells),
    ]
