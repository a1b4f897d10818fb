"""How a problem looks."""

from dataclasses import replace

from crawlerlab.models.problems.instance import Allocation, Instance
from crawlerlab.models.rules.base import Moves
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks
from crawlerlab.reports.pictures.problems import MOST, curves_figure, drawable
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.results.problem import Problem


def preference_table(problem: Problem, marks: Moves = ()) -> Table:
    instance = problem._instance
    longest = max(map(len, instance.rankings))
    owns = [] if problem.endowment is None else ["owns"]
    header = ["agent", *owns, *map(ordinal, range(1, longest + 1))]
    rows = []
    for agent, ranking in problem.preferences.items():
        owned = [] if problem.endowment is None else [problem.endowment[agent]]
        rows.append([agent, *owned, *ranking, *[""] * (longest - len(ranking))])
    marked = {(i, 1 + len(owns) + instance.rankings[i].index(item)) for i, item in marks}
    return Table(header, rows, marked)


@brief.register
def _brief(problem: Problem) -> list[Block]:
    axis = [Paragraph(f"Axis: {' < '.join(problem.axis)}")] if problem.axis else []
    return [preference_table(problem), *axis, *remarks(problem.notes)]


def preference_pictures(
    problem: Problem, instance: Instance | None = None, gets: Allocation | None = None
) -> list[Block]:
    """The preferences as curves and as a table, if they are few enough to look at."""
    if not drawable(problem._instance):
        return [Paragraph(f"Pictures are drawn for up to {MOST} agents and objects.")]
    figure = curves_figure(instance or problem._instance, gets)
    return [Heading(figure.title), replace(preference_table(problem), picture=figure)]


@full.register
def _full(problem: Problem) -> list[Block]:
    return (
        preference_pictures(problem) + _brief(problem)[1:]
        if drawable(problem._instance)
        else _brief(problem)
    )
