"""Documents as text for a terminal. Nothing is cut: wide tables wrap or continue below."""

from collections.abc import Iterable, Iterator
from io import StringIO
from textwrap import wrap

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from crawlerlab.reports.document import (
    Block,
    Command,
    Figure,
    Heading,
    Notice,
    Paragraph,
    Table,
    column_groups,
    visible,
)

_GAP = 2
_NARROWEST = 20


def _cells(table: Table) -> list[list[str]]:
    rows = [[visible(cell) for cell in row] for row in (table.header, *table.rows)]
    for row, column in table.marked:
        rows[row + 1][column] = f"*{rows[row + 1][column]}*"
    return rows


def _folded(row: list[str], width: int) -> list[list[str]]:
    """A row whose first cell continues on further lines."""
    first, *more = wrap(row[0], width, subsequent_indent="  ", break_on_hyphens=False) or [""]
    return [[first, *row[1:]], *([line, *[""] * (len(row) - 1)] for line in more)]


def _table_lines(table: Table, room: int) -> Iterator[str]:
    # Rich's own tables measure every cell many times over, which is too slow at 1,000 columns.
    rows = _cells(table)
    widths = [max(map(cell_len, column)) for column in zip(*rows)]
    spare = room - sum(widths[1:]) - _GAP * (len(widths) - 1)
    if _NARROWEST <= spare < widths[0]:
        rows = [line for row in rows for line in _folded(row, spare)]
        widths[0] = max(cell_len(row[0]) for row in rows)
    rows.insert(1, ["-" * min(width, room) for width in widths])
    for number, panel in enumerate(column_groups(widths, room, _GAP)):
        if number:
            yield ""
        for row in rows:
            padded = (row[k] + " " * (widths[k] - cell_len(row[k])) for k in panel)
            yield (" " * _GAP).join(padded).rstrip()


def show(blocks: Iterable[Block], console: Console) -> None:
    previous: Block | None = None
    for block in blocks:
        if isinstance(block, Figure):
            continue
        if previous and not (isinstance(block, Paragraph) and not isinstance(previous, Table)):
            console.print()
        if isinstance(block, Table):
            # A cell wider than the screen is left for the terminal itself to fold.
            console.print(Text("\n".join(_table_lines(block, console.width))), soft_wrap=True)
        else:
            text = Text(
                visible(block.text), style="bold" if isinstance(block, Heading | Notice) else ""
            )
            console.print(text, soft_wrap=isinstance(block, Command) or not console.is_terminal)
        previous = block


def as_text(blocks: Iterable[Block]) -> str:
    out = StringIO()
    show(blocks, Console(file=out, width=120, force_jupyter=False, force_terminal=False))
    return out.getvalue().rstrip("\n")
