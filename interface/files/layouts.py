"""The two layouts of a table: cells are objects in order of choice, or ranks under objects."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

from crawlerlab.files import headings as words
from crawlerlab.files.columns import Sheet
from crawlerlab.files.draft import Draft, Holding, Row
from crawlerlab.files.grid import Record
from crawlerlab.files.sheet import find_sheet
from crawlerlab.files.structured import objects_of
from crawlerlab.models.errors import InputError, listing, lookup


def _choice_numbers(sheet: Sheet) -> list[int] | None:
    numbers = [words.choice_number(label) or 0 for label in sheet.labels or ()]
    counts = bool(numbers) and sorted(numbers) == list(range(1, len(numbers) + 1))
    return numbers if counts and sheet.question != words.OWN_RANKS else None


def _padding(lists: list[list[str]], cells: set[str]) -> set[str]:
    """The cells that mean "no entry". One like NA is a name if everyone ranks it once."""
    names = {cell.casefold() for cell in cells - words.MISSING}
    padding = {""}
    for mark in cells & words.MISSING:
        holding = [row for row in lists if mark in row]
        once = all(row.count(mark) == 1 for row in holding)
        inside = [row for row in holding if set(row[row.index(mark) :]) - words.MISSING - {""}]
        if mark.casefold() not in names and not (once and inside and len(holding) == len(lists)):
            padding.add(mark)
    return padding


def _meaning(cell: str, cells: set[str], numeric: bool) -> object:
    """An object's name; or a tie, if the cell joins names that also stand alone."""
    parts = re.split(r" ?[;,/=&] ?| or ", cell)
    if len(parts) > 1 and cells.issuperset(parts):
        return parts
    # Data tools write whole numbers as 2.0 in columns that have gaps.
    whole = re.fullmatch(r"([0-9]+)\.0", cell)
    return whole[1] if whole and (numeric or whole[1] in cells) else cell


def _as_orders(sheet: Sheet) -> Draft:
    numbers, draft = _choice_numbers(sheet), Draft([])
    columns = [k for _, k in sorted(zip(numbers or sheet.columns, sheet.columns))]
    lists = [list(map(record.cells.__getitem__, columns)) for record in sheet.body]
    if len(columns) == 1 and not numbers:
        # Some forms put a whole ranking into one cell.
        mark = next((mark for mark in ";>," if any(mark in row[0] for row in lists)), None)
        if mark is not None:
            lists = [list(map(str.strip, row[0].split(mark))) for row in lists]
            draft.notes.append(f"Each cell was read as a whole ranking, split at {mark!r}.")
    cells = set[str]().union(*lists)
    cells -= _padding(lists, cells)
    numeric = all(re.fullmatch(r"[0-9]+(\.0)?", cell) for cell in cells)
    meaning = {cell: _meaning(cell, cells, numeric) for cell in cells}
    for record in reversed(sheet.body):
        ranking = [meaning[cell] for cell in lists.pop() if cell in meaning]
        draft.rows.append(Row(record.cells[sheet.agent], ranking, record.place))
    draft.rows.reverse()
    return draft


def _ranked(record: Record, sheet: Sheet, objects: list[str], gaps: bool) -> list[object]:
    entries = []
    for k, item in zip(sheet.columns, objects):
        cell = record.cells[k]
        if cell and cell not in words.MISSING:
            if (rank := words.rank_in(cell)) is None:
                raise InputError(f"{record.place}, column {item!r}: {cell[:40]!r} is not a rank")
            entries.append((rank, item))
    entries.sort(key=itemgetter(0))
    ranking: list[object] = []
    above = 0
    for rank, level in groupby(entries, key=itemgetter(0)):
        group = [item for _, item in level]
        # After a tie, people count on in several ways: 1 1 2, 1 1 3, 2 2 3 or 1.5 1.5 3.
        if not gaps and not len(ranking) + 1 <= rank <= above + len(group):
            raise InputError(
                f"{record.place}: the ranks do not count 1, 2, 3, ...: {listing(group)} has "
                f"{rank:g}. If lower numbers are better all the same, pass --layout ranks."
            )
        ranking.append(group if len(group) > 1 else group[0])
        above += len(group)
    return ranking


def _as_ranks(sheet: Sheet, gaps: bool) -> Draft:
    objects = sheet.labels or [str(k + 1) for k in range(len(sheet.columns))]
    rows = [
        Row(r.cells[sheet.agent], _ranked(r, sheet, objects, gaps), r.place) for r in sheet.body
    ]
    return Draft(rows, objects=objects)


def _detected(sheet: Sheet) -> Draft:
    if _choice_numbers(sheet):
        return _as_orders(sheet)
    sample = [record.cells[k] for record in sheet.body[:100] for k in sheet.columns]
    entries = [cell for cell in sample if cell and cell not in words.MISSING]
    ranks = sum(words.rank_in(cell) is not None for cell in entries)
    if 2 * ranks < len(entries) and sheet.question != words.OWN_RANKS:
        _require_orders(sheet, entries)
        return _as_orders(sheet)
    if words.ASKS_FOR_SCORES.search(sheet.question):
        raise InputError(
            f"{sheet.question!r} asks for scores, where higher is usually better. If 1 is the best "
            "all the same, pass --layout ranks."
        )
    labels = sheet.labels or []
    choices = any(words.SOUNDS_LIKE_A_CHOICE.search(words.plain(label)) for label in labels)
    if sheet.question == words.OWN_RANKS or (
        labels and not choices and not words.may_count_choices(labels)
    ):
        draft = _as_ranks(sheet, gaps=False)
        if sheet.question != words.OWN_RANKS and _alike(labels):
            draft.notes.append(f"The cells were read as ranks of {listing(labels, 3)} (--layout).")
        return draft
    orders = _as_orders(sheet)
    try:
        by_rank = _as_ranks(sheet, gaps=False)
    except InputError:
        return orders
    if any(len(set(map(str, row.ranking))) < len(row.ranking) for row in orders.rows):
        return by_rank
    for first, second in zip(orders.rows, by_rank.rows):
        if first.ranking != second.ranking:
            one, other = (" > ".join(map(str, row.ranking[:6])) for row in (first, second))
            raise InputError(
                f"{first.place} can be read in two ways: agent {first.agent!r} ranks {one} if the "
                f"cells are objects, but {other} if they are ranks. Pass --layout orders or "
                "--layout ranks."
            )
    return by_rank


def _alike(labels: list[str]) -> bool:
    """Whether headings differ only in a number, so that they might count choices."""
    return len({re.sub(r"[0-9]+", "", label) for label in labels}) <= 1


def _require_orders(sheet: Sheet, entries: list[str]) -> None:
    """Words such as "good" and "poor" under objects' names would pass for objects themselves."""
    labels = sheet.labels or []
    answers = {cell.casefold() for cell in entries}
    choices = all(words.SOUNDS_LIKE_A_CHOICE.search(words.plain(label)) for label in labels)
    if not choices and (
        not _alike(labels) or answers <= words.ANSWERS or (answers == {"x"} and len(labels) > 1)
    ):
        raise InputError(
            f"the headings {listing(map(repr, labels), 3)} do not number choices (1st, 2nd, ...), "
            f"and cells such as {next(c for c in entries if words.rank_in(c) is None)[:40]!r} are "
            "not ranks. If the cells are objects in order of choice, pass --layout orders."
        )


def _holdings(sheet: Sheet, draft: Draft) -> Iterator[Holding]:
    if sheet.endowment is None:
        return
    column, heading = sheet.endowment
    known = set(draft.objects or ()) or {str(item) for row in draft.rows for item in row.ranking}
    for record in sheet.body:
        item = record.cells[column]
        if item not in known:
            item = "" if item in words.MISSING else re.sub(r"^([0-9]+)\.0$", r"\1", item)
        if item:
            yield Holding(record.cells[sheet.agent], item, f"{record.place}, column {heading!r}")


def read_table(records: list[Record], layout: str | None) -> Draft:
    notes: list[str] = []
    sheet = find_sheet(records, notes)
    readers = {"orders": _as_orders, "ranks": lambda sheet: _as_ranks(sheet, gaps=True)}
    draft = (_detected if layout is None else lookup("layout", layout, readers))(sheet)
    draft.notes, draft.endowment = notes + draft.notes, list(_holdings(sheet, draft)) or None
    seen: dict[str, Row] = {}
    for row in draft.rows:
        if not row.agent:
            raise InputError(f"{row.place}: the agent's name is missing")
        if (earlier := seen.setdefault(str(row.agent).casefold(), row)) is not row:
            raise InputError(
                f"{row.place}: the agent {row.agent!r} appears twice (also {earlier.place})"
            )
    if axis := seen.get(words.AXIS_ROW):
        draft.rows.remove(axis)
        draft.axis = axis.ranking
    return draft


def table_rows(keys: Mapping[str, Any]) -> Iterator[list[str]]:
    """A problem in the layout of ranks, which keeps the order of the objects."""
    objects, owned, rankings = objects_of(keys), keys.get("endowment"), dict(keys["preferences"])
    folded = {agent.casefold() for agent in rankings}
    if len(folded) < len(rankings) or words.AXIS_ROW in folded:
        raise InputError(
            f"a table cannot hold agents that differ only in case, or one called {words.AXIS_ROW}; "
            "save the problem as .toml or .json"
        )
    yield from ([f"# {note}"] for note in keys.get("notes", ())[:10])
    yield ["agent", *(["owns"] if owned else []), *(f"{words.OWN_RANKS} [{o}]" for o in objects)]
    if "axis" in keys:
        rankings[words.AXIS_ROW] = keys["axis"]
    for agent, ranking in rankings.items():
        rank = {item: str(k) for k, item in enumerate(ranking, 1)}
        yield [
            agent,
            *([owned.get(agent, "")] if owned else []),
            *(rank.get(o, "") for o in objects),
        ]
