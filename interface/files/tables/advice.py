"""Reading a table, or refusing it: with the readings that fit, or else with its columns."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from crawlerlab.files.draft import Draft, Row, build
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.attempt import Attempt, read_once
from crawlerlab.files.tables.cells import Kind, kind_of
from crawlerlab.files.tables.header.find_table import find_table
from crawlerlab.files.tables.options import Doubt, Guess, Remedy, TableOptions
from crawlerlab.files.tables.table import Column, InputTable, spell
from crawlerlab.files.tables.unclear import Offer, Unclear
from crawlerlab.models.errors import InputError, listing

_MOST_OPTIONS, _MOST_OFFERS = 3, 2
_TRIALS = range(4, 33)
_TRIAL_CELLS = 2_000_000
"""The more cells a table has, the fewer remedies are tried, so that a refusal comes soon."""


class _Reading(NamedTuple):
    remedy: Remedy
    attempt: Attempt


def _sensible(draft: Draft) -> bool:
    if draft.has_only_ideals:
        return True
    try:
        instance = build(Draft(draft.rows, axis=draft.axis, objects=draft.objects))
    except InputError:
        return False
    people = {name for name in instance.agents if kind_of(name) is Kind.WORD}
    people -= {str(item) for _, item, _ in draft.endowment or ()}
    if 2 * len(people.intersection(instance.objects)) > len(draft.rows) or any(
        ";" in name or name.startswith("['") for name in instance.objects
    ):
        return False
    wanted = Counter(item for ranking in instance.rankings for item in ranking)
    # Agents who want nothing in common have probably been given each other's names to rank.
    swaps = draft.endowment and wanted
    return bool(swaps or (wanted and (len(draft.rows) < 3 or max(wanted.values()) > 1)))


def _may_hold_preferences(column: Column, attempt: Attempt) -> bool:
    if words.sounds_other(column.plain) or not column.sample:
        return False
    if column.choice or words.ASKS_FOR_RANKS.search(column.plain):
        return True
    named = {str(name).casefold() for name in attempt.draft.mentions()}
    return column.kind is not Kind.NUMBER and 2 * len(column.values & named) > len(column.values)


def _accounts_for_all(remedy: Remedy, attempt: Attempt) -> bool:
    """Whether a reading explains each row, and each column that may hold preferences."""
    draft, table, unused = attempt
    # A reading that was chosen among others explains their columns as another question.
    chosen = "ranking_columns" in remedy and not isinstance(remedy, Guess)
    spare = not chosen and any(_may_hold_preferences(c, attempt) for c in unused)
    nameless = not table.ids and any(words.is_about_people(c.plain) for c in unused)
    first = words.plain(str(draft.rows[0].agent)) if draft.rows else ""
    nameless |= bool(words.ONLY_THINGS.fullmatch(first) or words.NAME.fullmatch(first))
    nameless |= any(words.ASKS_FOR_SCORES.fullmatch(column.plain) for column in table.ids[:1])
    few_left_out = len(table.left_out) <= max(1, len(draft.rows) // 2)
    return few_left_out and not (spare or nameless or table.is_strained) and _sensible(draft)


def _joined(remedy: Remedy, more: Remedy) -> Remedy:
    return (Guess if Guess in (type(remedy), type(more)) else dict)({**remedy, **more})


def _readings(
    records: list[Record], options: TableOptions, remedies: Sequence[Remedy]
) -> Iterator[_Reading]:
    """The remedies that work on this file. One that meets a new doubt gets a further option."""
    cells = sum(len(record.cells) for record in records)
    trials = min(max(_TRIAL_CELLS // cells, _TRIALS[0]), _TRIALS[-1])
    waiting, tried, meanings = deque(remedies), {options}, list[object]()
    while waiting and len(tried) <= trials:
        remedy = waiting.popleft()
        if (changed := replace(options, **remedy)) in tried:
            continue
        tried.add(changed)
        try:
            draft = (attempt := read_once(records, changed)).draft
        except Doubt as further:
            longer = (
                _joined(remedy, more) for more in further.remedies if not more.keys() & remedy
            )
            waiting.extendleft([each for each in longer if len(each) <= _MOST_OPTIONS][::-1])
        except InputError:
            pass
        else:
            owned = [holding[:2] for holding in draft.endowment or ()]
            meaning = [row[:2] for row in draft.rows], owned, draft.has_only_ideals
            if meaning not in meanings and _accounts_for_all(remedy, attempt):
                meanings.append(meaning)
                yield _Reading(remedy, attempt)


def _telling_row(draft: Draft, others: Sequence[Draft], doubt: Doubt) -> Row:
    """The agent whom the doubt is about, or else the first on whom the readings differ."""
    elsewhere = {repr(row[:2]) for other in others for row in other.rows}
    named = (row for place in doubt.places for row in draft.rows if row.place == place)
    differing = (row for row in draft.rows if repr(row[:2]) not in elsewhere)
    return next(named, None) or next(differing, draft.rows[0])


def _offer(reading: _Reading, others: Sequence[Draft], doubt: Doubt) -> Offer:
    draft, table, unused = reading.attempt
    agent, ranking, _ = _telling_row(draft, others, doubt)
    entries = [" = ".join(e[:4]) if isinstance(e, list) else str(e) for e in ranking[:4]]
    shown = " > ".join(entry[:30] for entry in entries) + (" > ..." if len(ranking) > 4 else "")
    nearest = "nearest to " if draft.has_only_ideals and shown else ""
    has = "".join(f", who has {item}" for who, item, _ in draft.endowment or () if who == agent)
    text = f"which reads {str(agent)[:40]}{has}: {nearest}{shown or 'nothing'}"
    columns = [c for c in unused if c.sample and c.kind is not Kind.TIME]
    if left := " and ".join(filter(None, (listing(table.left_out, 3), spell(columns, 3)))):
        text += f", and leaves out {left}"
    return Offer(reading.remedy, text)


def _as_it_stands(records: list[Record], options: TableOptions) -> InputTable:
    try:
        return find_table(records, options)
    except Doubt:
        return find_table(records, replace(options, header_rows=0))


def _other_agents(table: InputTable) -> list[Remedy]:
    """The columns that could name the agents, since the one that was guessed may not."""
    if table.options.agent_column is not None or len(table.columns) > 12:
        return []
    if any(words.is_about_people(column.plain) for column in table.ungrouped):
        return []
    found: list[Remedy] = []
    for column in (column for column in table.ungrouped if column.sample and not column.choice):
        name = table.refer([column])
        if words.sounds_owned(column.plain):
            found.insert(0, {"agent_column": name, "endowment_column": name})
        elif column.kind in (Kind.WORD, Kind.CODE) and not words.sounds_other(column.plain):
            found.append({"agent_column": name})
    return found


def _unclear(records: list[Record], options: TableOptions, doubt: Doubt) -> Unclear:
    table = _as_it_stands(records, options)
    found = list(_readings(records, options, doubt.remedies))
    found = found or list(_readings(records, options, _other_agents(table)))
    # What one reading has shown to be no object, another must not take for one.
    objects = [set(reading.attempt.draft.objects or ()) for reading in found]
    found = [
        r for r, own in zip(found, objects) if not any(set() < other < own for other in objects)
    ]
    # Of several questions or columns, no two are likelier than the rest.
    alike = all(list(reading.remedy) == list(found[0].remedy) != ["layout"] for reading in found)
    offered = [] if found[_MOST_OFFERS:] and alike else found[:_MOST_OFFERS]
    offers = [
        _offer(reading, [other.attempt.draft for other in offered if other is not reading], doubt)
        for reading in offered
    ]
    columns = [(c.index + 1, c.heading.text, table.cells(c)[:3]) for c in table.columns]
    return Unclear(str(doubt), offers, columns, are_all=0 < len(found) == len(offers))


def read_table(records: list[Record], options: TableOptions) -> Draft:
    try:
        return read_once(records, options).draft
    except Doubt as doubt:
        raise _unclear(records, options, doubt) from None
