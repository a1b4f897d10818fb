"""A row for each agent and object, with its rank or score, or in order of choice."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from crawlerlab.files.draft import in_order
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind, one_line
from crawlerlab.files.tables.layouts.base import Answer, Evidence, Layout, Rankings
from crawlerlab.files.tables.layouts.numbers import (
    Fit,
    Numbers,
    fit,
    require_one_is_best,
    require_ranks,
    row_fit,
)
from crawlerlab.files.tables.options import Doubt
from crawlerlab.files.tables.table import SAMPLE, Column, Columns, InputTable, repeats, spell
from crawlerlab.models.errors import InputError

_NARROW = 12


def _by_agent(table: InputTable) -> list[list[Record]]:
    # A column that differs in every row numbers the rows, not the people.
    at = [column.index for column in table.ids if repeats(table.cells(column))]
    rows: dict[tuple[str, ...], list[Record]] = {}
    for k, row in enumerate(table.rows):
        rows.setdefault(tuple(row.cells[i].casefold() for i in at) or (str(k),), []).append(row)
    return list(rows.values())


def _column(table: InputTable, rows: list[Record], column: Column) -> list[str]:
    return [cell for row in rows if not table.blank[cell := row.cells[column.index]]]


def _says_value(column: Column) -> bool:
    asks = (words.ASKS_FOR_RANKS, words.ASKS_FOR_SCORES, re.compile("position|place|platz|value"))
    return not column.choice and any(pattern.search(column.plain) for pattern in asks)


def groups(table: InputTable) -> Iterator[Columns]:
    remaining = [column for column in table.remaining if column.sample and not column.choice]
    told = table.options.layout == "long"
    if (
        len(remaining) > _NARROW
        or not table.ids
        or not (told or repeats(table.cells(table.ids[0])))
    ):
        return
    agents = _by_agent(table)[:SAMPLE]
    # What is the same in all of an agent's rows describes her, not her choices.
    varying = [
        c for c in remaining if any(len(set(_column(table, a, c))) > 1 for a in agents)
    ] or remaining
    numeric = [column for column in varying if table.counts(column)]
    stated = list(filter(_says_value, numeric))
    for value in stated or (numeric if len(varying) > 1 else []):
        yield from ([item, value] for item in _items(table, varying, value))
    if told and not stated and not (numeric and len(varying) > 1):
        yield from ([item] for item in _items(table, varying, None))


def _items(table: InputTable, varying: Columns, value: Column | None) -> Columns:
    """The columns that may name the objects."""
    items = [c for c in varying if c is not value and not words.REMARK.search(c.plain)]
    pooled = [column for column in items if repeats(table.cells(column))]
    named = [column for column in items if words.THINGS.search(column.plain)]
    return named or pooled or items or [c for c in varying if c is not value]


def weigh(table: InputTable, columns: Columns) -> Evidence | None:
    if len(columns) > 2 or table.is_ours or any(column.choice for column in columns):
        return None
    agents, told = _by_agent(table), table.options.layout == "long"
    in_company = sum(len(rows) for rows in agents if len(rows) > 1)
    value = columns[-1]
    if len(columns) == 1 or not table.counts(value) or not in_company:
        return Evidence.WEAK if told else None
    agents = agents[:SAMPLE]
    listing = sum(not repeats(_column(table, rows, columns[0])) for rows in agents)
    if 2 * listing <= len(agents) and not _says_value(value):
        return Evidence.WEAK if told else None
    if table.scale:
        return Evidence.STATED
    if _says_value(value) and (3 * in_company >= len(table.rows) or len(table.remaining) == 2):
        return Evidence.STATED
    ranked = all(row_fit(_column(table, rows, value)) for rows in agents)
    if 2 * in_company < len(table.rows):
        return Evidence.WEAK if told else None
    return Evidence.SHOWN if ranked or columns[0].kind is not Kind.NUMBER else Evidence.WEAK


def _submissions(table: InputTable, rows: list[Record], item: Column) -> list[list[Record]]:
    """An agent's rows. If she lists an object twice, one group for each time that she answered."""
    if not repeats(_column(table, rows, item)):
        return [rows]
    stamps = [c.index for c in table.remaining if c.kind is Kind.TIME and c is not item][:1]
    if stamps:
        found = [list(run) for _, run in groupby(rows, lambda row: row.cells[stamps[0]])]
    else:
        runs = groupby(enumerate(rows), lambda pair: table.position[pair[1].place] - pair[0])
        found = [[row for _, row in run] for _, run in runs]
    for run in found:
        counts = Counter(map(str.casefold, _column(table, run, item)))
        if twice := [row for row in run if counts[row.cells[item.index].casefold()] > 1]:
            raise InputError(
                f"{twice[-1].place}: the object {twice[-1].cells[item.index]!r} is listed twice "
                f"for one agent (also {twice[0].place})"
            )
    return found


def _require_known_agent_column(table: InputTable, item: Column, value: Column) -> None:
    """Refuse if the ranks count up for each object, and nothing says who the agents are."""
    if table.options.agent_column is not None or words.THINGS.search(item.plain):
        return
    personal = (c.kind is Kind.EMAIL or words.is_about_people(c.plain) for c in table.ids)
    if table.header and any(personal):
        return
    ranks: dict[str, list[str]] = {}
    for row in table.rows:
        ranks.setdefault(row.cells[item.index], []).append(row.cells[value.index])
    if all(row_fit(cells) is Fit.STRICT for cells in ranks.values()):
        fits = fit(_column(table, rows, value) for rows in _by_agent(table))
        raise Doubt(
            f"{table.place}: the agents could be in {spell(table.ids[:1])} or in {spell([item])}",
            *[{"agent_column": table.refer(table.ids[:1])}] * bool(fits),
            {"agent_column": table.refer([item])},
        )


def _joins_rankings(table: InputTable, item: Column, value: Column) -> bool:
    """Whether the ranks start anew with each cell of another column, such as a day."""

    def parted(rows: list[Record], by: Column) -> bool:
        parts: dict[str, list[str]] = {}
        for row in rows:
            parts.setdefault(row.cells[by.index], []).append(row.cells[value.index])
        whole = [cells for cells in parts.values() if row_fit(cells) is Fit.STRICT]
        return 1 < len(whole) == len(parts) < len(rows)

    agents = _by_agent(table)[:SAMPLE]
    others = (c for c in table.remaining if c not in (item, value))
    return any(2 * sum(parted(rows, by) for rows in agents) > len(agents) for by in others)


def read(table: InputTable, columns: Columns) -> Rankings:
    if len(columns) > 2:
        raise InputError("--layout long takes the objects' column, and then that of their ranks")
    item, value, layout = columns[0], columns[-1], table.options.layout
    numbers, counted = Numbers(table), value is not item
    scored = bool(words.ASKS_FOR_SCORES.search(value.plain)) and not words.one_is_best(value.title)
    numeric = counted and not table.scale
    descending = numeric and (layout == "scores" or (layout == "long" and scored))
    tested = numeric and not descending and layout != "ranks"
    if counted:
        _require_known_agent_column(table, item, value)
        table.is_strained |= _joins_rankings(table, item, value)
    if tested:
        require_one_is_best(table, value.heading.text)
    answers = []
    for rows in (run for own in _by_agent(table) for run in _submissions(table, own, item)):
        entries: list[tuple[float, str]] = []
        for row in rows:
            cell, name = row.cells[value.index], one_line(row.cells[item.index])
            try:
                number = numbers[cell] if counted else len(entries)
            except KeyError:
                raise numbers.doubt(f"{row.place}, {spell([value])}", cell) from None
            if number is not None and not table.blank[name]:
                entries.append((number, name))
        answers.append(Answer(rows[0], in_order(entries, descending)))
        if tested:
            require_ranks(entries, rows[0].place)
    answers.sort(key=lambda answer: table.position[answer.record.place])
    best = "the highest" if descending else "1" if tested else "the lowest"
    order = f"{best} in {spell([value])}" if counted else "an agent's first row"
    order = table.scale_in_words if table.scale and counted else f"{order} taken as best"
    return Rankings(
        answers,
        f"as a row for each agent and each object in {spell([item])}, with {order}",
        {value: "scores" if descending else "ranks", item: "objects"},
    )


LAYOUT = Layout(groups, weigh, read, also=("ranks", "scores", "scale"))
