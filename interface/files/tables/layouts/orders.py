"""A column for each choice, holding an object: first choice, second choice, and so on."""

import re
from collections import Counter
from collections.abc import Iterator

from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind, shape_of
from crawlerlab.files.tables.layouts import scale
from crawlerlab.files.tables.layouts.base import Evidence, Layout, Rankings
from crawlerlab.files.tables.layouts.choice_columns import non_choices, sharing_cells
from crawlerlab.files.tables.layouts.numbers import fit
from crawlerlab.files.tables.layouts.object_names import answers_from
from crawlerlab.files.tables.options import Doubt
from crawlerlab.files.tables.table import SAMPLE, Column, Columns, InputTable, repeats, spell


def numbered(columns: Columns) -> bool:
    """Whether the headings number the choices. They must count up: an object may be "First"."""
    numbers = sorted(column.choice for column in columns if column.choice is not None)
    return any(numbers == list(range(first, first + len(columns))) for first in (0, 1))


def _says_choice(column: Column) -> bool:
    return bool(words.SOUNDS_LIKE_A_CHOICE.search(words.plain(column.label)))


def may_be_choices(table: InputTable, columns: Columns) -> bool:
    """Whether numbers in these columns might be objects, not ranks."""
    labels = [column.label for column in columns]
    if words.ASKS_FOR_SCORES.search(words.plain(columns[0].heading.question)):
        return False
    # Under "Option 2" and "Option 1", numbers that are no ranks are objects.
    mixed = not any(map(str.isdigit, labels)) and not fit(table.sample(columns))
    if mixed and words.may_count_choices(sorted(labels, key=lambda label: (len(label), label))):
        return True
    return not table.header or words.may_count_choices(labels) or any(map(_says_choice, columns))


def _is_series(columns: Columns) -> bool:
    """Whether the headings differ only in a number, or go on without a heading."""
    headed = [column for column in columns if column.label]
    if len(headed) < len(columns):
        return headed == columns[:1]
    return len({words.stem(column.label) for column in columns}) == 1


def _families(table: InputTable) -> Iterator[Columns]:
    """Columns whose headings go together."""
    remaining = table.remaining
    if numbered(choices := [column for column in remaining if column.choice is not None]):
        yield choices
    series: dict[str, Columns] = {}
    for column in remaining:
        if column.label and not words.REASON.search(column.plain):
            series.setdefault(words.stem(column.label), []).append(column)
    yield from (each for each in series.values() if not numbered(choices) or each[0] not in choices)
    if not choices:
        yield [c for c in remaining if _says_choice(c) and not words.ATTRIBUTE.fullmatch(c.plain)]
    unheaded = [column for column in remaining if not column.label]
    if unheaded and (at := remaining.index(unheaded[0])) and not remaining[at - 1].choice:
        yield [remaining[at - 1], *unheaded]


def groups(table: InputTable) -> Iterator[Columns]:
    if not table.header:
        # A time stamp is no choice, unless the objects are times too.
        odd = non_choices(table.remaining)
        yield [c for c in table.remaining if not (c in odd and c.kind in (Kind.TIME, Kind.EMAIL))]
        return
    found = [*table.grids, *(columns for columns in _families(table) if len(columns) > 1)]
    yield from found
    taken = {column for columns in found if weigh(table, columns) for column in columns}
    yield from (pool for pool in sharing_cells(table) if taken.isdisjoint(pool))


def _headings_allow(table: InputTable, columns: Columns) -> bool:
    if not table.header or _is_series(columns) or all(map(_says_choice, columns)):
        return True
    if columns[0].heading.question or any(map(repeats, table.sample(columns))):
        return False
    ends = {column.plain[-4:] for column in columns}, {column.plain[:4] for column in columns}
    related = min(map(len, ends)) == 1 and not words.THINGS.search(columns[0].plain)
    pool = set[str]().union(*(column.values for column in columns))
    shared = 2 * len(pool) <= sum(len(column.values) for column in columns)
    return related or columns[0].choice == 1 or (shared and len(pool) > scale.LONGEST)


def _has_gaps(table: InputTable, columns: Columns) -> bool:
    """Whether a blank comes before an entry, as it may among ranks but not among choices."""
    blanks = ([not row.cells[c.index] for c in columns] for row in table.rows[:SAMPLE])
    return any(row != sorted(row) for row in blanks)


def weigh(table: InputTable, columns: Columns) -> Evidence | None:
    if table.is_ours or len(columns) < 2:
        return None
    if numbered(columns):
        return Evidence.STATED
    filled = [column for column in columns if column.sample]
    if not filled:
        return None
    numeric = 2 * sum(column.kind is Kind.NUMBER for column in filled) > len(filled)
    if numeric and not may_be_choices(table, columns) and not table.options.layout:
        return None
    rows = table.sample(columns)
    clean = sum(map(repeats, rows)) < (1 if numeric else len(rows) / 2)
    clean &= not (numeric and _has_gaps(table, columns))
    if clean and _headings_allow(table, columns) and not scale.judge(table, columns):
        return Evidence.WEAK if non_choices(columns) else Evidence.SHOWN
    return Evidence.WEAK


def _require_all_choices(table: InputTable, columns: Columns) -> None:
    pool = set[str]().union(*(column.values for column in columns))
    kinds, chosen = {column.kind for column in columns}, set(columns)

    def one_more(column: Column) -> bool:
        if column in chosen or words.REASON.search(column.plain) or column.kind is Kind.ANSWER:
            return False
        if words.ENDOWMENT_QUESTION.search(column.plain) or column.kind not in kinds:
            return False
        shared = not pool.isdisjoint(column.values)
        placed = column.choice or words.PLACED.match(column.plain)
        return bool((placed or _says_choice(column)) and (shared or len(table.rows) < 3))

    if more := list(filter(one_more, table.remaining)):
        raise Doubt(
            f"{table.place}: {spell(more)} looks like one more choice, but has no place among "
            f"{spell(columns)}",
            {"ranking_columns": table.refer(sorted(columns + more, key=lambda c: c.index))},
            {"ranking_columns": table.refer(columns)},
        )


def _require_only_choices(table: InputTable, columns: Columns) -> None:
    if (odd := non_choices(columns)) and len(odd) < len(columns):
        raise Doubt(
            f"{spell(odd)} has cells such as {odd[0].sample[0][:40]!r}, which are unlike the "
            "objects in the other columns. If it is a choice, name all the columns "
            f"({table.refer(columns)})",
            {"ranking_columns": table.refer([column for column in columns if column not in odd])},
        )


def _require_objects(table: InputTable, columns: Columns) -> None:
    """Refuse cells that may be something else than objects' names."""
    rows = table.sample(columns)
    worded = not all(column.kind in (Kind.NUMBER, None) for column in columns)
    doubled = len(rows) > 1 and 2 * sum(map(repeats, rows)) > len(rows) and worded
    doubled |= scale.judge(table, columns)
    if doubled or not _headings_allow(table, columns):
        cell = next(cell for column in columns for cell in column.sample)
        digits = ([" ".join(re.findall("[0-9]+", each)) for each in row] for row in rows)
        counted = [{"layout": "ranks"}] if fit(digits) else []
        raise Doubt(
            f"the headings {spell(columns, 3)} do not number choices (1st, 2nd, ...), and cells "
            f"such as {cell[:40]!r} are not ranks. If they judge objects, list them in --scale",
            *counted,
            *([] if doubled else [{"layout": "orders"}]),
        )
    wanted = Counter(cell.casefold() for row in rows for cell in set(row))
    alike = len({shape_of(cell) for cell in wanted}) == 1
    if len(rows) > 2 and max(wanted.values(), default=2) == 1 and not alike:
        raise Doubt(
            f"no two agents list the same object in {spell(columns)}, so these may not be choices",
            {"ranking_columns": table.refer(columns)},
        )


def _by_number(columns: Columns) -> Columns:
    """The columns by the numbers in their headings. A tool may have sorted them c1, c10, c2."""
    if numbered(columns):
        return sorted(columns, key=lambda column: column.choice or 0)
    digits = {c: list(map(int, re.findall("[0-9]{1,9}", c.label))) for c in columns}
    if all(digits.values()) and _is_series(columns):
        return sorted(columns, key=digits.__getitem__)
    return columns


def _require_best_first(table: InputTable, columns: Columns) -> None:
    first = columns[0]
    asked = words.WORST_FIRST.search(words.plain(first.heading.question))
    if asked or words.WORST.match(words.plain(first.label)):
        raise Doubt(
            f"{first.title[:90]!r} may ask for the worst first",
            {"ranking_columns": table.refer(columns[::-1])},
            *([{"ranking_columns": table.refer(columns)}] if asked else []),
        )


def read(table: InputTable, columns: Columns) -> Rankings:
    options = table.options
    if options.ranking_columns is None:
        stated, columns = numbered(columns), _by_number(columns)
        if not stated:
            _require_only_choices(table, columns)
        _require_all_choices(table, columns)
        _require_best_first(table, columns)
        if options.layout is None and not stated:
            _require_objects(table, columns)
    at = [column.index for column in columns]
    lists = [list(map(record.cells.__getitem__, at)) for record in table.rows]
    return Rankings(
        answers_from(table, lists),
        f"as objects in order of choice, from {spell(columns[:1])} (best) to {spell(columns[-1:])}",
        {column: f"choice {k}" for k, column in enumerate(columns, 1)},
    )


LAYOUT = Layout(groups, weigh, read)
