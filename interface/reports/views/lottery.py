"""How the result of `lottery` looks."""

from dataclasses import replace
from typing import Any

from crawlerlab.reports.document import Block, Heading, Paragraph, Table, remarks
from crawlerlab.reports.pictures.problems import drawable, heat_figure
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.views.problem import preference_pictures
from crawlerlab.results.lottery import Draw, Lottery
from crawlerlab.solver.lotteries.sampling import CONFIDENCE

_WIDEST_MATRIX = 24


def _cell(lottery: Lottery, chance: Any) -> str:
    if lottery.exact:
        return lottery._spell(chance)
    return "{} [{}, {}]".format(*map(lottery._spell, (chance, *lottery._interval(chance))))


def _matrix_table(lottery: Lottery) -> Table:
    agents, objects = lottery.problem.agents, lottery.problem.objects
    nothing = lottery._nothing()
    rows = [{**row, len(objects): rest} for row, rest in zip(lottery._chances, nothing)]
    names = (*objects, "(nothing)")
    if lottery.exact and len(objects) <= _WIDEST_MATRIX:
        columns = range(len(objects) + any(p != 0 for p in nothing))
        cells = [
            [agent, *(_cell(lottery, row.get(o, 0)) for o in columns)]
            for agent, row in zip(agents, rows)
        ]
        return Table(["agent", *(names[o] for o in columns)], cells)
    # Mostly zeros, or wide cells: one line for each chance reads better than a grid.
    cells = [
        [agent, names[o], _cell(lottery, row[o])]
        for agent, row, ranking in zip(agents, rows, lottery.problem._instance.rankings)
        for o in dict.fromkeys((*ranking, *row))
        if row.get(o, 0) != 0
    ]
    return Table(["agent", "object", "chance" if lottery.exact else "estimate [interval]"], cells)


def _draw_blocks(lottery: Lottery, draw: Draw) -> list[Block]:
    rows = [[agent, item or "nothing"] for agent, item in draw.allocation.items()]
    blocks: list[Block] = [
        Heading(f"Drawn with seed {lottery.seed}"),
        Table(["agent", "gets"], rows),
    ]
    if draw.order:
        blocks.append(Paragraph(f"The order drawn: {', '.join(draw.order)}."))
    if draw.endowment:
        owned = ", ".join(f"{agent} owns {item}" for agent, item in draw.endowment.items())
        blocks.append(Paragraph(f"The endowment drawn: {owned}."))
    return blocks


@full.register
def _full(lottery: Lottery) -> list[Block]:
    return _brief(lottery, pictured=drawable(lottery.problem._instance)) + preference_pictures(
        lottery.problem
    )


@brief.register
def _brief(lottery: Lottery, pictured: bool = False) -> list[Block]:
    blocks = _draw_blocks(lottery, lottery.draw) if lottery.draw else []
    title = "Exact chances" if lottery.exact else "Estimated chances"
    blocks += [Heading(f"{title} under {lottery.rule}"), Paragraph(f"Method: {lottery.method}.")]
    if not lottery.exact:
        blocks.append(
            Paragraph(f"Seed {lottery.seed}; each entry has a {CONFIDENCE:.0%} Wilson interval.")
        )
    if lottery._asked is not None:
        spelled = lottery.problem._instance.spell_allocation(lottery._asked)
        blocks.append(
            Paragraph(f"Probability of {spelled}: {_cell(lottery, lottery._answer.probability)}")
        )
    if lottery._answer.chances is not None:
        heading = f"{title} under {lottery.rule}"
        figure = (
            heat_figure(lottery.problem._instance, lottery._chances, lottery._spell, heading)
            if pictured
            else None
        )
        blocks.append(replace(_matrix_table(lottery), picture=figure))
    if listed := lottery._listed():
        rows = [[str(p), *(item or "nothing" for item in x.values())] for x, p in listed]
        blocks += [Heading("Allocations"), Table(["probability", *lottery.problem.agents], rows)]
    if lottery._with_report:
        blocks += brief(lottery.report())
    if lottery._beside:
        blocks += brief(lottery.compare(lottery._beside))
    return blocks + remarks(lottery.notes)
