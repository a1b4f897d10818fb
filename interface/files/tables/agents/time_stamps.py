"""Putting one person's answers in the order in which she gave them."""

import re

from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables.cells import Kind
from crawlerlab.files.tables.table import InputTable
from crawlerlab.models.errors import InputError

_STAMP = re.compile(
    r"([0-9]{1,4})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{1,4})"
    r"(?:\D{1,4}([0-9]{1,2})[:.]([0-9]{2})(?:[:.]([0-9]{2}))?(?:\.[0-9]+)? ?(?:([ap])\.? ?m)?)?",
    re.IGNORECASE,
)


def _moment(cell: str, day_first: bool) -> tuple[int, ...] | None:
    if not (found := _STAMP.match(cell)):
        return None
    a, b, c, hour, minute, second = (int(part or 0) for part in found.groups()[:6])
    year, month, day = (a, b, c) if a > 31 else (c, b, a) if day_first else (c, a, b)
    if found[7]:
        hour = hour % 12 + 12 * (found[7].lower() == "p")
    return (year, month, day, hour, minute, second) if month <= 12 else None


def in_time_order(
    table: InputTable, records: list[Record], groups: list[list[int]]
) -> list[list[int]]:
    """By time stamp if there is one, since a sheet may be sorted by name or newest first."""
    for column in table.remaining:
        if column.kind is not Kind.TIME or column.choice:
            continue
        cells = {k: records[k].cells[column.index] for group in groups for k in group}
        if len(set(cells.values())) <= len(groups):
            continue  # A date of birth, say.
        orders = []
        for day_first in (False, True):
            moments = {k: m for k, cell in cells.items() if (m := _moment(cell, day_first))}
            if len(moments) == len(cells) and all(_moment(c, day_first) for c in column.sample):
                orders.append([sorted(group, key=moments.__getitem__) for group in groups])
        if not orders:
            continue
        if groups in orders:
            return groups
        if orders[0] != orders[-1]:
            raise InputError(
                f"column {column.title!r}: which answer came last depends on whether the day or "
                "the month comes first; write the dates as in 2026-03-02"
            )
        table.notes.append(f"The order of one person's answers was taken from {column.title!r}.")
        return orders[0]
    return groups
