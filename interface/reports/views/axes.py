"""How the result of `axes` looks."""

from crawlerlab.models.problems.no_axis import explain
from crawlerlab.reports.document import Block, Heading, Paragraph, remarks
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.views.problem import preference_pictures
from crawlerlab.results.axes import Axes


@brief.register
def _brief(found: Axes) -> list[Block]:
    if found.witness is not None:
        return [
            Heading("Not single-peaked on any axis"),
            Paragraph("These agents and objects alone already have none:"),
            *brief(found.witness),
            Paragraph(explain(found.witness._instance)),
            *remarks(found.problem.notes),
        ]
    count = f"{found.count:,}" if found.count < 10**15 else f"2^{found.count.bit_length() - 1}"
    blocks: list[Block] = [Heading(f"Single-peaked on {count} axes, reverses included")]
    blocks += (Paragraph(" < ".join(axis)) for axis in found.axes)
    if found._limit < found.count:
        blocks.append(Paragraph(f"The first {found._limit} are shown; --limit gives more."))
    return blocks + remarks(found.problem.notes)


@full.register
def _full(found: Axes) -> list[Block]:
    first = next(iter(found._found), None)
    shown = found.problem._instance.on_axis(first) if first else None
    return _brief(found) + (preference_pictures(found.problem, shown) if shown else [])
