"""One agent for each person: two answers by one person, and one name for two people."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from crawlerlab.files.draft import Row
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.agents.people import People
from crawlerlab.files.tables.agents.time_stamps import in_time_order
from crawlerlab.files.tables.cells import Kind, one_line
from crawlerlab.files.tables.layouts.base import Answer
from crawlerlab.files.tables.options import NONE, Doubt, Remedy
from crawlerlab.files.tables.table import Column, Columns, InputTable, repeats
from crawlerlab.models.errors import InputError, listing

_BIRTH = re.compile(r"birth|\b(?:born|dob)\b|geburt|naissance|nacimiento")


def _key(table: InputTable, column: Column, record: Record) -> str:
    """An address or id, or "" for a filler such as "anonymous"."""
    cell = record.cells[column.index]
    if column.kind is Kind.EMAIL:
        return cell.casefold() if "@" in cell else ""
    if table.blank[cell]:
        return ""
    return re.sub(r"^0+(?=[0-9]+$)|\.0$", "", cell.casefold())


def _as_names(table: InputTable, columns: Columns) -> Remedy:
    """A column that says what is owned still does so when it becomes part of the names."""
    last = columns[-1]
    owned = words.sounds_owned(last.plain) or (
        table.is_swap and words.OFFERED.fullmatch(last.plain)
    )
    also = {"endowment_column": table.refer([last])} if owned else {}
    return {"agent_column": table.refer(columns), **also}


def _other_names(table: InputTable, ranking: Columns) -> Iterator[Remedy]:
    """Options that would name the agents by a column in which all rows differ."""
    for column in table.columns:
        kinds = (Kind.WORD, Kind.CODE, Kind.NUMBER, Kind.EMAIL)
        could = column in table.reserved or column.index < ranking[0].index
        if could and column.kind in kinds and column not in ranking:
            cells = table.cells(column)
            if all(cells) and not repeats(cells):
                # "7a" tells two people of one name apart, but is no name by itself.
                names = (
                    [] if column in table.reserved or column.kind is Kind.WORD else table.ids[:1]
                )
                yield _as_names(table, [*names, column])


def _namesakes(
    table: InputTable, people: People, rows: list[Record], ranking: Columns
) -> Iterator[Remedy]:
    """Options that would add a fact about each person, in which two rows of one name differ."""
    for column in table.remaining:
        said = words.REMARK.search(column.plain) or words.REASON.search(column.plain)
        fact = column.kind in (Kind.WORD, Kind.CODE, Kind.NUMBER) and not said
        cells = {row.cells[column.index].casefold() for row in rows}
        if (
            column not in ranking
            and (fact or _BIRTH.search(column.plain))
            and len(cells - {""}) > 1
        ):
            yield _as_names(table, [*people.names, column])


class _Persons:
    """The rows of answers, grouped by who gave them in a union-find structure."""

    def __init__(self, table: InputTable, records: list[Record], names: list[str]) -> None:
        self.table, self.records, self.names = table, records, list(names)
        self.parent = list(range(len(records)))
        self.clash: tuple[int, int, str] | None = None
        """The first two answers of one person, and what they share."""

    def root(self, k: int) -> int:
        while self.parent[k] != k:
            self.parent[k] = k = self.parent[self.parent[k]]
        return k

    def join(self, first: int, second: int, shared: str) -> None:
        if first != second:
            self.parent[self.root(second)] = self.root(first)
            self.clash = self.clash or (first, second, shared)

    def join_by_key(self, column: Column) -> None:
        seen: dict[str, int] = {}
        for k, record in enumerate(self.records):
            if key := _key(self.table, column, record):
                self.join(seen.setdefault(key, k), k, record.cells[column.index])

    def join_by_name(self, keys: Columns) -> None:
        """Rows with one name are one person's, unless an address or id tells them apart."""
        counts = Counter(map(str.casefold, self.names))
        shared: dict[str, list[int]] = {}
        for k, name in enumerate(self.names):
            if counts[name.casefold()] > 1:
                shared.setdefault(name.casefold(), []).append(k)
        parted = []
        for group in shared.values():
            if len({self.root(k) for k in group}) == 1:
                continue
            ids = {c: [_key(self.table, c, self.records[k]) for k in group] for c in keys}
            differing = [c for c in keys if len(set(ids[c]) - {""}) > 1]
            if column := next((c for c in differing if all(ids[c])), None):
                for k in group:
                    self.names[k] += f" ({self.records[k].cells[column.index]})"
                    parted.append(self.names[k])
            elif differing:
                k = group[ids[differing[0]].index("")]
                raise InputError(
                    f"{self.records[k].place}: several people are called {self.names[k]!r}, and "
                    f"this row has no {differing[0].title!r}"
                )
            else:
                for k in group:
                    self.join(group[0], k, "")
        if parted:
            names = listing(parted, 4)
            self.table.notes.append(f"Read as different people with one name: {names}.")

    def complaint(self) -> str | None:
        if self.clash is None:
            return None
        first, second, shared = self.clash
        same = f", with the same {shared!r}" if shared else ""
        return (
            f"{self.records[second].place}: the agent {self.names[second]!r} appears twice "
            f"(also {self.records[first].place}{same})"
        )

    def evidently_one(self) -> bool:
        """Whether the two answers share both an address or id and some of the name."""
        first, second, shared = self.clash or (0, 0, "")
        one, other = (set(self.names[k].casefold().split()) for k in (first, second))
        return bool(shared and one & other)

    def superseded(self, keep: str) -> set[int]:
        groups: dict[int, list[int]] = {}
        for k in range(len(self.records)):
            groups.setdefault(self.root(k), []).append(k)
        several = [group for group in groups.values() if len(group) > 1]
        ordered = in_time_order(self.table, self.records, several)
        return {k for g in ordered for k in (g[1:] if keep == "first" else g[:-1])}


def _named(table: InputTable, people: People, answers: list[Answer], ranking: Columns) -> list[str]:
    if not people.names:
        return [str(k + 1) for k in range(len(answers))]
    parts = ([answer.record.cells[c.index] for c in people.names] for answer in answers)
    names = [one_line(" ".join(filter(None, cells))) for cells in parts]
    for name, answer in zip(names, answers):
        if not name and answer.ranking:
            raise Doubt(
                f"{answer.record.place}: the agent's name is missing",
                *_other_names(table, ranking),
            )
    return names


def one_row_each(
    table: InputTable, people: People, answers: list[Answer], ranking: Columns
) -> tuple[list[tuple[Row, Record]], dict[str, list[str]]]:
    """The agents in the order of the answers that count, each with her row of the table.

    Also each agent's names, ids and addresses, from all her answers.
    """
    names = _named(table, people, answers, ranking)
    if empty := [answer.record.place for name, answer in zip(names, answers) if not name]:
        table.notes.append(f"Skipped, with no name and no ranking: {listing(empty, 4)}.")
        answers, names = [a for name, a in zip(names, answers) if name], list(filter(None, names))
    records = [answer.record for answer in answers]
    persons = _Persons(table, records, names)
    keys = [column for column in people.keys if column not in ranking]
    for column in keys:
        persons.join_by_key(column)
    keep = table.options.duplicates
    if table.options.agent_column is not None and keep is None:
        # The user has said what tells people apart, so a shared address is only pointed out.
        if complaint := persons.complaint():
            table.notes.append(f"Perhaps one person answered twice. See {complaint}.")
        persons, keys = _Persons(table, records, names), []
    persons.join_by_name(keys)
    dropped: set[int] = set()
    if complaint := persons.complaint():
        if keep is None:
            remedies: list[Remedy] = [{"duplicates": "last"}, {"duplicates": "first"}]
            both = [records[k] for k in (persons.clash or (0, 0))[:2]]
            facts = list(_namesakes(table, people, both, ranking))
            other = next(chain(facts, _other_names(table, ranking)), None)
            if other and not persons.evidently_one():
                remedies = [other, remedies[0], *facts[1:]]
            if 2 * len(set(names)) <= len(names) > 3:
                remedies = [{"layout": "long"}, *remedies]
            if people.names[0].kind is Kind.NUMBER and not people.stated:
                remedies = [{"agent_column": NONE}, *remedies]
            raise Doubt(complaint, *remedies, places=[record.place for record in both[::-1]])
        dropped = persons.superseded(keep)
        places = (f"{records[k].place} ({names[k]})" for k in sorted(dropped))
        table.left_out += (records[k].place for k in sorted(dropped))
        table.notes.append(f"Each person's {keep} answer counts. Left out: {listing(places, 20)}.")
    known: dict[int, list[str]] = {}
    for k, record in enumerate(records):
        ids = (_key(table, column, record) for column in people.keys)
        known.setdefault(persons.root(k), []).extend(filter(None, (names[k], *ids)))
    kept = [k for k in range(len(records)) if k not in dropped]
    return (
        [(Row(persons.names[k], answers[k].ranking, records[k].place), records[k]) for k in kept],
        {persons.names[k]: known[persons.root(k)] for k in kept},
    )
