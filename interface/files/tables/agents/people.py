"""Which columns say who answered."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind
from crawlerlab.files.tables.options import NONE
from crawlerlab.files.tables.table import Column, Columns, InputTable, repeats


class People(NamedTuple):
    names: Columns
    """Joined, they give an agent's name. Without any, the agents are numbered."""
    keys: Columns
    """E-mail addresses and ids, which are the same in two rows only if one person wrote both."""
    others: Columns
    """Further columns about people, which hold no preferences."""
    stated: bool
    """Whether a heading or an option says that `names` are people."""


def _matching(columns: Columns, pattern: re.Pattern[str]) -> Columns:
    return [column for column in columns if pattern.fullmatch(column.plain)]


def _counts_rows(column: Column) -> bool:
    digits = [int(cell) for cell in column.sample if re.fullmatch(r"[0-9]{1,9}", cell)]
    counts = (list(range(first, first + len(column.sample))) for first in (0, 1))
    return sorted(digits) in counts


def _name_parts(table: InputTable, columns: Columns, names: Columns) -> Columns:
    """The columns of a given and a family name. Beside one of them, "Name" means the other."""
    given, family = (
        [column for column in _matching(columns, part) if column.sample][:1]
        for part in (words.GIVEN_NAME, words.FAMILY_NAME)
    )
    short = [c for c in names[:1] if not any(" " in cell for cell in c.sample)]
    parts = (given or short) + (family or short) if given or family else []
    # One column is enough if it leads the table and tells everyone apart.
    first = [column for column in table.columns if column.kind is not Kind.TIME][:1]
    alone = (names[:1] or given) if len(parts) == 2 else []
    if alone and (names or alone == first) and not repeats(table.cells(alone[0])):
        return alone
    return parts if len(parts) == 2 or not names else []


def _possible_names(table: InputTable, columns: Columns) -> Iterator[Column]:
    """Columns that may name people, though their headings do not say so."""
    for column in columns:
        corner = table.options.transpose and column.index == 0
        other = words.sounds_other(column.plain) and not corner
        # Under "preference rank", a few numbers come again and again.
        counts = column.kind is Kind.NUMBER and repeats(column.sample) and not corner
        other |= bool(counts and words.ASKS_FOR_RANKS.search(column.plain))
        if column.sample and column.kind is not Kind.TIME and not other:
            yield column


def _id_before_names(table: InputTable, own: Columns, keys: Columns, names: Columns) -> Columns:
    """The id or address that names the agents of a plain English table with no "Name" column.

    The first release named them so, and programs rely on it even if a column is headed "Nom".
    """
    numbered = any(c.choice and words.ENGLISH_CHOICE.fullmatch(c.plain) for c in table.columns)
    plain = len(table.header) == 1 and (
        any(grid[0].title.endswith("]") for grid in table.grids)
        or (numbered and not any(words.PLACED.match(c.plain) for c in names))
    )
    if not plain or any(c.sample for c in _matching(own, words.ENGLISH_NAME)):
        return []
    # Numbers of rows would hide that one person has answered twice.
    twice = bool(names) and repeats(list(map(" ".join, zip(*map(table.cells, names)))))
    first = [c for c in _matching(own, words.ENGLISH_ID) if c.sample][:1]
    return [c for c in first if all(table.cells(c)) and (c in keys or not twice)]


def find_people(table: InputTable, taken: set[Column]) -> People:
    columns = [c for c in table.ungrouped if c not in taken and not c.choice]
    own = [c for c in columns if not words.SOMEONE_ELSE.search(c.plain)]
    named = _matching(own, words.NAME)
    mentions = [
        c
        for c in own
        if words.MENTIONS_NAME.search(c.plain)
        and not words.THINGS.search(c.plain)
        and not words.ASKS_FOR_RANKS.search(c.plain)
        and c.kind is not Kind.NUMBER
    ]
    parts = _matching(own, words.GIVEN_NAME) + _matching(own, words.FAMILY_NAME)
    serials = _matching(own, words.SERIAL)
    is_form = any(column.kind is Kind.TIME for column in columns)
    # Where the objects are addresses too, as when supervisors are ranked, they share a pool.
    emails = [c for c in own if c.kind is Kind.EMAIL]
    emails = [c for c in emails if table.header or len(emails) == 1]
    ids = _matching(own, words.PERSONAL_ID)
    # A form numbers its answers, not its people.
    ids += [c for c in serials if c.plain == "id" and not is_form and not _counts_rows(c)]
    keys = [c for c in own if c.sample and (c in emails or c in ids)]
    every = [*named, *mentions, *parts, *serials, *ids, *emails, *_matching(own, words.EMAIL)]
    if (given := table.options.agent_column) is not None:
        numbered = given == NONE and all(column.heading.text != NONE for column in table.columns)
        return People([] if numbered else table.find("--agent-column", given), keys, every, True)

    named = [c for c in named if c.sample] or [c for c in named if any(table.cells(c))]
    # Forms have columns for names that they fill in only for some.
    named.sort(key=lambda c: not all(table.cells(c)) or len(c.values) == 1 < len(table.rows))
    in_parts = _name_parts(table, own, named)
    guessed = [c for c in _possible_names(table, columns) if c not in every][:1]
    index = guessed and not guessed[0].heading.text and table.header and _counts_rows(guessed[0])
    if index:
        serials, every = serials + guessed, every + guessed
        guessed = [c for c in _possible_names(table, columns) if c not in every][:1]
    others = {cell for c in table.columns if c not in guessed for cell in c.values}
    nameable = [
        c
        for c in guessed
        if (is_form or index)
        and c.kind is Kind.WORD
        and all(table.cells(c))
        and others.isdisjoint(c.values)
        and not any(re.search(r"[;>|\[\n]|,.*,", cell) for cell in c.sample)
        and not (words.ASKS_FOR_RANKS.search(c.plain) or words.THINGS.search(c.plain))
        and not repeats(c.sample)
    ]
    leading = [c for c in guessed if keys and c.index < keys[0].index and c.kind is Kind.WORD]
    mentioned = [c for c in mentions if c.sample and c not in parts and c not in keys]
    addresses = [c for c in _matching(own, words.EMAIL) if len(c.values) > (len(table.rows) > 1)]
    headed = in_parts or named[:1] or mentioned[:1]
    for names, stated in (
        (_id_before_names(table, own, keys, headed) if headed else [], True),
        (headed, True),
        (leading if not table.header else [], False),
        ([c for c in keys if all(table.cells(c))][:1], True),
        (keys[:1], True),
        (addresses[:1], True),
        (nameable, False),
        ([c for c in serials if c.sample][:1], not index),
    ):
        if names:
            return People(names, keys, every, stated)
    return People(guessed, keys, every, False)
