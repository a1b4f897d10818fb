"""The list of objects, with places and occupants: a second sheet, or the file of --capacities."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from crawlerlab.files.draft import Draft
from crawlerlab.files.market.entries import Capacity
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import cell_at, number_in, one_line
from crawlerlab.files.tables.occupant_columns import (
    lists_occupants,
    occupant_columns,
    occupants_in,
    passed_over,
)
from crawlerlab.models.errors import InputError, listing

_PLACES = (
    "capacit(?:y|ies|e|es|a)|capacidade?s?|capaciteit|kapazitat(?:en)?|quotas?"
    "|places|seats|spots|slots|spaces|beds|desks|platze|plazas|plaatsen|posti|vagas"
)
_HEADING = re.compile(
    rf"(?:(?:max|maximum|total|number of|no of|available|free|room|project) )*(?:{_PLACES})"
    r"(?: (?:max|available|total|people|persons|students|(?:in )?20[0-9]{2}(?: [0-9]+)?))*"
    r"|(?:max|maximum) (?:number of )?(?:people|persons|students|occupants|occupancy|size)"
    r"|(?:(?:upper|size) )?limits?"
)
_SIGN = re.compile(f"{_PLACES}|max|limit")
_QUANTITY = re.compile(
    rf"\b(?:{_PLACES}|how many|count|number|num|n|size|max|maximum|cap|limit|people|persons"
    r"|students|occupancy|amount|quantity|supply|units|copies|anzahl|value)\b|^\W*$"
)
"""Headings that may mean places in a table of two columns. "Floor" and "Rent" may not."""
_TOTAL = re.compile(rf"(?:(?:grand )?totals?|sum|summe)(?: (?:of )?(?:{_PLACES}))?|")
_SIZE = (
    rf"(?:{_PLACES}|number|no|num|of|per|to|run|required|needed|size|group|team|class|project|room"
    r"|people|persons|students?|pupils|participants|members|occupants|occupancy|enroll?ment|limit"
    r"|bound|teilnehmer)"
)
"""The words that may stand beside "min" or "max". "Minimum age" is about something else."""
_MINIMUM, _MAXIMUM = (
    re.compile(rf"(?:{_SIZE} )*(?:{end})(?: {_SIZE})*")
    for end in (
        "min|minimums?|minima|minimal|minimo|mindest(?:anzahl|teilnehmer(?:zahl)?)|lower|at least",
        "max|maximums?|maxima|maximal|maximo|hochst(?:anzahl|teilnehmer(?:zahl)?)|upper|at most",
    )
)
_TOP = 10


def names_capacity(text: str) -> bool:
    """Whether a heading, or the name of a sheet, says "capacity"."""
    # Every agent's name is tested, so most are dismissed quickly.
    if len(text) > 60 or (text.isascii() and not _SIGN.search(text.lower())):
        return False
    return bool(_HEADING.fullmatch(" ".join(re.findall(r"\w+", words.plain(text)))))


def _capacity_columns(row: Sequence[str]) -> list[int]:
    """Beside a column of minimums, a bare "max" is clear too."""
    least = words.headed(_MINIMUM, row)
    headed = [k for k, cell in enumerate(row) if names_capacity(cell) and k not in least]
    return headed or (words.headed(_MAXIMUM, row) if least else [])


def is_capacity_sheet(title: str, top: list[list[str]]) -> bool:
    """Whether the title says "capacity", or a header lists objects and asks for no ranking."""
    for row in top:
        lists = _capacity_columns(row) or lists_occupants(row)
        if len(row) > 1 and not any(map(_is_number, row)) and lists:
            asks = words.ASKS_FOR_RANKS.search, words.choice_number, words.WANTS.fullmatch
            return not any(test(words.plain(heading)) for heading in row for test in asks)
    return names_capacity(title)


def _is_number(cell: str) -> bool:
    return number_in(cell) is not None


def _columns(records: Sequence[Record], draft: Draft) -> tuple[int, int, int | None]:
    """The first row of objects, the column of their names, and that of their places.

    A list of occupants needs no places.
    """
    known = draft.known()

    def evidence(heading: str, column: int) -> tuple[int, bool]:
        ranked = {cell_at(record, column).casefold() for record in records}.intersection(known)
        return len(ranked), bool(words.ONLY_THINGS.fullmatch(words.plain(heading)))

    for at, record in enumerate(records[:_TOP]):
        headed = _capacity_columns(record.cells)
        people = occupant_columns(record.cells, records[at + 1 :], draft)
        sizes = {*headed, *people, *words.headed(_MINIMUM, record.cells)}
        others = [k for k, cell in enumerate(record.cells) if cell and k not in sizes]
        if len(headed) > 1:
            raise InputError(f"{record.place}: more than one column may hold the capacities")
        if (headed or people) and not all(_is_number(record.cells[k]) for k in others):
            _, _, item = max((evidence(record.cells[k], k), -k, k) for k in others)
            return at + 1, item, next(iter(headed), None)
    used = sorted({k for record in records for k, cell in enumerate(record.cells) if cell})
    if len(used) != 2:
        raise InputError(
            "expected two columns, of objects and of their places, or a column headed 'Capacity'"
        )
    item, count = used
    # A title has one cell. Without a header, a slip in the first row must not pass for one.
    start = next((at for at, record in enumerate(records) if cell_at(record, count)), 0)
    name, number = (words.plain(cell_at(records[start], k)) for k in (item, count))
    heads = not name or words.THINGS.search(name) or name in ("name", "id")
    if not heads or name in known or any(map(str.isdigit, name + number)):
        return start, item, count
    if not _QUANTITY.search(number) or words.headed(_MINIMUM, [number]):
        raise InputError(
            f"{records[start].place}: the column {cell_at(records[start], count)!r} may hold "
            "something else than numbers of places. If it does hold them, head it 'Capacity'"
        )
    return start + 1, item, count


def _in_two_rows(records: Sequence[Record]) -> list[Capacity] | None:
    """The capacities, if the table is a row of objects above a row of numbers."""
    numbers = records[1].cells[1:] if len(records) == 2 else []
    if not numbers or not all(map(_is_number, numbers)):
        return None
    labelled = names_capacity(records[1].cells[0])
    # "101,2" is a numbered room, both under "Room,Capacity" and under "100,1".
    headed = any(
        _is_number(cell) or names_capacity(cell) or words.THINGS.fullmatch(words.plain(cell))
        for cell in records[0].cells
    )
    if not labelled and (headed or not _is_number(records[1].cells[0])):
        return None
    names, row = list(enumerate(records[0].cells))[labelled:], records[1]
    return [Capacity(name, cell_at(row, k), f"{row.place}, {name!r}") for k, name in names]


def is_about(records: Sequence[Record], known: Collection[str]) -> bool:
    """Whether a table names any of these objects, which are in folded case."""
    return any(one_line(cell).casefold() in known for record in records for cell in record.cells)


def _rows_below(records: Sequence[Record], start: int, item: int) -> list[Record]:
    # Only the last row may be a total without a label.
    return [
        record
        for k, record in enumerate(records[start:], start + 1)
        if not _TOTAL.fullmatch(words.plain(cell_at(record, item)))
        or (not cell_at(record, item) and k < len(records))
    ]


def _read_columns(draft: Draft, records: Sequence[Record], source: str) -> list[Capacity]:
    start, item, count = _columns(records, draft)
    rows = [r._replace(place=f"{source}, {r.place}") for r in _rows_below(records, start, item)]
    header = records[start - 1].cells if start else []
    least, people = words.headed(_MINIMUM, header), occupant_columns(header, rows, draft)
    if least[1:]:
        raise InputError("more than one column may hold the minimums")
    for at in least:
        draft.minimums = [Capacity(cell_at(r, item), cell_at(r, at) or 0, r.place) for r in rows]
        draft.notes.append(f"The minimums were read from the column {header[at]!r}.")
    if people:
        draft.occupants = occupants_in(rows, people, item)
        titles = listing(repr(header[k]) for k in people)
        draft.notes.append(f"What each person has now was read from the column {titles}.")
    filled = sorted(
        {k for row in (*rows, records[start - 1]) for k, cell in enumerate(row.cells) if cell}
    )
    if unused := [k for k in filled if k not in (item, count, *least, *people) and start]:
        titles = listing(
            repr(h) if (h := "".join(header[k : k + 1])) else f"column {k + 1}" for k in unused
        )
        draft.notes.append(f"Columns not used for the capacities: {titles}.")
        if not people:
            draft.notes += passed_over(header, unused, rows, draft)
    if count is not None:
        return [Capacity(cell_at(r, item), cell_at(r, count), r.place) for r in rows]
    draft.notes.append(
        "The list gives no places, so each object has one, or one for each occupant."
    )
    filled_at = Counter(holding.place for holding in draft.occupants or ())
    places, first = Counter[str](), dict[str, str]()
    for row in rows:
        places[name := cell_at(row, item)] += filled_at[row.place] or 1
        first.setdefault(name, row.place)
    return [Capacity(name, number, first[name]) for name, number in places.items()]


def read_capacities(draft: Draft, records: Sequence[Record], source: str) -> None:
    """Give the draft the capacities in this table, and any minimums and occupants."""
    try:
        if (found := _in_two_rows(records)) is not None:
            found = [entry._replace(place=f"{source}, {entry.place}") for entry in found]
        if not (found := found or _read_columns(draft, records, source)):
            raise InputError("no object is listed")
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    draft.capacities = found
