"""One column, holding a whole ranking in each cell: "Loft;Attic;Garden"."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind
from crawlerlab.files.tables.layouts.base import Evidence, Layout, Rankings
from crawlerlab.files.tables.layouts.object_names import answers_from
from crawlerlab.files.tables.layouts.orders import may_be_choices
from crawlerlab.files.tables.layouts.splitting import TENTATIVE, Splitter, splitter_for
from crawlerlab.files.tables.options import Doubt
from crawlerlab.files.tables.table import SAMPLE, Column, Columns, InputTable, repeats, spell

_VALUED = re.compile(r"(.*?) ?(?:[=(]|(?<![0-9]):) ?[0-9]{1,3}\)?")


def groups(table: InputTable) -> Iterator[Columns]:
    yield from ([column] for column in table.remaining if column.sample or column.choice)
    yield from (grid for grid in table.grids if len(grid) == 1 and grid[0].kind is not Kind.NUMBER)


def _reordered(lists: list[list[str]]) -> bool:
    """Whether people put two things in different orders, which tick boxes never do."""
    places = [{part: k for k, part in enumerate(parts)} for parts in lists]
    pairs = {pair for parts in lists for pair in pairwise(parts[:30]) if pair[0] != pair[1]}
    return any(a in at and b in at and at[b] < at[a] for a, b in pairs for at in places)


def _mostly_shared(lists: list[list[str]]) -> bool:
    uses = Counter(part for parts in lists for part in set(parts))
    return 3 * sum(count for count in uses.values() if count > 1) > 2 * uses.total()


def _asks_ranking(column: Column) -> bool:
    return bool(words.ASKS_FOR_RANKS.search(column.plain)) and not words.REASON.search(column.plain)


def _one_choice(column: Column) -> bool:
    return column.choice == 1 and len(column.plain.split()) < 4


def _splitter(table: InputTable, column: Column) -> Splitter | None:
    """How to split the column's cells into lists, or None if each cell is one object."""
    splitter = splitter_for(column.sample)
    if splitter is None or table.options.layout == "lists":
        return splitter
    lists = list(map(splitter.split, column.sample))
    if splitter in TENTATIVE.values():
        # A word that is always first, as in "Room 1", or always last is part of a name.
        moved = {parts[0] for parts in lists if parts} & {p for parts in lists for p in parts[1:]}
        entries = {part for parts in lists for part in parts}
        codes = splitter is TENTATIVE[" "] and all(re.fullmatch(r"\w*[0-9]", e) for e in entries)
        listed = codes or (_mostly_shared(lists) and (moved or _reordered(lists)))
        joints = any(re.fullmatch(r"\W+|then|and|over|or", entry) for entry in entries)
        return splitter if listed and not joints and column.kind is not Kind.TIME else None
    return splitter if not _one_choice(column) or _reordered(lists) else None


def _holds_wants(table: InputTable, column: Column) -> bool:
    """Whether the heading says "wants", and the cells name what other columns offer."""
    if not words.WANTS.fullmatch(column.plain) or any(c.choice for c in table.remaining):
        return False
    others = (other for other in table.columns if other is not column)
    offered = {cell.casefold() for other in others for cell in table.cells(other)}
    firsts = ({cell, re.split(" ?[,;>|]", cell)[0], cell.split()[0]} for cell in column.values)
    return 2 * sum(not offered.isdisjoint(first) for first in firsts) > len(column.values)


def weigh(table: InputTable, columns: Columns) -> Evidence | None:
    if len(columns) > 1 or table.is_ours:
        return None
    if _holds_wants(table, column := columns[0]):
        return Evidence.STATED
    number = column.kind is Kind.NUMBER and not any("," in cell for cell in column.sample)
    splitter = None if number else _splitter(table, column)
    lists = list(map(splitter.split, column.sample)) if splitter else []
    if _reordered(lists):
        return Evidence.STATED if _asks_ranking(column) else Evidence.SHOWN
    if table.options.ranking_columns or (lists and _asks_ranking(column)):
        return Evidence.WEAK
    if number and not (table.options.layout or may_be_choices(table, columns) or column.choice):
        return None
    if column.choice == 1 and not number:
        return Evidence.SHOWN if sum(bool(c.choice) for c in table.remaining) == 1 else None
    # All that speaks for it is that no other column is left.
    left = table.unexplained or [c for c in table.remaining if c.kind is Kind.TIME][-1:]
    stamp = column.kind is Kind.TIME and (column.index == 0 or words.sounds_other(column.plain))
    return Evidence.WEAK if left == columns and not stamp else None


def _require_split(table: InputTable, column: Column, lists: list[list[str]]) -> None:
    """Refuse an "object" that is itself a ranking, written with some other separator."""
    whole = {parts[0]: row for parts, row in zip(lists, table.rows) if len(parts) == 1}
    objects = {part for parts in lists if len(parts) > 1 for part in parts}
    seen: dict[tuple[str, ...], str] = {}
    for cell, row in whole.items():
        parts = re.findall(r"\w+", cell)
        joins = len(parts) > 1 and cell not in objects and objects.issuperset(parts)
        permuted = re.findall(r"\w+", seen.setdefault(tuple(sorted(parts)), cell)) != parts
        if (joins and not re.search(r"[;,/=&~]| or ", cell)) or (permuted and len(parts) > 2):
            raise Doubt(
                f"{row.place}: {cell[:40]!r} looks like several objects; separate the objects in "
                f"{spell([column])} by semicolons"
            )


def _require_bare_names(table: InputTable, column: Column, lists: list[list[str]]) -> None:
    """Refuse entries such as "Loft (2)" or "Loft and Attic", which are more than a name."""
    uses = Counter(part for parts in lists for part in parts)
    bare = {part: found[1] for part in uses if (found := _VALUED.fullmatch(part))}
    names = [[bare[part] for part in parts if part in bare] for parts in lists] if bare else []
    # "Lab (1)" and "Lab (2)" are two objects if someone lists both.
    all_carry = len(bare) == len(uses)
    varies = all_carry and repeats(list(bare.values())) and not any(map(repeats, names))
    if (varies and any(len(parts) > 1 for parts in lists)) or "" in bare.values():
        raise Doubt(
            f"the entries in {spell([column])} carry numbers, as {next(iter(bare))!r} does; "
            "list only the objects, best first"
        )
    for parts, row in zip(lists, table.rows):
        joined = parts[-1].split(" and ") if len(parts) > 1 and uses[parts[-1]] == 1 else []
        if len(joined) == 2 and any(name in uses and name not in parts for name in joined):
            raise Doubt(f"{row.place}: {parts[-1]!r} looks like two objects; use one separator")


def _require_single(table: InputTable, column: Column) -> None:
    """Refuse words that might be a list, though nobody's order shows that they are one."""
    spaced = [cell for cell in column.sample if re.search(r" \D", cell)]
    several = _asks_ranking(column) and re.search(r"rank|order|s$", column.plain)
    unanimous = len(column.values) == 1 < len(spaced) and spaced[0].count(" ") > 1
    if spaced and (several or (unanimous and not _one_choice(column))):
        _require_split(table, column, [[cell] for cell in table.cells(column)])
        raise Doubt(
            f"{spaced[0][:40]!r} in {spell([column])} could be one object or a list of several",
            {"layout": "lists"},
            {"layout": "orders"},
        )


def read(table: InputTable, columns: Columns) -> Rankings:
    column, told = columns[0], table.options.layout is not None
    if len(columns) > 1:
        raise Doubt(f"--layout lists takes one column, not {spell(columns)}", {"layout": "orders"})
    splitter, cells = _splitter(table, column), table.cells(column)
    if words.WORST_FIRST.search(column.plain) and not told:
        raise Doubt(
            f"{column.title[:90]!r} may ask for the worst first, but a list is read with the best "
            "first",
            {"layout": "lists"},
        )
    if splitter is None and not told:
        _require_single(table, column)
    split = {cell: splitter.split(cell) if splitter else [cell] for cell in set(cells)}
    lists = [[cell] if table.blank[cell] else split[cell] for cell in cells]
    _require_split(table, column, lists)
    if table.options.layout != "lists":
        _require_bare_names(table, column, lists)
    how = f"as one choice each, in {spell(columns)}"
    if splitter:
        sample = lists[:SAMPLE]
        if (
            len(set(map(tuple, sample))) > 2
            and not _asks_ranking(column)
            and not _reordered(sample)
        ):
            table.notes.append(
                f"All lists in {spell(columns)} follow one order, as ticked boxes do. "
                "Check that they are rankings."
            )
        how = f"as a whole ranking in each cell of {spell(columns)}, {splitter.name}, best first"
    elif words.IDEAL.search(column.plain) and not told:
        table.notes.append(
            f"No object but the one in {spell(columns)} is acceptable. If nearer objects are "
            "better than farther ones, say where they lie with --positions FILE."
        )
    roles = {column: "whole ranking" if splitter else "choice 1"}
    return Rankings(answers_from(table, lists), how, roles)


LAYOUT = Layout(groups, weigh, read, also=("orders",))
