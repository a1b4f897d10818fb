"""A column for each object, holding a word such as "Yes" or "If need be", or a tick."""

from collections import Counter
from collections.abc import Iterator

from crawlerlab.files.draft import in_order
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind
from crawlerlab.files.tables.layouts import object_columns
from crawlerlab.files.tables.layouts.base import Answer, Evidence, Layout, Rankings
from crawlerlab.files.tables.layouts.choice_columns import linked
from crawlerlab.files.tables.options import Doubt, Remedy, joined
from crawlerlab.files.tables.table import Columns, InputTable, as_word, repeats, spell
from crawlerlab.models.errors import listing

LONGEST = 7
"""The most words that a scale is taken to have, unless the user lists them."""


def _cells(table: InputTable, columns: Columns) -> Counter[str]:
    return Counter(cell for row in table.sample(columns) for cell in row)


def groups(table: InputTable) -> Iterator[Columns]:
    yield from table.grids
    # "Do you smoke?" is no object, unless all the headings are questions.
    free = [c for c in table.remaining if c.label and not words.sounds_other(c.plain)]
    free = [c for c in free if not c.title.endswith("?")] or free
    filled = [c for c in free if c.kind not in (None, Kind.TIME, Kind.EMAIL)]
    for pool in filter(None, [pool for pool in linked(filled) if len(pool) > 1] or [filled]):
        if table.scale and any(map(table.counts, pool)):
            pool = [c for c in free if c in pool or table.counts(c)]
        # A column among the others may have a word of its own, or be empty.
        ends = free.index(pool[0]), free.index(pool[-1])
        yield [c for k, c in enumerate(free) if ends[0] <= k <= ends[1] or not c.sample]


def _are_ticks(table: InputTable, columns: Columns) -> bool:
    """Whether the table's only numbers are 1 and 0. In two columns, those might be ranks."""
    others = (c for c in table.unexplained if c.kind is Kind.NUMBER and c not in columns)
    ticks = set(map(as_word, _cells(table, columns))) == {"0", "1"}
    return ticks and len(columns) > 2 and not any(others)


def judge(table: InputTable, columns: Columns) -> bool:
    """Whether the cells are a few words that judge objects, and so name none."""
    cells, rows = set(map(as_word, _cells(table, columns))), table.sample(columns)
    if not 0 < len(cells) <= LONGEST or any(c.kind is Kind.NUMBER for c in columns):
        return False
    known = [c for c in cells if any(p.fullmatch(c) for p in (*words.POLL, words.GRADE))]
    # "x" and "y" are also what textbooks call objects.
    sure = 2 * len(known) > len(cells) and not {"x", "y"} <= cells
    return sure or 2 * sum(map(repeats, rows)) > len(rows) > 1


def weigh(table: InputTable, columns: Columns) -> Evidence | None:
    if table.is_ours or not table.header:
        return None
    if table.scale:
        if not any(map(table.counts, columns)):
            return None
        return Evidence.SHOWN if len(columns) > 1 else Evidence.WEAK
    found = len(columns) > 1 and (_are_ticks(table, columns) or judge(table, columns))
    return Evidence.HINTED if found else None


def _usual_scale(cells: list[str]) -> list[Remedy]:
    """The options for a poll in which every word means yes, perhaps or no."""
    yes, perhaps, no = ([c for c in cells if each.fullmatch(as_word(c))] for each in words.POLL)
    if len(yes) != 1 or len(perhaps) > 1 or len(yes + perhaps + no) < len(cells):
        return []
    return [{"scale": joined(yes + perhaps)} | ({"unranked": joined(no)} if no else {})]


def read(table: InputTable, columns: Columns) -> Rankings:
    if not table.scale and _are_ticks(table, columns):
        table = table.under(scale="1", unranked="0")
    if not table.scale:
        cells = list({as_word(cell): cell for cell in _cells(table, columns)}.values())
        raise Doubt(
            f"{spell(columns, 3)} hold words that judge objects: {listing(map(repr, cells))}. "
            "--scale lists the acceptable words, best first, and --unranked the others",
            *_usual_scale(cells),
        )
    objects = object_columns.objects_of(table, columns)
    rows = object_columns.entries_by_row(table, columns, objects)
    return Rankings(
        [Answer(record, in_order(entries)) for record, entries in rows],
        f"as judgements of {listing(objects, 4)}, with {table.scale_in_words}",
        {column: f"judgements of {name}" for column, name in zip(columns, objects)},
        objects,
    )


LAYOUT = Layout(groups, weigh, read)
