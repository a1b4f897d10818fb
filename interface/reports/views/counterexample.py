"""How a counterexample looks."""

from crawlerlab.reports.document import Block, Figure, Paragraph, Table
from crawlerlab.reports.pictures.problems import curves_figure
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.views.problem import preference_table
from crawlerlab.results.counterexample import Counterexample


@brief.register
def _brief(found: Counterexample) -> list[Block]:
    table = preference_table(found.problem, found._refutation.violation.marks)
    runs = found._refutation.outcomes
    header = [*table.header, *(f"gets ({label})" for label, _ in runs)]
    rows = [
        [*row, *(instance.name(x[i]) for _, (instance, x) in runs)]
        for i, row in enumerate(table.rows)
    ]
    return [Paragraph(f"Counterexample: {found.text}."), Table(header, rows, table.marked)]


def counterexample_figure(found: Counterexample) -> Figure:
    instance, violation = found._refutation.instance, found._refutation.violation
    runs = found._refutation.outcomes
    figure = curves_figure(
        instance, runs[0][1].allocation if len(runs) == 1 else None, violation.marks
    )
    caption = f"{found.text[0].upper()}{found.text[1:]}. {figure.caption}"
    return Figure("The counterexample's preferences", caption, figure.drawing, figure.narrow)


@full.register
def _full(found: Counterexample) -> list[Block]:
    return [*_brief(found), counterexample_figure(found)]
