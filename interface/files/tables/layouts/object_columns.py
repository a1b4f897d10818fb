"""A column of numbers for each object, as in the layouts of ranks and of scores."""

from collections import Counter
from collections.abc import Iterator

from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.capacities import names_capacity
from crawlerlab.files.tables.cells import Kind, number_in
from crawlerlab.files.tables.layouts.numbers import Fit, Numbers, fit
from crawlerlab.files.tables.options import Doubt
from crawlerlab.files.tables.table import Column, Columns, InputTable, repeats, spell

_MOST_STRAYS = 3
_NARROW = 30


def comment_columns(table: InputTable) -> Columns:
    """Moodle's columns of comments, such as "Attic - Text", if several objects have one."""
    headings = {c.heading.text for c in table.remaining if c.kind is Kind.NUMBER} - {""}
    parts = {column: column.heading.text.rpartition("- ") for column in table.remaining}
    ends = {c: end for c, (start, _, end) in parts.items() if start.strip() in headings}
    worded = Counter(end for column, end in ends.items() if column.kind is not Kind.NUMBER)
    return list(ends) if max(worded.values(), default=0) > 1 else []


def _numbers(columns: Columns) -> list[float]:
    return [number for c in columns for cell in c.sample if (number := number_in(cell)) is not None]


def _without_strays(table: InputTable, columns: Columns) -> Columns:
    """Leave out columns such as "Year", whose heading and cells are both unlike an object's."""
    suspects = [column for column in columns if words.sounds_other(column.plain)]
    rest = [column for column in columns if column not in suspects]
    if not suspects or not rest:
        return [] if any(words.ATTRIBUTE.fullmatch(c.plain) for c in suspects) else columns
    ceiling = max([len(columns), *_numbers(rest)])
    inside = [column for column in suspects if 0 < max(_numbers([column]), default=0) <= ceiling]
    within = [column for column in columns if column in inside or column not in suspects]
    whole, trimmed = fit(table.sample(within)), fit(table.sample(rest))
    facts = all(words.ATTRIBUTE.fullmatch(column.plain) for column in inside)
    owning = all(words.asks_what_is_owned(column.plain) for column in inside)
    if trimmed == whole:
        return rest if owning or (facts and whole != Fit.STRICT) else within
    return rest if trimmed > whole else within


def _has_a_mark(column: Column, most: int) -> bool:
    """Whether the column holds ranks, though most agents wrote a mark such as "x" there."""
    marks = {cell for cell in column.values if number_in(cell) is None}
    return len(marks) == 1 and 0 < max(_numbers([column]), default=0) <= most


def number_groups(table: InputTable) -> Iterator[Columns]:
    yield from table.grids
    apart = set(comment_columns(table))
    remaining = [column for column in table.remaining if column not in apart]
    if table.header:
        remaining = [column for column in remaining if column.heading.text]
    # An empty column among or beside the others is an object that nobody ranks.
    runs: list[Columns] = [[]]
    for column in remaining:
        if column.kind in (Kind.NUMBER, None) or _has_a_mark(column, len(remaining)):
            runs[-1].append(column)
        else:
            runs.append([])
    numeric = [column for run in runs if any(c.sample for c in run) for column in run]
    if columns := _without_strays(table, numeric or (remaining if len(runs) == 1 else [])):
        yield columns


def holds_numbers(columns: Columns) -> bool:
    filled = [column for column in columns if column.sample]
    return 2 * sum(column.kind is Kind.NUMBER for column in filled) >= len(filled)


def _with_a_few_left_out(columns: Columns) -> Iterator[Columns]:
    size = len(columns)
    if size <= _NARROW:
        yield from (columns[:k] + columns[k + 1 :] for k in range(1, size - 1))
    for strays in range(1, _MOST_STRAYS + 1):
        yield from (columns[k : size - strays + k] for k in range(strays, -1, -1) if strays < size)


def likely_objects(table: InputTable, columns: Columns) -> Columns | None:
    """Fewer columns that hold strict ranks, if the others look like answers to something else."""
    if columns[0].heading.question:
        return None
    whole = fit(table.sample(columns))
    suspects = [c for c in columns if words.sounds_other(c.plain) or names_capacity(c.title)]
    rest = [column for column in columns if column not in suspects]
    # "Time lab" is an object if the ranks need it, but "Year" may be 4 beside three rooms.
    doubted = whole < Fit.STRICT or any(words.ATTRIBUTE.fullmatch(c.plain) for c in suspects)
    if suspects and doubted and len(rest) > 1 and fit(table.sample(rest)) >= whole:
        return rest
    if whole is Fit.STRICT or len(table.rows) < 2:
        return None
    for core in _with_a_few_left_out(columns):
        if len(core) > 1 and fit(table.sample(core, 2)) is Fit.STRICT:
            rows = table.sample(core)
            if any(len(row) > 1 for row in rows) and fit(rows) is Fit.STRICT:
                return core
    if table.options.layout == "scores" and len(table.rows) > 2 and len(columns) > 2:
        return next(
            (c for c in (columns[1:], columns[:-1]) if _stands_apart(table, c, columns)), None
        )
    return None


def _stands_apart(table: InputTable, core: Columns, columns: Columns) -> bool:
    """Whether the one other column is on a scale of its own, or makes all the ties."""
    own, others = _numbers([c for c in columns if c not in core]), _numbers(core)
    if not own or not others:
        return False
    tied = sum(map(repeats, table.sample(columns))) > 1
    beyond = max(own) < min(others) or min(own) > max(others)
    return beyond or (tied and not any(map(repeats, table.sample(core))))


def require_no_strays(table: InputTable, columns: Columns) -> None:
    core = likely_objects(table, columns)
    if core and table.options.ranking_columns is None:
        strays = [column for column in columns if column not in core]
        raise Doubt(
            f"{table.place}: {spell(strays)} may not be an object, since the other columns hold "
            f"a ranking by themselves. If it is one, name all the columns ({table.refer(columns)})",
            {"ranking_columns": table.refer(core)},
        )
    table.is_strained |= bool(core)
    for column in columns if 2 < len(columns) <= _NARROW and len(table.rows) > 2 else ():
        own, others = _numbers([column]), _numbers([c for c in columns if c is not column])
        if own and others and (3 * max(own) < min(others) or min(own) > 3 * max(others) > 0):
            table.is_strained = True
            table.notes.append(
                f"The column {spell([column])} has numbers of another size than the rest. If it "
                "is no object, leave it out with --ranking-columns."
            )


def objects_of(table: InputTable, columns: Columns) -> list[str]:
    if not table.header:
        return [str(k + 1) for k in range(len(columns))]
    return [column.label or column.title for column in columns]


def entries_by_row(
    table: InputTable, columns: Columns, objects: list[str]
) -> Iterator[tuple[Record, list[tuple[float, str]]]]:
    numbers, at = Numbers(table), [column.index for column in columns]
    for record in table.rows:
        cells = list(map(record.cells.__getitem__, at))
        try:
            found = list(map(numbers.__getitem__, cells))
        except KeyError as error:
            cell = error.args[0]
            place = f"{record.place}, column {objects[cells.index(cell)]!r}"
            raise numbers.doubt(place, cell) from None
        yield record, [(number, item) for number, item in zip(found, objects) if number is not None]
