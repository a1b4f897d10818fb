"""How the result of `lottery` looks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from crawlerlab.models.errors import listing
from crawlerlab.reports.document import Block, Heading, Notice, Paragraph, Table, remarks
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
from crawlerlab.results.lottery import ESTIMATED, MISSING, Draw, Lottery
from crawlerlab.solver.lotteries.sampling import CONFIDENCE

_WIDEST_MATRIX, _LIKELIEST = 24, 4
_NOTHING = "(nothing)"

Spell = Callable[[Any], str]
Lines = Callable[[int, str], list[list[str]]]
"""From an agent and the status of her row to her lines in a table."""


def _estimate(lottery: Lottery, chance: Any) -> str:
    return "{} [{}, {}]".format(*map(lottery._spell, (chance, *lottery._interval(chance))))


def _by_agent(lottery: Lottery, header: list[str], lines: Lines) -> Table:
    """In a partial result every line says what kind of row it is from, so that it can be quoted."""
    marks, cells = lottery._partial, list[list[str]]()
    for i, (agent, status) in enumerate((lottery.rows or {}).items()):
        found = [[""] * (len(header) - 1)] if status == MISSING else lines(i, status)
        cells += ([agent, *line, *[status] * marks] for line in found)
    return Table([*header, *["status"] * marks], cells)


def _matrix_table(lottery: Lottery, first: str, spell: Spell) -> Table:
    """`spell` is for exact chances."""
    objects, nothing = lottery.problem.objects, lottery._nothing()
    rows = [{**row, len(objects): rest} for row, rest in zip(lottery._chances, nothing)]
    names = (*objects, _NOTHING)
    if lottery.exact and len(objects) <= _WIDEST_MATRIX:
        columns = range(len(objects) + any(p != 0 for p in nothing))
        header = [first, *(names[o] for o in columns)]
        return _by_agent(
            lottery, header, lambda i, _: [[spell(rows[i].get(o, 0)) for o in columns]]
        )

    # Mostly zeros, or wide cells: one line for each chance reads better than a grid.
    def lines(i: int, status: str) -> list[list[str]]:
        cell, row = partial(_estimate, lottery) if status == ESTIMATED else spell, rows[i]
        listed = dict.fromkeys((*lottery._instance.rankings[i], *row))
        return [[names[o], cell(row[o])] for o in listed if row.get(o, 0) != 0]

    title = "chance" if lottery.exact or lottery._partial else "estimate [interval]"
    return _by_agent(lottery, [first, "object", title], lines)


def _may_get_nothing(lottery: Lottery) -> bool:
    rests = enumerate(lottery._nothing())
    return any(rest != 0 for i, rest in rests if i not in lottery._answer.missing)


def _likeliest(lottery: Lottery, spell: Spell) -> Table:
    """The matrix in a form that fits any screen."""
    instance, nothing, risky = lottery._instance, lottery._nothing(), _may_get_nothing(lottery)

    def lines(i: int, _: str) -> list[list[str]]:
        ranked = sorted(lottery._chances[i].items(), key=lambda entry: -entry[1])
        best = listing((f"{instance.name(o)}: {spell(p)}" for o, p in ranked if p != 0), _LIKELIEST)
        return [[best, *[spell(nothing[i])] * risky]]

    title = "likeliest results" + " (estimated)" * (not (lottery.exact or lottery._partial))
    return _by_agent(lottery, [first_column(instance.agents), title, *[_NOTHING] * risky], lines)


def _chances(lottery: Lottery, title: str, page: bool) -> list[Block]:
    instance, answer = lottery._instance, lottery._answer
    known = {i: row for i, row in enumerate(lottery._chances) if i not in answer.missing}
    exact = [p for i, row in known.items() if i not in answer.estimated for p in row.values()]
    rounded = any_long(exact)
    table = _matrix_table(lottery, first_column(instance.agents), percent if rounded else str)
    # Only a saved report needs the table a second time.
    data = _matrix_table(lottery, "agent", str) if page else None
    table = replace(table, data=data, rounded=rounded)
    blocks: list[Block] = [Paragraph(EXACT)] if rounded else []
    if not (page and drawable(instance) and all(map(is_number, exact))):
        return [table, *blocks]
    spell = percent if rounded or answer.estimated else str
    marks = [lottery._status(i) for i in known] if lottery._partial else []
    table = replace(table, picture=heat_figure(instance, known, spell, title, marks))
    # The picture has no column for nothing.
    needed = len(instance.objects) > _LIKELIEST or _may_get_nothing(lottery)
    return [*[_likeliest(lottery, spell)] * needed, table, *blocks]


def _partial_notice(lottery: Lottery) -> Notice:
    missing, agents = lottery._answer.missing, len(lottery.problem.agents)
    exact = agents - len(missing) - len(lottery._answer.estimated)
    rest = "are missing; --samples estimates them" if missing else "are estimated"
    return Notice(f"Exact rows: only {exact:,} of {agents:,}. The others {rest}.")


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
        if lottery._spell_risk(chance) is None:
            return "unknown"
        estimated = chance.is_Float if lottery._partial else not lottery.exact
        return "about " * estimated + (percent if is_number(chance) else str)(chance)

    blocks = set_aside_notice(lottery.set_aside, risk)
    blocks += _draw_blocks(lottery, lottery.draw) if lottery.draw else []
    kind = "Exact" if lottery.exact else "Partial" if lottery._partial else "Estimated"
    title = f"{kind} chances under {lottery.rule}"
    if lottery._answer.chances is not None or lottery._asked is not None:
        blocks.append(Heading(title))
    if lottery._partial:
        blocks.append(_partial_notice(lottery))
    blocks.append(Paragraph(f"Method: {lottery.method}."))
    if lottery.samples:
        each = "estimate" if lottery._partial else "entry"
        blocks.append(
            Paragraph(f"Seed {lottery.seed}; each {each} has a {CONFIDENCE:.0%} Wilson interval.")
        )
    if lottery._asked is not None:
        spelled = lottery.problem._instance.spell_allocation(lottery._asked)
        spell = leading_percent if lottery.exact else partial(_estimate, lottery)
        blocks.append(Paragraph(f"Probability of {spelled}: {spell(lottery._answer.probability)}"))
    if lottery._answer.chances is not None:
        blocks += _chances(lottery, title, page)
    blocks += _allocations(lottery)
    if page:
        tenants = lottery.problem._real_endowment
        blocks += explained(explanation(lottery._rule, lottery.set_aside, tenants))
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
