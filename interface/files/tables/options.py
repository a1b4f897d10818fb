"""The options that overrule the guesses about a table, and the doubts that they settle."""

import csv
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from io import StringIO
from typing import Any

from crawlerlab.models.errors import InputError, lookup

NONE = "none"
"""What an option takes in place of a column, to say that the table has none."""

Remedy = Mapping[str, Any]
"""Some fields of `TableOptions`, with new values."""


@dataclass(frozen=True)
class TableOptions:
    layout: str | None = None
    agent_column: str | None = None
    ranking_columns: str | None = None
    endowment_column: str | None = None
    header_rows: int | None = None
    transpose: bool | None = None
    unranked: str | None = None
    duplicates: str | None = None
    scale: str | None = None
    positions: str | None = None

    def __post_init__(self) -> None:
        rows = self.header_rows
        if rows is not None and (type(rows) is not int or rows < 0):
            raise InputError(f"--header-rows: expected a whole number from 0, not {rows!r}")
        if self.duplicates is not None:
            lookup("--duplicates", self.duplicates, dict.fromkeys(("first", "last")))

    def with_implied_layout(self) -> "TableOptions":
        if self.positions is not None:
            if self.layout not in (None, "ideals") or self.scale is not None:
                raise InputError("--positions is only for a table of ideals")
            return replace(self, layout="ideals")
        if self.scale is None or self.layout == "long":
            return self
        if self.layout not in (None, "ranks", "scores", "scale"):
            raise InputError(f"--scale is for a grid of words, not for --layout {self.layout}")
        return replace(self, layout="scale")

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


class Guess(dict[str, Any]):
    """A remedy that nothing in the table speaks for. It explains no column that it leaves out."""


class Doubt(InputError):
    """A table that cannot be read as it stands, with changes of options that might help."""

    def __init__(self, cause: str, *remedies: Remedy, places: Sequence[str] = ()) -> None:
        """`places` are the rows that the doubt is about, if the cause does not begin with one."""
        super().__init__(cause)
        self.remedies, self.places = remedies, places or re.findall(r"^\w+ [0-9]+", cause)


def split_list(text: str) -> list[str]:
    """Parts separated by commas; one that holds a comma is in double quotes."""
    parts = next(csv.reader([" ".join(text.split())[:100_000]], skipinitialspace=True))
    return [part.strip() for part in parts]


def joined(parts: Iterable[object]) -> str:
    """The text that `split_list` takes apart."""
    line = StringIO()
    csv.writer(line, lineterminator="").writerow(parts)
    return line.getvalue()


def flag(name: str) -> str:
    """An option's name on the command line."""
    return "-n" if name == "n" else f"--{name.replace('_', '-')}"


def as_flags(remedy: Remedy) -> str:
    return " ".join(
        flag(name) if value is True else f"{flag(name)} {shlex.quote(str(value))}"
        for name, value in remedy.items()
    )


def as_keywords(remedy: Remedy) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in remedy.items())
