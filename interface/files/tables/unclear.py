"""The refusal of a table whose meaning is unclear. A terminal can ask its questions instead."""

from collections.abc import Sequence
from typing import NamedTuple

from crawlerlab.files.tables.cells import one_line
from crawlerlab.files.tables.options import Remedy, as_flags
from crawlerlab.models.errors import InputError

_MOST_COLUMNS = 30

LAYOUT_MEANINGS = {
    "orders": "objects, with a column for each choice",
    "lists": "a whole ranking in one cell",
    "ranks": "a column for each object, where 1 is best",
    "scores": "a column for each object, where higher is better",
    "scale": "a column for each object, with words such as Yes",
    "long": "a row for each person and object",
    "ideals": "a point on a line, where nearer is better",
}


class Offer(NamedTuple):
    """Options that give a reading of the whole table, and that reading in words."""

    remedy: Remedy
    text: str


def _short(text: str) -> str:
    return one_line(text) if len(text) <= 30 else f"{one_line(text)[:27]}..."


class Unclear(InputError):
    def __init__(
        self,
        cause: str,
        offers: Sequence[Offer] = (),
        columns: Sequence[tuple[int, str, Sequence[str]]] = (),
        are_all: bool = False,
    ) -> None:
        """A column has a position, a heading and its first cells. `are_all` is about the offers."""
        self.cause, self.offers = cause, offers
        lines = [
            f"  {position:>2}  {_short(heading) or '(no heading)'}: "
            + " | ".join(_short(cell) or "(blank)" for cell in cells)
            for position, heading, cells in columns[:_MOST_COLUMNS]
        ]
        lines += [f"  and {len(columns) - len(lines)} more"] * (len(columns) > len(lines))
        self.columns = "\n".join(["The columns, with their first cells:", *lines])
        ways = ", or ".join(f"{as_flags(remedy)} ({text})" for remedy, text in offers)
        cause += f". Pass {ways}." if ways else "." * bool(columns)
        if columns and not are_all:
            cause += (
                f"{' It may also be meant in another way.' * bool(ways)}\n{self.columns}\n"
                "Fill in the options that apply: --agent-column COLUMN --ranking-columns COLUMNS "
                f"--layout {'|'.join(LAYOUT_MEANINGS)}. In a terminal, `crawlerlab read` asks for "
                "them."
            )
        super().__init__(cause)
