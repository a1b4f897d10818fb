"""From lists of objects' names, as people type them, to rankings: blanks, ties and repeats."""

import re
from collections import Counter
from collections.abc import Iterator

from crawlerlab.files.tables.cells import MISSING, Kind, kind_of, one_line
from crawlerlab.files.tables.layouts.base import Answer
from crawlerlab.files.tables.options import Doubt, Remedy
from crawlerlab.files.tables.table import InputTable
from crawlerlab.models.errors import listing

_FILLERS = ("0", "0.0", "-1", "-9", "-99", "99", "999")
_TIE = re.compile(r" ?[;,/=&~\n] ?| or ")


def _padding(table: InputTable, lists: list[list[str]], cells: set[str]) -> set[str]:
    """The cells that mean "no entry". One like NA is a name if everyone ranks it once."""
    padding = {cell for cell in cells if table.blank[cell]}
    names = {cell.casefold() for cell in cells - padding}
    for mark in padding & MISSING:
        holding = [row for row in lists if mark in row]
        once = all(row.count(mark) == 1 for row in holding)
        inside = any(set(row[row.index(mark) :]) - MISSING - {""} for row in holding)
        ranked = once and inside and len(holding) == len(lists)
        if (mark.casefold() in names or ranked) and not table.blank.declared(mark):
            padding.remove(mark)
    return padding


def _ties(lists: list[list[str]], cells: set[str]) -> Iterator[tuple[str, list[str]]]:
    """Cells such as "Attic / Loft", which join objects and are not one object's name."""
    split = {cell: _TIE.split(cell.strip("{}")) for cell in cells if _TIE.search(cell)}
    joined = {cell: parts for cell, parts in split.items() if not cells.isdisjoint(parts)}
    uses: Counter[str] = Counter()
    names = set()
    for row in lists if joined else ():
        entries = set(row)
        for cell in entries & joined.keys():
            uses[cell] += 1
            if not entries.isdisjoint(joined[cell]):
                names.add(cell)
    for cell, parts in joined.items():
        # "Research & Development" and "Loft, east" may stand beside "Research" and "Loft".
        marked = re.search(r" / |[=~;]| or ", cell) or (uses[cell] == 1 and "/" in cell)
        partly = marked and all(parts) and uses[cell] < len(lists)
        is_name = cell in names and not (uses[cell] == 1 < len(lists) and ";" in cell)
        if not is_name and (cells.issuperset(parts) or partly):
            yield cell, parts


def _name(cell: str, cells: set[str], numeric: bool) -> str:
    # Data tools write whole numbers as 2.0 in columns that have gaps.
    whole = re.fullmatch(r"([0-9]+)\.0", cell)
    return whole[1] if whole and (numeric or whole[1] in cells) else one_line(cell)


def _require_no_filler(table: InputTable, lists: list[list[str]], cells: set[str]) -> None:
    """Refuse a cell that only ever fills up the end of a list, as 0 does in "1, 0, 0"."""
    numeric = all(kind_of(cell) is Kind.NUMBER for cell in cells)
    ends = Counter(row[-1] for row in lists if row)
    twice = {row[-1] for row in lists if len(row) > 1 and row[-2] == row[-1] != row[0]}
    for mark in sorted(twice | ends.keys() & _FILLERS):
        holding = [(k, row) for k, row in enumerate(lists) if mark in row]
        if any(set(row[row.index(mark) :]) != {mark} for _, row in holding):
            continue
        certain = mark in _FILLERS and (mark in twice or not numeric)
        if mark in _FILLERS and not certain:
            everyone = len(holding) == len(lists) and len(set(map(frozenset, lists))) == 1
            first = any(row[0] == mark for _, row in holding)
            if everyone or first or (mark[0] == "9" and max(map(len, cells - {mark})) > 1):
                continue
        if table.options.layout is None or (certain and mark in twice):
            as_object: list[Remedy] = [] if certain else [{"layout": "orders"}]
            raise Doubt(
                f"{table.rows[holding[0][0]].place}: {mark!r} only ever fills the end of a list, "
                "so it may mean 'no choice' and not an object",
                {"unranked": mark},
                *as_object,
            )


def answers_from(table: InputTable, lists: list[list[str]]) -> list[Answer]:
    """The rankings that these lists of names mean. There is one for each row; they are used up."""
    cells = set[str]().union(*lists)
    if padding := _padding(table, lists, cells):
        cells -= padding
        for k, row in enumerate(lists):
            lists[k] = [cell for cell in row if cell not in padding]
    _require_no_filler(table, lists, cells)
    numeric = all(re.fullmatch(r"[0-9]+(\.0)?", cell) for cell in cells)
    meaning: dict[str, object] = {cell: _name(cell, cells, numeric) for cell in cells}
    meaning.update(_ties(lists, cells))
    answers, repeating = [], []
    for record in reversed(table.rows):
        row = lists.pop()
        if len(once := dict.fromkeys(row)) < len(row):
            repeating.append(record.place)
        answers.append(Answer(record, list(map(meaning.__getitem__, once))))
    table.is_strained |= len(repeating) > max(1, len(answers) // 3)
    if repeating:
        table.notes.append(
            "An object that is listed twice counts once, at its better place: "
            f"{listing(reversed(repeating), 4)}."
        )
    return answers[::-1]
