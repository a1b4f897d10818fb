"""Capacities in a table of their own: a second sheet, or the file of --capacities."""

import re
from collections.abc import Sequence

from crawlerlab.files.market.entries import Capacity
from crawlerlab.files.sheets.grid import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import number_in, one_line
from crawlerlab.models.errors import InputError

_PLACES = (
    "capacit(?:y|ies|e|es|a)|capacidade?s?|capaciteit|kapazitat(?:en)?|quotas?"
    "|places|seats|spots|slots|spaces|beds|desks|platze|plazas|plaatsen|posti|vagas"
)
_HEADING = re.compile(
    rf"(?:(?:max|maximum|total|number of|no of|available|room|project) )*(?:{_PLACES})"
    r"(?: (?:max|available|total|people|persons|students))*"
    r"|(?:max|maximum) (?:number of )?(?:people|persons|students|occupants|occupancy|size)"
)
_SIGN = re.compile(f"{_PLACES}|max")
_TOTAL = re.compile(r"(?:grand )?totals?|sum|summe")
_TOP = 10


def names_capacity(text: str) -> bool:
    """Whether a heading, or the name of a sheet, says "capacity"."""
    # Every agent's name is tested, so most are dismissed quickly.
    if len(text) > 60 or (text.isascii() and not _SIGN.search(text.lower())):
        return False
    return bool(_HEADING.fullmatch(" ".join(re.findall(r"\w+", words.plain(text)))))


def is_capacity_sheet(title: str, top: list[list[str]]) -> bool:
    """By its title, or by a heading "Capacity" in a header that asks for no ranking."""
    for row in top:
        if len(row) > 1 and not any(map(_is_number, row)) and any(map(names_capacity, row)):
            plain = list(map(words.plain, row))
            return not any(words.ASKS_FOR_RANKS.search(h) or words.choice_number(h) for h in plain)
    return names_capacity(title)


def _is_number(cell: str) -> bool:
    return number_in(cell) is not None


def _cell(record: Record, column: int) -> str:
    return one_line(record.cells[column]) if column < len(record.cells) else ""


def _columns(records: Sequence[Record]) -> tuple[int, int, int]:
    """Where the objects start, their column, and that of their places."""
    for at, record in enumerate(records[:_TOP]):
        headed = [k for k, cell in enumerate(record.cells) if names_capacity(cell)]
        others = [k for k, cell in enumerate(record.cells) if cell and k not in headed]
        if len(headed) > 1:
            raise InputError(f"{record.place}: more than one column may hold the capacities")
        if headed and others:
            things = (
                k for k in others if words.ONLY_THINGS.fullmatch(words.plain(record.cells[k]))
            )
            return at + 1, next(things, others[0]), headed[0]
    used = sorted({k for record in records for k, cell in enumerate(record.cells) if cell})
    if len(used) != 2:
        raise InputError(
            "expected two columns, of objects and of their places, or a column headed 'Capacity'"
        )
    item, count = used
    # A title has one cell. Without a header, a slip in the first row must not pass for one.
    start = next((at for at, record in enumerate(records) if _cell(record, count)), 0)
    name, number = (words.plain(_cell(records[start], k)) for k in (item, count))
    heads = not name or words.THINGS.search(name) or name in ("name", "id")
    return start + (bool(heads) and not any(map(str.isdigit, name + number))), item, count


def _across(records: Sequence[Record]) -> list[Capacity] | None:
    """A row of objects above a row of numbers."""
    if (
        len(records) != 2
        or not records[1].cells[1:]
        or not all(map(_is_number, records[1].cells[1:]))
    ):
        return None
    labelled = names_capacity(records[1].cells[0])
    # "101,2" is a numbered room, both under "Room,Capacity" and under "100,1".
    headed = any(
        _is_number(cell) or names_capacity(cell) or words.THINGS.fullmatch(words.plain(cell))
        for cell in records[0].cells
    )
    if not labelled and (headed or not _is_number(records[1].cells[0])):
        return None
    names = list(enumerate(records[0].cells))[labelled:]
    return [
        Capacity(name, _cell(records[1], k), f"{records[1].place}, {name!r}") for k, name in names
    ]


def read_capacities(records: Sequence[Record], source: str) -> list[Capacity]:
    """`source` names the table in errors."""
    try:
        if (found := _across(records)) is None:
            start, item, count = _columns(records)
            found = [
                Capacity(_cell(record, item), _cell(record, count), record.place)
                for record in records[start:]
                if not _TOTAL.fullmatch(words.plain(_cell(record, item)))
            ]
        if not found:
            raise InputError("no object is listed")
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return [entry._replace(place=f"{source}, {entry.place}") for entry in found]
