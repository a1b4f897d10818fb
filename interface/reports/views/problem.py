"""How a problem looks."""

from dataclasses import replace

from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import Allocation, Instance
from crawlerlab.models.rules.base import Moves
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks
from crawlerlab.reports.pictures.problems import MOST, curves_figure, drawable
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.wording import first_column
from crawlerlab.results.problem import Problem


def preference_table(problem: Problem, marks: Moves = ()) -> Table:
    instance = problem._instance
    longest = max(map(len, instance.rankings))
    owns = [] if problem.endowment is None else ["owns"]
    header = [first_column(problem.agents), *owns, *map(ordinal, range(1, longest + 1))]
    rows = []
    for agent, ranking in problem.preferences.items():
        owned = [] if problem.endowment is None else [problem.endowment.get(agent, "")]
        rows.append([agent, *owned, *ranking, *[""] * (longest - len(ranking))])
    marked = {(i, 1 + len(owns) + instance.rankings[i].index(item)) for i, item in marks}
    return Table(header, rows, marked)


def market_facts(problem: Problem, most: int = MOST) -> list[Block]:
    """The capacities and the priorities, if there are any."""
    blocks: list[Block] = []
    if problem._instance.capacities is not None:
        places = (f"{item} ({count})" for item, count in problem.capacities.items())
        blocks.append(Paragraph(f"Places: {listing(places, most)}"))
    for item, queue in list(problem.priorities.items())[:most]:
        blocks.append(Paragraph(f"Priority at {item}: {listing(queue, most)}"))
    if len(problem.priorities) > most:
        blocks.append(Paragraph(f"{len(problem.priorities) - most} more objects have priorities."))
    return blocks


@brief.register
def _brief(problem: Problem) -> list[Block]:
    axis = [Paragraph(f"Axis: {' < '.join(problem.axis)}")] if problem.axis else []
    return [preference_table(problem), *axis, *market_facts(problem), *remarks(problem.notes)]


def preference_pictures(
    problem: Problem, instance: Instance | None = None, gets: Allocation | None = None
) -> list[Block]:
    """The preferences as curves and as a table, if they are few enough to look at."""
    if not drawable(problem._instance):
        return [Paragraph(f"Pictures are drawn for up to {MOST} rankings and objects.")]
    figure = curves_figure(instance or problem._instance, gets)
    return [Heading(figure.title), replace(preference_table(problem), picture=figure)]


@full.register
def _full(problem: Problem) -> list[Block]:
    return (
        preference_pictures(problem) + _brief(problem)[1:]
        if drawable(problem._instance)
        else _brief(problem)
    )
