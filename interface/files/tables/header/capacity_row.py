"""The row of a table that gives each object's places."""

from crawlerlab.files.market.entries import Capacity
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.capacities import names_capacity
from crawlerlab.files.tables.cells import number_in
from crawlerlab.files.tables.header.row_kinds import is_header, is_our_header
from crawlerlab.files.tables.table import Columns, InputTable
from crawlerlab.models.errors import InputError

_ANYWHERE = frozenset(("Capacity", "capacity", "CAPACITY"))


def _label(record: Record) -> str:
    """The cell that says what a row is: its first, or "Capacity" if that is its only word."""
    if not _ANYWHERE.isdisjoint(record.cells):
        worded = [cell for cell in record.cells if cell and number_in(cell) is None]
        if len(worded) == 1:
            return worded[0]
    return next(filter(None, record.cells))


def find_capacity_row(records: list[Record]) -> Record | None:
    own = any(map(is_our_header, records[:1]))
    found = []
    for at, record in enumerate(records):
        label = _label(record)
        if not (label == words.CAPACITY_ROW if own else names_capacity(label)):
            continue
        # "Places,1,2,3" at the top heads a table of numbered objects, unless a header follows.
        heads = not any(len(row.cells) > 1 for row in records[:at][:40])
        if heads and not any(map(is_header, records[at + 1 : at + 2])):
            continue
        if any(number_in(cell) is not None for cell in record.cells):
            found.append(record)
    if len(found) > 1:
        raise InputError(f"{found[0].place} and {found[1].place} both give capacities")
    return next(iter(found), None)


def row_capacities(
    table: InputTable, columns: Columns, objects: list[str] | None
) -> list[Capacity]:
    """The capacities in the row. `objects` is None unless each column is an object."""
    if (row := table.capacity_row) is None:
        return []
    if objects is None:
        raise InputError(
            f"{row.place} gives capacities, but the columns of this table are not objects; remove "
            "the row, and pass a table of objects and places with --capacities FILE"
        )
    if not table.is_ours:
        table.notes.append(f"The capacities were read from {row.place}.")
    return [
        Capacity(name, row.cells[column.index], f"{row.place}, column {name!r}")
        for column, name in zip(columns, objects)
        if column.index < len(row.cells) and row.cells[column.index]
    ]
