"""Numbers that order objects: whether they count as ranks do, and which way they run."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import groupby
from operator import itemgetter

from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import number_in
from crawlerlab.files.tables.options import Doubt, Remedy, joined, split_list
from crawlerlab.files.tables.table import InputTable, as_word
from crawlerlab.models.errors import listing

EITHER_WAY: tuple[Remedy, ...] = ({"layout": "scores"}, {"layout": "ranks"})


class Fit(IntEnum):
    """Whether numbers count as ranks do: not at all, with ties as in 1 1 3, or as in 1 2 3."""

    NONE = 0
    TIES = 1
    STRICT = 2


def _first_non_rank(numbers: list[float]) -> float | None:
    """The first of some sorted numbers that is no rank."""
    above = 0
    for levels, (rank, level) in enumerate(groupby(numbers), 1):
        above += len(list(level))
        # After a tie, people count on in several ways: 1 1 2, 1 1 3, 2 2 3 or 1.5 1.5 3.
        if not levels <= rank <= above or rank % 0.5:
            return rank
    return None


def _counts_from_one(numbers: list[float]) -> bool:
    return numbers == list(range(1, len(numbers) + 1))


def row_fit(cells: Sequence[str]) -> Fit:
    numbers = sorted([number for number in map(number_in, cells) if number is not None])
    if len(numbers) < len(cells):
        return Fit.NONE
    if _counts_from_one(numbers):
        return Fit.STRICT
    return Fit.TIES if _first_non_rank(numbers) is None else Fit.NONE


def fit(rows: Iterable[Sequence[str]]) -> Fit:
    worst = Fit.STRICT
    for row in rows:
        if (worst := min(worst, row_fit(row))) is Fit.NONE:
            break
    return worst


class Numbers(dict[str, float | None]):
    """The number in each cell, or None for a blank. Any other cell raises a KeyError."""

    def __init__(self, table: InputTable) -> None:
        super().__init__()
        self.table, self.told = table, table.options.layout in ("ranks", "scores")

    def __missing__(self, cell: str) -> float | None:
        if self.table.blank[cell]:
            return self.setdefault(cell, None)
        if self.table.scale:
            if (rank := self.table.scale.get(as_word(cell))) is None:
                raise KeyError(cell)
            return self.setdefault(cell, rank)
        number = number_in(cell)
        if number is None and self.told and len(digits := re.findall("[0-9]{1,9}", cell)) == 1:
            number = int(digits[0])
            self.table.is_strained |= cell.isalnum() and cell[0].isalpha()  # P07 is a name.
        if number is None or (not self.told and _says_higher_is_better(cell, number)):
            raise KeyError(cell)
        return self.setdefault(cell, number)

    def doubt(self, place: str, cell: str) -> Doubt:
        if self.table.scale:
            marks = [*split_list(self.table.options.unranked or ""), cell]
            cause = f"{place}: {cell[:40]!r} is neither in --scale nor in --unranked"
            return Doubt(cause, {"unranked": joined(marks)})
        what = "score" if self.table.options.layout == "scores" else "rank"
        if number_in(cell) is not None:
            return Doubt(f"{place}: {cell[:40]!r} is not a {what}, but a score", EITHER_WAY[0])
        remedies = EITHER_WAY if re.search("[0-9]", cell) else ({"unranked": cell},)
        return Doubt(f"{place}: {cell[:40]!r} is not a {what}", *remedies)


def _says_higher_is_better(cell: str, number: float) -> bool:
    """Whether the cell is a score, as "3 (best)", "1 - worst" and "4 stars" are."""
    label = re.sub(r"^[#0-9., (=:–-]+", "", cell)
    if not label or words.choice_number(cell):
        return False
    return bool(words.ASKS_FOR_SCORES.search(label)) or words.says_reversed(number, label)


def _ways_to_count(numbers: list[float], odd: float) -> Iterator[Remedy]:
    if odd <= 0 or re.fullmatch(r"9+", f"{odd:g}"):
        yield {"unranked": f"{odd:g}"}
    yield {"layout": "scores"}
    if odd > 0 or numbers.count(odd) == 1:
        yield {"layout": "ranks"}


def require_ranks(entries: list[tuple[float, str]], place: str, *remedies: Remedy) -> None:
    """Refuse sorted numbers that do not count 1, 2, 3, since they might mean anything."""
    numbers = list(map(itemgetter(0), entries))
    if not _counts_from_one(numbers) and (odd := _first_non_rank(numbers)) is not None:
        items = listing((item for number, item in entries if number == odd), 4)
        raise Doubt(
            f"{place}: the ranks do not count 1, 2, 3, ...: {items} has {odd:g}",
            *remedies * (odd > 0),
            *_ways_to_count(numbers, odd),
            *remedies,
        )


def require_one_is_best(table: InputTable, question: str) -> None:
    """Refuse to take numbers for ranks where the text around them speaks of scores."""
    for text in filter(None, (question, table.legend)):
        if (confirmed := words.one_is_best(text)) is True:
            return
        if confirmed is False:
            raise Doubt(f"{text[:90]!r} says that higher numbers are better", EITHER_WAY[0])
        if words.LEGEND.search(text):
            raise Doubt(f"{text[:90]!r} may mean that higher numbers are better", *EITHER_WAY)
        if words.ASKS_FOR_SCORES.search(words.plain(text)):
            raise Doubt(
                f"{text[:90]!r} asks for scores, where higher is usually better", *EITHER_WAY
            )
