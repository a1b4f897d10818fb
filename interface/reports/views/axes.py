"""How the result of `axes` looks."""

from math import log10

from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.views.problem import preference_pictures
from crawlerlab.reports.wording import first_column
from crawlerlab.results.axes import Axes


def _witness_table(found: Axes) -> Table:
    rankings = found._witnessed()
    longest = max(map(len, rankings.values()))
    rows = [
        [
            agent,
            *(
                t if isinstance(t, str) else " = ".join(t)
                for t in [*tiers, *[""] * longest][:longest]
            ),
        ]
        for agent, tiers in rankings.items()
    ]
    return Table([first_column(rankings), *map(ordinal, range(1, longest + 1))], rows)


def _count(count: int) -> str:
    if count < 10**15:
        return f"{count:,}"
    return (
        f"2^{count.bit_length() - 1}" if count.bit_count() == 1 else f"about 10^{log10(count):.0f}"
    )


@brief.register
def _brief(found: Axes) -> list[Block]:
    if found.witness is not None:
        return [
            Heading("Not single-peaked on any axis"),
            Paragraph("These rankings alone already have none:"),
            _witness_table(found),
            Paragraph(str(found._why)),
            *remarks(found.notes),
        ]
    blocks: list[Block] = [
        Heading(f"Single-peaked on {_count(found.count)} axes, reverses included")
    ]
    blocks += (Paragraph(" < ".join(axis)) for axis in found.axes)
    if found._limit < found.count:
        blocks.append(Paragraph(f"The first {found._limit} are shown; --limit gives more."))
    return blocks + remarks(found.notes)


@full.register
def _full(found: Axes) -> list[Block]:
    first = next(iter(found._found), None)
    shown = found.problem._instance.on_axis(first) if first and found.problem._is_strict else None
    return _brief(found) + (preference_pictures(found.problem, shown) if shown else [])
