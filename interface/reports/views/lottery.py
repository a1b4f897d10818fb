"""How the result of `lottery` looks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import NOTHING
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, remarks
from crawlerlab.reports.pictures.problems import drawable, heat_figure
from crawlerlab.reports.views.allocation import (
    allocation_table,
    explained,
    set_aside_notice,
    verification,
)
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.views.problem import market_facts, preference_pictures
from crawlerlab.reports.wording import (
    EXACT,
    any_long,
    first_column,
    is_number,
    leading_percent,
    percent,
)
from crawlerlab.results.common.set_aside import explanation
from crawlerlab.results.lottery import Draw, Lottery
from crawlerlab.solver.lotteries.sampling import CONFIDENCE

_WIDEST_MATRIX, _LIKELIEST = 24, 4

Spell = Callable[[Any], str]


def _cell(lottery: Lottery, chance: Any) -> str:
    if lottery.exact:
        return lottery._spell(chance)
    return "{} [{}, {}]".format(*map(lottery._spell, (chance, *lottery._interval(chance))))


def _matrix_table(lottery: Lottery, first: str, spell: Spell) -> Table:
    agents, objects = lottery.problem.agents, lottery.problem.objects
    nothing = lottery._nothing()
    rows = [{**row, len(objects): rest} for row, rest in zip(lottery._chances, nothing)]
    names = (*objects, "(nothing)")
    if lottery.exact and len(objects) <= _WIDEST_MATRIX:
        columns = range(len(objects) + any(p != 0 for p in nothing))
        cells = [
            [agent, *(spell(row.get(o, 0)) for o in columns)] for agent, row in zip(agents, rows)
        ]
        return Table([first, *(names[o] for o in columns)], cells)
    # Mostly zeros, or wide cells: one line for each chance reads better than a grid.
    cells = [
        [agent, names[o], spell(row[o])]
        for agent, row, ranking in zip(agents, rows, lottery._instance.rankings)
        for o in dict.fromkeys((*ranking, *row))
        if row.get(o, 0) != 0
    ]
    return Table([first, "object", "chance" if lottery.exact else "estimate [interval]"], cells)


def _likeliest(lottery: Lottery, spell: Spell) -> Table:
    """The matrix in a form that fits any screen."""
    instance, rows = lottery._instance, []
    for agent, row, rest in zip(instance.agents, lottery._chances, lottery._nothing()):
        ranked = sorted({**row, NOTHING: rest}.items(), key=lambda entry: -entry[1])
        entries = (f"{instance.name(o)}: {spell(p)}" for o, p in ranked if p != 0)
        rows.append([agent, listing(entries, _LIKELIEST)])
    title = "likeliest results" if lottery.exact else "likeliest results (estimated)"
    return Table([first_column(instance.agents), title], rows)


def _chances(lottery: Lottery, title: str, page: bool) -> list[Block]:
    instance, values = lottery._instance, [p for row in lottery._chances for p in row.values()]
    whole, rounded = partial(_cell, lottery), lottery.exact and any_long(values)
    table = _matrix_table(lottery, first_column(instance.agents), percent if rounded else whole)
    # Only a saved report needs the table a second time.
    data = _matrix_table(lottery, "agent", whole) if page else None
    table = replace(table, data=data, rounded=rounded)
    blocks: list[Block] = [Paragraph(EXACT)] if rounded else []
    if not (page and drawable(instance) and all(map(is_number, values))):
        return [table, *blocks]
    spell = percent if rounded or not lottery.exact else str
    table = replace(table, picture=heat_figure(instance, lottery._chances, spell, title))
    return [*[_likeliest(lottery, spell)] * (len(instance.objects) > _LIKELIEST), table, *blocks]


def _allocations(lottery: Lottery) -> list[Block]:
    if not (listed := lottery._listed()):
        return []

    def table(spell: Spell) -> Table:
        rows = [[spell(p), *(item or "nothing" for item in x.values())] for x, p in listed]
        return Table(["probability", *lottery.problem.agents], rows)

    rounded = any_long(p for _, p in listed)
    shown = replace(table(percent), data=table(str), rounded=True) if rounded else table(str)
    return [Heading("Allocations"), shown]


def _draw_blocks(lottery: Lottery, draw: Draw) -> list[Block]:
    more = {"had": lottery.problem._real_endowment, "started from": draw.endowment}
    blocks: list[Block] = [
        Heading(f"Drawn with seed {lottery.seed}"),
        allocation_table(draw.allocation, more),
    ]
    if draw.order:
        blocks.append(Paragraph(f"The order drawn: {', '.join(draw.order)}."))
    return blocks + verification(lottery._tickets(), lottery._origin)


def _blocks(lottery: Lottery, page: bool) -> list[Block]:
    def risk(chance: Any) -> str:
        return "about " * (not lottery.exact) + (percent if is_number(chance) else str)(chance)

    blocks = set_aside_notice(lottery.set_aside, risk)
    blocks += _draw_blocks(lottery, lottery.draw) if lottery.draw else []
    title = f"{'Exact' if lottery.exact else 'Estimated'} chances under {lottery.rule}"
    if lottery._answer.chances is not None or lottery._asked is not None:
        blocks.append(Heading(title))
    blocks.append(Paragraph(f"Method: {lottery.method}."))
    if not lottery.exact:
        blocks.append(
            Paragraph(f"Seed {lottery.seed}; each entry has a {CONFIDENCE:.0%} Wilson interval.")
        )
    if lottery._asked is not None:
        spelled = lottery.problem._instance.spell_allocation(lottery._asked)
        spell = leading_percent if lottery.exact else partial(_cell, lottery)
        blocks.append(Paragraph(f"Probability of {spelled}: {spell(lottery._answer.probability)}"))
    if lottery._answer.chances is not None:
        blocks += _chances(lottery, title, page)
    blocks += _allocations(lottery)
    if page:
        blocks += explained(explanation(lottery._rule, lottery.set_aside))
        blocks += market_facts(lottery.problem)
    if lottery._with_report:
        blocks += brief(lottery.report())
    if lottery._beside:
        blocks += brief(lottery.compare(lottery._beside))
    return blocks + remarks(lottery.notes)


@full.register
def _full(lottery: Lottery) -> list[Block]:
    return _blocks(lottery, page=True) + preference_pictures(lottery.problem)


@brief.register
def _brief(lottery: Lottery) -> list[Block]:
    return _blocks(lottery, page=False)
