"""Signs that the rows of a table are not its agents."""

import re

from crawlerlab.files.tables import words
from crawlerlab.files.tables.agents.people import People
from crawlerlab.files.tables.cells import Kind, kind_of, number_in
from crawlerlab.files.tables.layouts.numbers import Fit, fit
from crawlerlab.files.tables.options import NONE, Doubt, Remedy
from crawlerlab.files.tables.table import SAMPLE, Column, Columns, InputTable, repeats

_BY_COLUMN = "each column holds a ranking, but not each row"


def _columns_are_rankings(table: InputTable, rest: Columns, stated: bool) -> bool:
    """Whether every column would do as a ranking, while some row would not."""
    rows, columns = table.sample(rest), [column.sample for column in rest]
    if len(rest) < 2 or len(table.rows) < 2 or table.scale:
        return False
    if all(column.kind is Kind.NUMBER for column in rest):
        if len(table.rows) > SAMPLE:
            columns = [[c for c in table.cells(each) if not table.blank[c]] for each in rest[:20]]
        # Two rows with ties may make strict columns by chance.
        worst = Fit.NONE if stated and len(rows) < 3 and len(rest) < 4 else Fit.TIES
        return fit(columns) is Fit.STRICT and fit(rows) <= worst
    overlap = all(column.values & rest[0].values for column in rest)
    pooled = overlap and len(rows) > 1 + stated
    return pooled and any(map(repeats, rows)) and not any(map(repeats, columns))


def _rows_are_choices(table: InputTable, people: People) -> bool:
    first = table.columns[0]
    ranked = words.SOUNDS_LIKE_A_CHOICE.fullmatch(first.plain) and not people.stated
    numbers = [k for k in map(number_in if ranked else words.choice_number, first.sample) if k]
    headed = any(column.choice or column.heading.question for column in table.columns)
    return len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1)) and not headed


def _transposed(table: InputTable, names: Column, rest: Columns, stated: bool) -> str | None:
    if not table.header or any(c.choice or c.heading.question for c in rest):
        return None
    if _columns_are_rankings(table, rest, stated):
        return _BY_COLUMN
    if stated:
        return None
    if words.ONLY_THINGS.fullmatch(names.plain):
        return f"the rows are headed {names.title!r}, which does not sound like people"
    if all(words.THINGS.match(words.plain(cell)) for cell in names.sample):
        return f"the rows have names such as {names.sample[0]!r}"
    people = (words.A_PERSON.fullmatch(c.plain) or kind_of(c.label) is Kind.EMAIL for c in rest)
    if rest and all(people):
        return f"the columns have names such as {rest[0].title!r}"
    return None


def _part_of_ranking(table: InputTable, names: Column, rest: Columns) -> bool:
    """Whether the supposed names are the first entries of the rankings."""
    rows = table.sample([names, *rest])
    if len(rows) < 2 or any(map(repeats, rows)):
        return False
    if all(number_in(cell) is not None for cell in names.sample):
        return len(rest) > 1 and len(set(map(frozenset, rows))) == 1
    pool = set[str]().union(*(column.values for column in rest))
    return 2 * len(names.values & pool) > len(names.values)


def require_agents_in_rows(table: InputTable, people: People) -> None:
    options = table.options
    if table.is_ours or options.agent_column is not None or not people.names:
        return
    names, rest = (
        people.names[0],
        [c for c in table.columns if c not in table.reserved and c.sample],
    )
    as_it_is: Remedy = {"agent_column": table.refer([names])}
    # In a swap, each row begins with the object on offer, and the others want it.
    offered = set(map(str.casefold, table.cells(names)))
    cells = {cell for column in rest for cell in column.values} - offered
    wanted = {
        part.strip()
        for cell in cells
        for part in re.split("[;,>|]" if re.search("[;,>|]", cell) else " ", cell)
    }
    if rest and not repeats(table.cells(names)) and wanted - {""} <= offered:
        worded = names.kind is not Kind.NUMBER or words.THINGS.search(names.plain)
        if worded and not any(map(repeats, table.sample([names, *rest]))):
            as_it_is = {**as_it_is, "endowment_column": table.refer([names])}
    if not options.transpose and _rows_are_choices(table, people):
        raise Doubt(
            f"{table.rows[0].place}: the rows count choices, so the agents seem to be the columns",
            {"transpose": True},
            {"transpose": True, "layout": "orders"},
        )
    if not options.transpose and (sign := _transposed(table, names, rest, people.stated)):
        # In a long table the agents may be in the second column.
        second = [c for c in rest[:1] if len(rest) < 3 and c.kind in (Kind.WORD, Kind.CODE)]
        raise Doubt(
            f"{table.place}: the agents may be the columns and not the rows, since {sign}",
            {"transpose": True},
            *({"agent_column": table.refer([column])} for column in second),
            *[as_it_is] * (sign != _BY_COLUMN or people.stated),
        )
    if not people.stated and _part_of_ranking(table, names, rest):
        raise Doubt(
            f"{table.rows[0].place}: {names.sample[0]!r} could be an agent, or part of a ranking "
            "in a table without names",
            {"agent_column": NONE},
            as_it_is,
        )
