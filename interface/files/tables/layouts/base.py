"""What a layout provides."""

from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import NamedTuple

from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables.table import Column, Columns, InputTable


class Evidence(IntEnum):
    """How much speaks for reading some columns in some layout."""

    WEAK = 1
    """Nothing speaks for it but the lack of a better reading."""
    HINTED = 2
    """The cells fit, but so would the answers to a question about something else."""
    SHOWN = 3
    """The cells fit."""
    STATED = 4
    """The cells fit, and the headings say so too."""


class Answer(NamedTuple):
    record: Record
    ranking: list[object]
    """Names, best first. A list among them is a tie."""


class Rankings(NamedTuple):
    answers: list[Answer]
    how: str
    """Completes "The table was read ...", and says which end is best."""
    roles: dict[Column, str]
    objects: list[str] | None = None
    """The objects, if the columns name them. Otherwise they are those that someone lists."""
    are_ideals: bool = False
    """Whether each answer is just an ideal, to be ranked from once the objects are known."""


class Layout(NamedTuple):
    groups: Callable[[InputTable], Iterable[Columns]]
    """The sets of columns that might hold the rankings."""
    weigh: Callable[[InputTable, Columns], Evidence | None]
    """How well a sample of the rows fits the layout, or None if it cannot fit."""
    read: Callable[[InputTable, Columns], Rankings]
    """Reads and tests every row, and raises a Doubt where the user must decide."""
    also: tuple[str, ...] = ()
    """Other values of --layout under which this one is tried."""
