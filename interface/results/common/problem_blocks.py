"""A problem as a report shows it."""

from dataclasses import replace

from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance
from crawlerlab.models.problems.ties import classes
from crawlerlab.models.rules.base import Moves
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal
from crawlerlab.reports.pictures.problems import MOST, curves_figure, drawable
from crawlerlab.reports.wording import first_column


def preference_table(instance: Instance, marks: Moves = ()) -> Table:
    lists = [[instance.spell(tier, " = ") for tier in classes(r)] for r in instance.rankings]
    longest = max(map(len, lists))
    owns = [] if instance.endowment is None else ["owns"]
    header = [first_column(instance.agents), *owns, *map(ordinal, range(1, longest + 1))]
    rows = []
    for i, (agent, ranking) in enumerate(zip(instance.agents, lists)):
        owned = ["" if (o := instance.owns[i]) == NOTHING else instance.name(o)] if owns else []
        rows.append([agent, *owned, *ranking, *[""] * (longest - len(ranking))])
    marked = {(i, len(owns) + instance.rank(i, item)) for i, item in marks}
    return Table(header, rows, marked)


def market_facts(instance: Instance, most: int = MOST) -> list[Block]:
    """The capacities, the minimums and the priorities, if there are any."""
    blocks: list[Block] = []
    if instance.capacities is not None:
        places = (f"{item} ({count})" for item, count in zip(instance.objects, instance.places))
        blocks.append(Paragraph(f"Places: {listing(places, most)}"))
    if sizes := [
        f"{item} ({k})" for item, k in zip(instance.objects, instance.minimums or ()) if k
    ]:
        blocks.append(Paragraph(f"Minimums: {listing(sizes, most)}"))
    queues = [(item, q) for item, q in zip(instance.objects, instance.priorities or ()) if q]
    for item, queue in queues[:most]:
        agents = (instance.agents[i] for i in queue)
        blocks.append(Paragraph(f"Priority at {item}: {listing(agents, most)}"))
    if len(queues) > most:
        blocks.append(Paragraph(f"{len(queues) - most} more objects have priorities."))
    return blocks


def preference_pictures(
    listed: Instance, drawn: Instance | None = None, gets: Allocation | None = None
) -> list[Block]:
    """The preferences as curves and as a table, if they are few enough to look at."""
    if not drawable(listed):
        return [Paragraph(f"Pictures are drawn for up to {MOST} rankings and objects.")]
    figure = curves_figure(drawn or listed, gets)
    return [Heading(figure.title), replace(preference_table(listed), picture=figure)]
