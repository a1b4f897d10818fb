"""Choosing the layout, and the columns, that fit a table best."""

from contextlib import suppress
from copy import copy
from typing import NamedTuple

from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import Kind
from crawlerlab.files.tables.layouts import LAYOUTS
from crawlerlab.files.tables.layouts.base import Evidence, Rankings
from crawlerlab.files.tables.layouts.choice_columns import side_by_side
from crawlerlab.files.tables.options import Doubt, Guess
from crawlerlab.files.tables.table import Columns, InputTable, spell
from crawlerlab.models.errors import InputError, lookup


class Candidate(NamedTuple):
    layout: str
    columns: Columns

    def read(self, table: InputTable) -> Rankings:
        return LAYOUTS[self.layout].read(table, self.columns)


def _weighed(table: InputTable, given: Columns | None) -> list[tuple[Evidence, Candidate]]:
    wanted, found = table.options.layout, []
    for name, layout in LAYOUTS.items():
        if wanted in (None, name, *layout.also):
            groups = [given] if given else dict.fromkeys(map(tuple, layout.groups(table)))
            for columns in filter(None, map(list, groups)):
                if evidence := layout.weigh(table, columns):
                    found.append((evidence, Candidate(name, columns)))
    return found


def _as_the_options_say(table: InputTable, given: Columns | None) -> Candidate:
    """When no layout fits, read the table as the options say, or else refuse it."""
    wanted = table.options.layout
    free = [c for c in table.columns if c not in table.reserved and c.kind is not Kind.TIME]
    if wanted and given:
        return Candidate(wanted, given)
    if wanted in ("ranks", "scores"):
        counted = [c for c in free if any(map(str.isdigit, "".join(c.sample)))]
        if counted and (len(table.grids) == 1 or counted == free):
            return Candidate(wanted, table.grids[0] if table.grids else free)
    single = (given or table.unexplained)[:4]
    raise Doubt(
        f"{table.place}: no column holds preferences"
        + (f" as {wanted}" if wanted else " in a layout that crawlerlab knows")
        + (f"; the columns considered are {spell(given or free)}" if given or free else ""),
        *({"layout": layout} for layout in LAYOUTS if wanted and layout != wanted),
        *(
            Guess(ranking_columns=table.refer([c]))
            for c in single
            if c.kind is not Kind.NUMBER or words.ASKS_FOR_RANKS.search(c.plain)
        ),
    )


def _agree(table: InputTable, rivals: list[Candidate]) -> bool:
    trial = copy(table)
    trial.notes = []
    with suppress(InputError):
        readings = (rival.read(trial) for rival in rivals)
        first = next(readings).answers
        return all(reading.answers == first for reading in readings)
    return False


def _which(table: InputTable, groups: list[Columns], question: str) -> Doubt:
    def named(columns: Columns) -> str:
        asked = columns[0].heading.question
        whole = asked and columns in table.grids
        return (
            repr(asked)
            if whole
            else f"{spell(columns, 3)} ({table.refer(columns)})"
            if columns[3:]
            else spell(columns)
        )

    remedies = ({"ranking_columns": table.refer(columns)} for columns in groups)
    places = "; or ".join(dict.fromkeys(map(named, groups[:6])))
    return Doubt(f"{table.place}: {question.format(places)}", *remedies)


def choose(table: InputTable, given: Columns | None) -> Candidate:
    """The reading with the most evidence. If several have as much and differ, the user decides."""
    if table.options.layout is not None:
        lookup("layout", table.options.layout, LAYOUTS)
    if not given and (several := side_by_side(table)):
        raise _which(
            table,
            several,
            f"there are {len(several)} rankings side by side, and crawlerlab gives each person "
            "one object, so it takes one at a time. Which is it: {}",
        )
    if not (weighed := _weighed(table, given)):
        return _as_the_options_say(table, given)
    most = max(evidence for evidence, _ in weighed)
    rivals = [candidate for evidence, candidate in weighed if evidence == most]
    same_columns = all(rival.columns == rivals[0].columns for rival in rivals)
    if same_columns:
        rivals = [rival for rival in rivals if rival.layout == table.options.layout] or rivals
    if len(rivals) == 1 or (same_columns and _agree(table, rivals)):
        return rivals[0]
    if same_columns:
        ways = " or as ".join(rival.layout for rival in rivals)
        layouts = ({"layout": rival.layout} for rival in rivals)
        raise Doubt(f"{table.rows[0].place} can be read in two ways, as {ways}", *layouts)
    groups = list(map(list, dict.fromkeys(tuple(rival.columns) for rival in rivals)))
    raise _which(table, groups, "which question holds the ranking? It may be {}")
