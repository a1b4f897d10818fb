"""Which columns hold choices, to judge by their cells: choices name the same few objects."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import product
from operator import or_

from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind, kind_of, shape_of
from crawlerlab.files.tables.layouts.object_columns import comment_columns
from crawlerlab.files.tables.table import Column, Columns, InputTable, repeats
from crawlerlab.models import graphs


def linked(columns: Columns) -> Iterator[Columns]:
    """The columns in sets that are linked by cells that they share."""
    holders: dict[str, int] = {}
    for k, column in enumerate(columns):
        holders |= {cell: holders.get(cell, 0) | 1 << k for cell in column.values}
    neighbours = [reduce(or_, map(holders.__getitem__, c.values), 0) for c in columns]
    for part in graphs.components((1 << len(columns)) - 1, neighbours):
        yield [columns[k] for k in graphs.members(part)]


def sharing_cells(table: InputTable) -> Iterator[Columns]:
    """Sets of columns of text that draw on the same objects."""
    apart = set(comment_columns(table))
    columns = [
        column
        for column in table.remaining
        if column.kind in (Kind.WORD, Kind.CODE, Kind.PROSE)
        and column.label
        and column not in apart
        and not words.sounds_other(column.plain)
    ]
    found = [members for members in linked(columns) if len(members) > 1]
    linked_columns = [column for members in found for column in members]
    # With few agents, some choices share no object with the others by chance.
    nearly_all = 2 * len(linked_columns) > len(columns) and not non_choices(columns)
    alone = not linked_columns and all(c.kind is not Kind.NUMBER for c in table.remaining)
    listed = any(re.search(r"[;>|\[\n]", "".join(column.sample)) for column in columns)
    if len(columns) > 1 and (nearly_all or (alone and not listed)):
        yield columns
    else:
        yield from found


def non_choices(columns: Columns) -> Columns:
    """The columns that hold no choices, such as a year or a comment."""
    uses = Counter(cell for column in columns for cell in column.values)
    apart = [c for c in columns if c.values and all(uses[cell] == 1 for cell in c.values)]
    odd = []
    for column in apart[:20]:
        others = uses.keys() - column.values
        if not others or not set(map(shape_of, column.values)).isdisjoint(map(shape_of, others)):
            continue
        # Where the others overlap a lot, a column with several objects of its own stands out.
        close_knit = 2 * sum(uses[cell] > 1 for cell in others) > len(others)
        alien = set(map(kind_of, column.values)).isdisjoint(map(kind_of, others))
        if alien or (close_knit and len(column.values) > 1):
            odd.append(column)
    return odd


def _numbered_twice(table: InputTable) -> Iterator[dict[Column, list[int]]]:
    """Series of columns with two numbers each, as P2_1 has, or "Choice 1" when it comes again."""
    series: dict[str, dict[Column, list[int]]] = {}
    seen: Counter[str] = Counter()
    for column in table.remaining if not table.scale else ():
        seen[column.plain] += 1
        numbers = words.numbers_in(column.label)
        if column.choice and len(numbers) == 1:
            numbers.insert(0, seen[column.plain])
        judges = any(p.fullmatch(v) for v in column.values for p in (*words.POLL, words.GRADE))
        if len(numbers) == 2 and (column.choice or column.kind is not Kind.NUMBER) and not judges:
            series.setdefault(words.stem(column.label), {})[column] = numbers
    yield from series.values()


def side_by_side(table: InputTable) -> list[Columns]:
    """Several rankings in columns such as P1_1, P1_2 and P2_1, where one number counts choices."""
    for columns, choice in product(_numbered_twice(table), (1, 0)):
        rankings: dict[int, Columns] = {}
        for column in sorted(columns, key=lambda c: columns[c][choice]):
            rankings.setdefault(columns[column][1 - choice], []).append(column)
        found = [rankings[number] for number in sorted(rankings)]
        counted = all([columns[c][choice] for c in r] == [*range(1, len(r) + 1)] for r in found)
        if not counted or sum(len(ranking) > 1 for ranking in found) < 2:
            continue
        rows = list(zip(*map(table.sample, found)))
        # In a form with branches, each person fills in only one of the rankings.
        joint = any(sum(map(bool, row)) > 1 for row in rows)
        if joint and 3 * sum(any(map(repeats, row)) for row in rows) <= len(rows):
            return found
    return []
