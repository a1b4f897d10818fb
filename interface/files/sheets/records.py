"""The rows of a sheet as trimmed text, whatever kind of file they come from."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from crawlerlab.files.names import normalized
from crawlerlab.models import limits
from crawlerlab.models.errors import TooLarge


class Record(NamedTuple):
    place: str
    cells: list[str]
    """Spaces are trimmed. A line break stays, since it may separate the entries of a list."""


def _trimmed(cell: str) -> str:
    if "\n" not in cell:
        return normalized(cell)
    return "\n".join(filter(None, map(normalized, cell.split("\n"))))


def gather(rows: Iterable[tuple[str, Sequence[str]]]) -> list[Record]:
    """The rows that are not blank. Equal cells share one string."""
    records: list[Record] = []
    trimmed: dict[str, str] = {}
    entries = 0
    for place, row in rows:
        if (entries := entries + len(row)) > limits.ENTRIES or len(records) >= limits.ROWS:
            raise TooLarge(
                f"{place}: past the limit of {limits.ROWS:,} rows and {limits.ENTRIES:,} cells"
            )
        trimmed.update((cell, _trimmed(cell)) for cell in set(row).difference(trimmed))
        cells = list(map(trimmed.__getitem__, row))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            records.append(Record(place, cells))
    return records
