"""A column for each object, holding its rank: 1 is best."""

import re
from operator import ne

from crawlerlab.files.draft import in_order
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import number_in
from crawlerlab.files.tables.layouts import object_columns
from crawlerlab.files.tables.layouts.base import Answer, Evidence, Layout, Rankings
from crawlerlab.files.tables.layouts.numbers import (
    EITHER_WAY,
    Fit,
    fit,
    require_one_is_best,
    require_ranks,
    row_fit,
)
from crawlerlab.files.tables.layouts.orders import may_be_choices, numbered
from crawlerlab.files.tables.options import Doubt
from crawlerlab.files.tables.table import Columns, InputTable
from crawlerlab.models.errors import listing


def _without_zeros(table: InputTable, columns: Columns) -> list[list[str]]:
    return [[cell for cell in row if number_in(cell) != 0] for row in table.sample(columns) if row]


def _zero_is_blank(table: InputTable, columns: Columns) -> bool:
    """Whether only some rows have a 0, so that nobody counts from 0, and the rest are ranks."""
    rows, rest = list(filter(None, table.sample(columns))), _without_zeros(table, columns)
    return 0 < sum(map(ne, rows, rest)) < len(rows) and fit(rest) is not Fit.NONE


def weigh(table: InputTable, columns: Columns) -> Evidence | None:
    question = columns[0].heading.question
    if table.is_ours:
        return Evidence.STATED if question == words.OUR_RANKS else None
    choices = numbered(columns) and not table.options.layout
    if choices or not object_columns.holds_numbers(columns):
        return None
    asked = words.plain(question)
    if words.ASKS_FOR_RANKS.search(asked) and any(column.sample for column in columns):
        return Evidence.STATED
    if len(columns) == 1 or not any(column.sample for column in columns):
        alone = all(column in columns for column in table.unexplained)
        ranked = table.options.layout or fit(table.sample(columns))
        return Evidence.WEAK if alone and ranked else None
    if may_be_choices(table, columns):
        counts = fit(table.sample(columns)) or _zero_is_blank(table, columns)
        return Evidence.SHOWN if counts else Evidence.WEAK
    core = table.options.ranking_columns is None and object_columns.likely_objects(table, columns)
    rows = table.sample(core or columns)
    fitting = sum(row_fit(row) is not Fit.NONE for row in rows)
    shown = 2 * fitting > len(rows) or words.ASKS_FOR_SCORES.search(asked)
    return Evidence.SHOWN if shown else Evidence.WEAK


def _require_ranks_were_asked(table: InputTable, columns: Columns) -> None:
    if comments := object_columns.comment_columns(table):
        raise Doubt(
            f"{table.place}: columns such as {comments[0].title!r} come with Moodle's ratings, "
            "where higher is better",
            *EITHER_WAY,
        )
    # -1 and -99 are what survey tools write for a blank.
    vetoes = [mark for mark in table.blank.marks if re.fullmatch(r"-(?!1$|9+$)[0-9]+", mark)]
    if vetoes and fit(table.sample(columns)) is not Fit.STRICT:
        raise Doubt(f"a veto such as {min(vetoes)} suggests that higher is better", EITHER_WAY[0])
    # What all the headings share is a question, as in "Attic score" and "Loft score".
    shared = set.intersection(*(set(column.plain.split()) for column in columns))
    common = " ".join(word for word in columns[0].plain.split() if word in shared)
    require_one_is_best(table, columns[0].heading.question or (common if len(columns) > 1 else ""))


def read(table: InputTable, columns: Columns) -> Rankings:
    told, objects = table.options.layout is not None, object_columns.objects_of(table, columns)
    if table.options.unranked is None and _zero_is_blank(table, columns):
        at = [column.index for column in columns]
        row = next(row for row in table.rows if any(number_in(row.cells[k]) == 0 for k in at))
        raise Doubt(
            f"{row.place}: 0 is no rank, and may mean 'not ranked'",
            {"unranked": "0"},
            *[{"layout": "scores"}] * (fit(_without_zeros(table, columns)) is not Fit.STRICT),
        )
    object_columns.require_no_strays(table, columns)
    if not told and not table.is_ours:
        _require_ranks_were_asked(table, columns)
    # Numbered objects under headings that count are objects in order of choice.
    counts = words.may_count_choices(
        sorted((re.sub(r"\D", "", o) for o in objects), key=lambda k: k.zfill(9))
    )
    series = counts and len({words.stem(name) for name in objects}) == 1
    other = [{"layout": "orders"}] if series else []
    answers, best = [], 1.0
    for record, entries in object_columns.entries_by_row(table, columns, objects):
        answers.append(Answer(record, in_order(entries)))
        if not told:
            require_ranks(entries, record.place, *other)
        elif entries:
            best = min(best, entries[0][0])
    return Rankings(
        answers,
        f"as ranks of {listing(objects, 4)}, with {best:g} taken as best",
        {column: f"ranks of {name}" for column, name in zip(columns, objects)},
        objects,
    )


LAYOUT = Layout(object_columns.number_groups, weigh, read)
