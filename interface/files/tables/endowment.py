"""The column that says what each agent has now."""

import re

from crawlerlab.files.draft import Draft, Row, untied
from crawlerlab.files.market.entries import Holding
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind, one_line
from crawlerlab.files.tables.options import NONE, Doubt
from crawlerlab.files.tables.table import Column, Columns, InputTable, spell
from crawlerlab.models.errors import InputError

_NOTHING = re.compile(
    r"(?:no(?: (?:room|office|desk|place))?|none|nothing|not)(?: yet)?\.?|tb[acd]|0"
    r"|new(?:comer| (?:starter|hire|staff|student|member|arrival))?|hot.?desk(?:ing)?"
    r"|i(?: am|['’]m) new|i (?:don['’]?t|do not) have .{1,20}|i have no.{0,20}",
    re.IGNORECASE,
)


def stated_endowment(table: InputTable) -> Columns:
    """The column that the user names, or those with a heading such as "owns"."""
    given = table.options.endowment_column
    if given in (None, NONE):
        return [column for column in table.ungrouped if words.ENDOWMENT.fullmatch(column.plain)]
    if len(found := table.find("--endowment-column", given or "")) > 1:
        raise InputError(f"--endowment-column: expected one column, not {spell(found)}")
    return found


def _whole(cell: str) -> str:
    return re.sub(r"^([0-9]+)\.0$", r"\1", cell)


def _asks_which_is_owned(column: Column) -> bool:
    yes_or_no = column.kind is Kind.ANSWER or column.values in ({"y"}, {"n"})
    return words.asks_what_is_owned(column.plain) and not yes_or_no


def find_endowment(
    table: InputTable, stated: Columns, unused: Columns, objects: set[str], on_the_line: Columns
) -> Column | None:
    if (given := table.options.endowment_column) is not None:
        return None if given == NONE else stated[0]
    folded = set(map(str.casefold, objects))
    holding = [c for c in unused if not folded.isdisjoint(map(_whole, c.values))]
    owning = stated + [
        column
        for column in unused
        if column not in stated
        and words.sounds_owned(column.plain)
        and not column.heading.question
        # A room that nobody ranks is still reported, but not a "current address".
        and (column in holding or column in on_the_line or _asks_which_is_owned(column))
    ]
    if not owning and table.is_swap:
        owning = [column for column in holding if words.OFFERED.fullmatch(column.plain)]
    if len(owning) > 1:
        raise Doubt(
            f"{table.place}: which column is the endowment? It may be any of {spell(owning)}",
            *({"endowment_column": table.refer([column])} for column in owning),
        )
    idle = [c for c in holding if c.kind is not Kind.NUMBER and c.values <= folded]
    if idle and not owning:
        table.notes.append(
            f"The column {spell(idle[:1])} holds objects too, but was read neither as a choice "
            "(--ranking-columns) nor as what each person has now (--endowment-column)."
        )
    return next(iter(owning), None)


def named_like_objects(names: Columns, draft: Draft) -> Column | None:
    """The column of names, if it may rather hold what each agent offers in a swap."""
    wanted = {name.casefold() for name in draft.mentions()}
    if len(names) != 1 or len(draft.rows) < 2 or not wanted:
        return None
    own = [(str(row.agent).casefold(), untied(row.ranking)) for row in draft.rows]
    apart = all(agent != str(name).casefold() for agent, ranking in own for name in ranking)
    return names[0] if wanted <= {agent for agent, _ in own} and apart else None


def holdings(
    table: InputTable, column: Column, rows: list[tuple[Row, Record]], objects: set[str]
) -> list[Holding]:
    """What each agent has now. She has nothing if her cell is blank, or says so."""
    found = []
    for row, record in rows:
        item = one_line(record.cells[column.index])
        if item not in objects:
            item = "" if table.blank[item] or _NOTHING.fullmatch(item) else _whole(item)
        if item:
            found.append(Holding(row.agent, item, f"{record.place}, column {column.title!r}"))
    return found
