"""A table whose header has been found, with its columns and rows.

A grid is a form's question with several columns, such as "Rank [Attic]" and "Rank [Loft]".
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, islice
from operator import itemgetter
from typing import Any, NamedTuple

from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import ERROR, MISSING, NO_CHOICE, Kind, kind_of
from crawlerlab.files.tables.options import TableOptions, split_list
from crawlerlab.models.errors import InputError, listing, suggestion

SAMPLE = 100
"""How many rows, or cells of a column, a guess looks at. Reading then tests every row."""


class Heading(NamedTuple):
    text: str = ""
    question: str = ""
    """If the column is part of a grid, its question. `item` is then the rest of the heading."""
    item: str = ""
    aliases: tuple[str, ...] = ()
    """The column's cells in a header of several rows."""


@dataclass(eq=False)
class Column:
    index: int
    heading: Heading
    sample: list[str]
    """The column's first cells that are not blank."""

    @property
    def label(self) -> str:
        return self.heading.item or self.heading.text

    @property
    def title(self) -> str:
        return self.heading.text or f"column {self.index + 1}"

    @cached_property
    def plain(self) -> str:
        return words.plain(self.heading.text)

    @cached_property
    def choice(self) -> int | None:
        """k, if the heading calls it the k-th choice."""
        if words.REASON.search(self.plain) and not self.heading.question:
            return None
        return words.choice_number(self.label)

    @cached_property
    def kind(self) -> Kind | None:
        """What most of its cells are. Half is enough for numbers, so that a slip is reported."""
        if self.values == {"y", "n"}:
            return Kind.ANSWER
        kinds = Counter(map(kind_of, self.sample))
        if kinds and 2 * kinds[Kind.NUMBER] >= len(self.sample):
            return Kind.NUMBER
        return max(kinds, key=kinds.__getitem__, default=None)

    @cached_property
    def values(self) -> set[str]:
        return set(map(str.casefold, self.sample))


Columns = list[Column]


def as_word(cell: str) -> str:
    """One spelling for "Yes" and "yes", and for "1" and "1.0"."""
    return re.sub(r"(?<=[0-9])[.,]0+$", "", " ".join(cell.casefold().split()))


class _Blanks(dict[str, bool]):
    """Whether a cell means "nothing here"."""

    def __init__(self, unranked: str | None, scale: Collection[str]) -> None:
        super().__init__()
        marks = () if unranked is None else (unranked, *split_list(unranked))
        self.marks, self.scale = set(map(as_word, marks)), scale
        if both := sorted(self.marks.intersection(scale)):
            raise InputError(f"{both[0]!r} is both in --scale and in --unranked")

    def declared(self, cell: str) -> bool:
        error = ERROR.fullmatch(cell)
        return as_word(error[1] if error else cell) in self.marks

    def __missing__(self, cell: str) -> bool:
        blank = not cell or cell in MISSING or bool(NO_CHOICE.fullmatch(cell))
        blank = blank and as_word(cell) not in self.scale
        self[cell] = blank or bool(self.marks and self.declared(cell))
        return self[cell]


@dataclass
class InputTable:
    headings: list[Heading]
    rows: list[Record]
    """The rows below the header, padded to one width."""
    options: TableOptions
    header: list[Record]
    legend: str = ""
    """The text above the header."""
    notes: list[str] = field(default_factory=list)
    reserved: Columns = field(default_factory=list)
    """The columns that say who answered, or that the user gave another role."""
    ids: Columns = field(default_factory=list)
    """The columns that tell people apart, with the names first."""
    capacity_row: Record | None = None
    left_out: list[str] = field(default_factory=list)
    """The places of the answers that do not count."""
    is_strained: bool = False
    """Whether the cells speak against the reading, which only an option then holds up."""

    @cached_property
    def blank(self) -> _Blanks:
        return _Blanks(self.options.unranked, self.scale)

    @cached_property
    def scale(self) -> dict[str, int]:
        """The rank of each word of --scale."""
        if (text := self.options.scale) is None:
            return {}
        listed = list(map(as_word, split_list(text)))
        if not listed or not all(listed) or repeats(listed):
            raise InputError(f"--scale: list each word once, best first, not as in {text!r}")
        return {word: rank for rank, word in enumerate(listed, 1)}

    @property
    def scale_in_words(self) -> str:
        best, *rest = map(repr, split_list(self.options.scale or ""))
        return ", then ".join([f"{best} taken as best", *rest])

    def counts(self, column: Column) -> bool:
        """Whether the column's cells put things in order: they are numbers, or on the scale."""
        if self.scale:
            return not self.scale.keys().isdisjoint(map(as_word, column.values))
        return column.kind is Kind.NUMBER

    def under(self, **options: Any) -> "InputTable":
        return replace(self, options=replace(self.options, **options))

    @cached_property
    def columns(self) -> Columns:
        """The columns that have a heading or a cell."""
        columns = []
        for k, heading in enumerate(self.headings):
            cells = list(islice(filter(None, map(itemgetter(k), self._cells)), SAMPLE))
            said = [c for c in cells if not (self.blank[c] or (c[0] == "#" and ERROR.fullmatch(c)))]
            if cells or heading.text:
                columns.append(Column(k, heading, said))
        return columns

    @cached_property
    def _cells(self) -> list[list[str]]:
        return [row.cells for row in self.rows]

    @cached_property
    def position(self) -> dict[str, int]:
        return {row.place: k for k, row in enumerate(self.rows)}

    @cached_property
    def is_ours(self) -> bool:
        """Whether this package wrote the table, so that any name in it is only a name."""
        return any(heading.question == words.OUR_RANKS for heading in self.headings)

    @cached_property
    def is_swap(self) -> bool:
        """Whether a column has wants, so that the items beside it are owned."""
        return any(words.WANTS.fullmatch(column.plain) for column in self.columns)

    @cached_property
    def grids(self) -> list[Columns]:
        """The columns of each grid."""
        grids: dict[str, Columns] = {}
        for column in self.columns:
            if column.heading.question:
                grids.setdefault(column.heading.question, []).append(column)
        return list(grids.values())

    @cached_property
    def ungrouped(self) -> Columns:
        """The columns that belong to no grid."""
        return [column for column in self.columns if not column.heading.question]

    @cached_property
    def remaining(self) -> Columns:
        """The columns that are in no grid and are not reserved. Ask only once those are set."""
        return [column for column in self.ungrouped if column not in self.reserved]

    @cached_property
    def unexplained(self) -> Columns:
        """The remaining columns that are not plainly a time stamp, a remark or a yes or no."""
        return [
            column
            for column in self.remaining
            if column.kind not in (None, Kind.TIME, Kind.ANSWER)
            and not words.sounds_other(column.plain)
        ]

    @property
    def place(self) -> str:
        return (self.header or self.rows)[0].place

    def cells(self, column: Column) -> list[str]:
        return list(map(itemgetter(column.index), self._cells))

    def sample(self, columns: Columns, size: int = SAMPLE) -> list[list[str]]:
        """Some rows from all over the table, without their blanks."""
        step, blank, at = len(self.rows) // size + 1, self.blank, [c.index for c in columns]
        return [[row[k] for k in at if not blank[row[k]]] for row in self._cells[::step]]

    def find(self, option: str, text: str, numbers_are_headings: bool = False) -> Columns:
        """The columns that an option names, by heading, question, position or range."""
        known: dict[str, Columns] = {}
        for column in self.columns:
            text_, question, item, aliases = column.heading
            for name in {name.casefold() for name in (text_, question, item, *aliases) if name}:
                known.setdefault(name, []).append(column)
        whole = " ".join(text.split())
        parts = [whole] if whole.casefold() in known else split_list(whole)
        by_heading = numbers_are_headings and all(part.casefold() in known for part in parts)
        found: Columns = []
        for part in parts:
            if not by_heading and (span := self._span(part)):
                found += span
            elif part.casefold() in known:
                found += known[part.casefold()]
            else:
                titles = [column.title for column in self.columns]
                raise InputError(
                    f"{option}: there is no column {part!r}{suggestion(part, titles)}; give a "
                    f"position from 1 to {len(self.headings)}, or one of {spell(self.columns, 8)}"
                )
        if not found or len(set(found)) < len(found):
            raise InputError(f"{option}: name each column once, not as in {text!r}")
        return found

    def _span(self, part: str) -> Columns:
        span = re.fullmatch(r"([0-9]{1,9})(?: ?(?:-|\.\.) ?([0-9]{1,9}))?", part)
        ends = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if min(ends) < 1 or max(ends) > len(self.headings):
            return []
        inside = [c for c in self.columns if min(ends) <= c.index + 1 <= max(ends)]
        return inside if ends[0] <= ends[1] else inside[::-1]

    def refer(self, columns: Columns) -> str:
        """What to pass to an option to name the columns."""
        text = columns[0].heading.text
        alone = sum(column.heading.text.casefold() == text.casefold() for column in self.columns)
        if len(columns) == alone == 1 and re.fullmatch(r"[^\W\d][\w ]{0,30}", text):
            return text
        runs = groupby(enumerate(columns), lambda pair: pair[1].index - pair[0])
        spans = [[column.index + 1 for _, column in run] for _, run in runs]
        # Where a heading is a number too, only a range is sure to mean a position.
        numeric = len(columns) > 1 and any(column.label.isdigit() for column in self.columns)
        return ",".join(f"{s[0]}-{s[-1]}" if numeric or s[1:] else str(s[0]) for s in spans)


def spell(columns: Iterable[Column], most: int = 4) -> str:
    return listing((repr(c.heading.text) if c.heading.text else c.title for c in columns), most)


def repeats(cells: Sequence[str]) -> bool:
    return len(set(map(str.casefold, cells))) < len(cells)
