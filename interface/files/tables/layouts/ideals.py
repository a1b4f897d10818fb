"""One column, holding each agent's ideal point on a line: nearer objects are better."""

import re
from collections.abc import Iterator

from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind, one_line
from crawlerlab.files.tables.layouts.base import Answer, Evidence, Layout, Rankings
from crawlerlab.files.tables.options import Doubt
from crawlerlab.files.tables.positions import NUMBERS, point_in
from crawlerlab.files.tables.table import Column, Columns, InputTable, spell

_WANTED = re.compile(r"\b(?:prefer\w*|want\w*|like|favou?rite|best|desired?|wunsch\w*|souhait\w*)")


def _on_a_line(column: Column) -> bool:
    """Whether most cells are points of one kind. Reading reports the others."""
    points = [point[:2] for point in map(point_in, column.sample[:20]) if point]
    return 2 * len(points) > len(column.sample[:20]) and len({w for _, w in points} - {""}) < 2


def owning(table: InputTable) -> Columns:
    """The columns that may say where on the line each agent is now."""
    return [c for c in table.ungrouped if words.sounds_owned(c.plain) and _on_a_line(c)]


def _is_measured(column: Column) -> bool:
    """Whether being near means something. Room 12 need not be like room 13."""
    point = next(filter(None, map(point_in, column.sample)))
    said = f"{column.plain} {point.words}".replace("slot", "")
    return point.unit != NUMBERS or not words.THINGS.search(said)


def groups(table: InputTable) -> Iterator[Columns]:
    free = [c for c in table.remaining if not words.REASON.search(c.plain)]
    free = [c for c in free if words.IDEAL.search(c.plain) or not words.sounds_owned(c.plain)]
    said = [c for c in free if words.IDEAL.search(c.plain)]
    wanted = [c for c in free if _WANTED.search(c.plain)]
    rest = table.unexplained if table.options.layout or len(table.unexplained) == 1 else []
    dated = [c for c in free if c.kind is Kind.TIME and not words.sounds_other(c.plain)]
    yield from ([c] for c in (said or wanted or rest or dated[-1:])[:10])


def weigh(table: InputTable, columns: Columns) -> Evidence | None:
    column = columns[0]
    if len(columns) > 1 or table.is_ours or not column.sample:
        return None
    said = words.IDEAL.search(column.plain)
    if table.options.layout:
        return Evidence.STATED if said else Evidence.SHOWN if _on_a_line(column) else Evidence.WEAK
    if column.choice or not _on_a_line(column):
        return None
    if not said and not (owning(table) and _is_measured(column)):
        return None
    # Beside other numbers, "Ideal Homes" is one more object with its ranks.
    others = [c for c in table.unexplained if c is not column and c.kind is column.kind]
    return None if others and not (said and owning(table)) else Evidence.HINTED


def read(table: InputTable, columns: Columns) -> Rankings:
    column = columns[0]
    if len(columns) > 1:
        raise Doubt(f"--layout ideals takes one column, not {spell(columns)}")
    if not table.options.layout and not (words.IDEAL.search(column.plain) and _is_measured(column)):
        raise Doubt(
            f"{spell(columns)} may hold ideals, where a nearer object is better than a farther "
            "one, or first choices, where no other object will do",
            {"layout": "ideals"},
            {"layout": "orders"},
        )
    cells = zip(table.rows, map(one_line, table.cells(column)))
    return Rankings(
        [Answer(row, [] if table.blank[cell] else [cell]) for row, cell in cells],
        f"as ideals in {spell(columns)}, with the nearest object taken as best",
        {column: "ideals"},
        are_ideals=True,
    )


LAYOUT = Layout(groups, weigh, read)
