"""A column for each object, holding its score: higher is better. Never assumed, only asked for."""

from crawlerlab.files.draft import in_order
from crawlerlab.files.tables import words
from crawlerlab.files.tables.layouts import object_columns
from crawlerlab.files.tables.layouts.base import Answer, Evidence, Layout, Rankings
from crawlerlab.files.tables.table import Columns, InputTable
from crawlerlab.models.errors import listing


def weigh(table: InputTable, columns: Columns) -> Evidence | None:
    if table.options.layout != "scores" or not object_columns.holds_numbers(columns):
        return None
    question = words.plain(columns[0].heading.question)
    if words.ASKS_FOR_SCORES.search(question) or words.ASKS_FOR_RANKS.search(question):
        return Evidence.STATED
    return Evidence.SHOWN if len(columns) > 1 else Evidence.WEAK


def read(table: InputTable, columns: Columns) -> Rankings:
    objects = object_columns.objects_of(table, columns)
    object_columns.require_no_strays(table, columns)
    rows = object_columns.entries_by_row(table, columns, objects)
    return Rankings(
        [Answer(record, in_order(entries, descending=True)) for record, entries in rows],
        f"as scores of {listing(objects, 4)}, with the highest taken as best",
        {column: f"scores of {name}" for column, name in zip(columns, objects)},
        objects,
    )


LAYOUT = Layout(object_columns.number_groups, weigh, read)
