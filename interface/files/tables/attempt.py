"""One attempt to read a table, under one set of options."""

from typing import NamedTuple

from crawlerlab.files.draft import Draft
from crawlerlab.files.market.entries import Holding
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.agents.duplicates import one_row_each
from crawlerlab.files.tables.agents.orientation import require_agents_in_rows
from crawlerlab.files.tables.agents.people import People, find_people
from crawlerlab.files.tables.best_layout import choose
from crawlerlab.files.tables.capacities import names_capacity
from crawlerlab.files.tables.cells import ERROR, MISSING, NO_CHOICE, Kind, kind_of
from crawlerlab.files.tables.endowment import (
    find_endowment,
    holdings,
    named_like_objects,
    stated_endowment,
)
from crawlerlab.files.tables.header.capacity_row import row_capacities
from crawlerlab.files.tables.header.find_table import find_table
from crawlerlab.files.tables.layouts import ideals
from crawlerlab.files.tables.layouts.base import Rankings
from crawlerlab.files.tables.options import NONE, Doubt, TableOptions, as_flags
from crawlerlab.files.tables.skipped_rows import without_skipped_rows
from crawlerlab.files.tables.table import Column, Columns, InputTable, spell
from crawlerlab.models.errors import InputError, listing

_UNUSED = "not used"
_MOST_DETAILS = 20


class Attempt(NamedTuple):
    draft: Draft
    table: InputTable
    unused: Columns


def _is_phrase(cell: str) -> bool:
    return bool(NO_CHOICE.fullmatch(cell)) or (cell in MISSING and "#" in cell)


def _require_values(table: InputTable, columns: Columns) -> None:
    """Refuse a spreadsheet's error value where it matters, and note words taken for blanks."""
    if table.is_ours:
        return
    at, cells = [column.index for column in columns], set[str]()
    for row in table.rows:
        cells.update(map(row.cells.__getitem__, at))
    errors = {c for c in cells if ERROR.fullmatch(c) and not table.blank.declared(c)}
    for row in table.header + table.rows:
        for column in columns if errors or row in table.header else ():
            cell = row.cells[column.index] if column.index < len(row.cells) else ""
            if (error := ERROR.fullmatch(cell)) and (cell in errors or row in table.header):
                raise Doubt(
                    f"{error[2] or f'{row.place}, {spell([column])}'}: the spreadsheet shows the "
                    f"error {error[1]} in place of a value; correct it there",
                    *([{"unranked": error[1]}] if error[1] == "#N/A" else []),
                )
    if phrases := sorted(c for c in cells if table.blank[c] and _is_phrase(c)):
        table.notes.append(f"Read as a blank: {listing(map(repr, phrases), 4)}.")


def _require_headings(table: InputTable, read: Columns) -> None:
    """A cell under no heading has often slipped there, because of a comma in a name."""
    if not table.header or table.options.ranking_columns is not None:
        return
    start = min(column.index for column in table.ids or read)
    for column in table.remaining:
        if not column.heading.text and column.index > start and column not in read:
            row = next(row for row in table.rows if row.cells[column.index])
            raise Doubt(
                f"{row.place}: {row.cells[column.index][:40]!r} is in column {column.index + 1}, "
                "which has no heading",
                {"ranking_columns": table.refer(read)},
                {"ranking_columns": table.refer([*read, column])},
            )


def _summary(table: InputTable, people: People, rankings: Rankings) -> str:
    who = f"the names in {spell(people.names)}" if people.names else "the rows numbered"
    shape = " (transposed)" if table.options.transpose else ""
    if not table.header:
        shape += " without a header"
    elif len(table.header) > 1:
        shape += f" with {table.header[0].place} to {table.header[-1].place} as its header,"
    return f"The table was read{shape} {rankings.how}, and with {who}."


def _by_title(table: InputTable, roles: dict[Column, str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for column in table.columns:
        again = f" (column {column.index + 1})" if column.title in found else ""
        found[column.title + again] = roles.get(column, _UNUSED)
    return found


def _set_people_aside(table: InputTable, stated: Columns, given: Columns) -> People:
    taken = {*stated, *given}
    people = find_people(table, taken)
    table.ids = list(dict.fromkeys(people.names + people.keys))
    table.reserved = list(dict.fromkeys([*people.names, *people.others, *stated]))
    if twice := [column for column in people.names if column in given]:
        raise InputError(f"{spell(twice)} cannot name the agents and hold their choices too")
    return people


def read_once(records: list[Record], options: TableOptions) -> Attempt:
    options = options.with_implied_layout()
    table = without_skipped_rows(find_table(records, options))
    given = None
    if options.ranking_columns is not None:
        given = table.find("--ranking-columns", options.ranking_columns, numbers_are_headings=True)
    stated = [column for column in stated_endowment(table) if column not in (given or ())]
    if options.endowment_column not in (None, NONE) and not stated:
        raise InputError("--endowment-column: that column is one of --ranking-columns")
    people = _set_people_aside(table, stated, given or [])
    if not people.names and options.agent_column is None:
        raise Doubt(f"{table.place}: no column names the agents", {"agent_column": NONE})
    require_agents_in_rows(table, people)
    candidate = choose(table, given)
    _require_headings(table, candidate.columns)
    _require_values(table, people.names + candidate.columns)
    rankings = candidate.read(table)
    rows, aliases = one_row_each(table, people, rankings.answers, candidate.columns)

    roles = dict.fromkeys(people.keys, "tells people apart")
    roles |= dict.fromkeys(people.names, "agents") | rankings.roles
    draft = Draft([row for row, _ in rows], objects=rankings.objects, aliases=aliases)
    draft.has_only_ideals = rankings.are_ideals
    draft.capacities = row_capacities(table, candidate.columns, rankings.objects)
    unused = [column for column in table.remaining if column not in roles]
    if stated or unused or options.endowment_column:
        objects = set(rankings.objects or draft.mentions())
        if rankings.are_ideals and any(kind_of(ideal) is Kind.NUMBER for ideal in objects):
            objects.add("0")  # A point like any other, and not a way to say "nothing".
        on_the_line = ideals.owning(table) if rankings.are_ideals else []
        if owns := find_endowment(table, stated, unused, objects, on_the_line):
            _require_values(table, [owns])
            roles[owns] = "agents and endowment" if owns in people.names else "endowment"
            draft.endowment = holdings(table, owns, rows, objects) or None
    if not (draft.endowment or options.endowment_column) and (
        names := named_like_objects(people.names, draft)
    ):
        if words.OFFERED.fullmatch(names.plain):
            roles[names] = "agents and endowment"
            draft.endowment = [Holding(row.agent, row.agent, row.place) for row in draft.rows]
        else:
            table.notes.append(
                f"The names in {spell([names])} are objects too, and nobody lists her own. If each "
                f"owns that object, pass {as_flags({'endowment_column': table.refer([names])})}."
            )
    if axis := next((r for r in draft.rows if str(r.agent).casefold() == words.AXIS_ROW), None):
        draft.rows.remove(axis)
        draft.axis = axis.ranking
    draft.notes = [_summary(table, people, rankings), *dict.fromkeys(table.notes)]
    if ignored := [column for column in table.columns if column not in roles]:
        draft.notes.append(f"Columns not used: {spell(ignored, 8)}.")
        if places := [column for column in ignored if names_capacity(column.heading.text)]:
            draft.notes.append(
                f"The column {spell(places)} was not read as capacities; pass a table of objects "
                "and places with --capacities FILE."
            )
    for column in [c for c in table.columns if c in people.keys or c not in roles][:_MOST_DETAILS]:
        cells = {str(row.agent): record.cells[column.index] for row, record in rows}
        draft.details.setdefault(column.title, cells)
    draft.columns = _by_title(table, roles)
    return Attempt(draft, table, ignored)
