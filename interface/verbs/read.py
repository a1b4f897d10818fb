"""The verb `read`."""

import re
from collections.abc import Iterable
from hashlib import sha256
from inspect import signature
from os import PathLike, fspath
from pathlib import Path
from typing import Annotated

from crawlerlab.arguments.flags import Flag
from crawlerlab.arguments.whole_numbers import (
    TypedSeed,
    seed_notes,
    seed_or_fresh,
    taking_any_integers,
)
from crawlerlab.files import ties
from crawlerlab.files.draft import Draft, build
from crawlerlab.files.formats import read_capacity_file, read_draft, read_position_file
from crawlerlab.files.market.entries import place_count
from crawlerlab.files.market.selection import SAVED, Tenancy, endow, select_agents
from crawlerlab.files.names import Names, as_list, normalized
from crawlerlab.files.numbered_names import unify_numbers
from crawlerlab.files.occupants import add_occupants
from crawlerlab.files.tables.distances import rank_by_distance
from crawlerlab.files.tables.layouts import LAYOUTS
from crawlerlab.files.tables.options import TableOptions, as_keywords, joined, split_list
from crawlerlab.files.tables.unclear import Unclear
from crawlerlab.files.text import read_bytes
from crawlerlab.files.unlisted_objects import note_unlisted_objects
from crawlerlab.models.errors import InputError, listing
from crawlerlab.results.common.provenance import Source
from crawlerlab.results.problem import Problem

Text = str | int | Iterable[str | int] | None


def _as_typed(value: Text, option: str) -> str | None:
    """A Python value as it is written on a command line."""
    if value is None or isinstance(value, str | int):
        return None if value is None else str(value)
    return joined(as_list(value, option))


def _overrule_capacities(draft: Draft, given: object, encoding: str | None) -> None:
    if draft.capacities:
        draft.notes.append("--capacities replaces the capacities in the file.")
    if isinstance(given, PathLike) or (isinstance(given, str) and re.search(r"[^\d\s.,+-]", given)):
        read_capacity_file(draft, fspath(given), encoding)
    else:
        draft.capacities, draft.places = [], place_count(given, "--capacities")


def _in_python(error: InputError) -> str:
    """The options that a message names, as the keywords of `read`."""
    if isinstance(error, Unclear) and error.offers:
        return f"\nIn Python, pass {', or '.join(as_keywords(way) for way, _ in error.offers)}."
    flags = re.findall(r"(?<![\w'-])--([a-z-]+)", str(error))
    names = dict.fromkeys(flag.replace("-", "_") for flag in flags)
    known = [f"{name}=" for name in names if name in signature(read).parameters]
    return f"\nIn Python, the keyword{'s are' if known[1:] else ' is'} {', '.join(known)}." * bool(
        known
    )


@taking_any_integers
def read(
    path: str | PathLike[str],
    *,
    layout: Annotated[
        str | None, Flag(f"How a table holds rankings: {', '.join(LAYOUTS)}.")
    ] = None,
    agent_column: Annotated[
        Text, Flag("The agents' column, by heading or position; or none.")
    ] = None,
    ranking_columns: Annotated[
        Text, Flag("The columns with the rankings: 3-5, or headings.")
    ] = None,
    endowment_column: Annotated[
        str | int | None, Flag("The column of what each agent has now; or none.")
    ] = None,
    header_rows: Annotated[
        int | None, Flag("How many rows stand above the agents; 0 for none.")
    ] = None,
    transpose: Annotated[bool, Flag("The agents are columns.")] = False,
    unranked: Annotated[Text, Flag("A cell that means 'not ranked', such as 0.")] = None,
    scale: Annotated[Text, Flag("The words in a grid, best first: 'Yes,If need be'.")] = None,
    positions: Annotated[
        str | PathLike[str] | None, Flag("For ideals: the objects and where they lie.", "FILE")
    ] = None,
    duplicates: Annotated[
        str | None, Flag("Which of one person's answers counts: first or last.")
    ] = None,
    capacities: Annotated[
        int | str | PathLike[str] | None,
        Flag("A table of objects and places, or one number for all.", "FILE|N"),
    ] = None,
    agents: Annotated[str | Iterable[int] | None, Flag("Keep agents by position: 1-14.")] = None,
    without: Annotated[Text, Flag("Leave out people who have gone.", "NAME,...", list[str])] = None,
    endowment: Annotated[
        str | None, Flag("identity (k-th agent, k-th object listed), random or none.")
    ] = None,
    break_ties: Annotated[str | None, Flag("listed or random.")] = None,
    seed: Annotated[
        int | None, Flag("Seed for whatever is drawn at random.", "INTEGER", TypedSeed)
    ] = None,
    encoding: Annotated[str | None, Flag("The file's encoding: cp1250.")] = None,
    sheet: Annotated[str | None, Flag("The sheet of an .xlsx file.")] = None,
) -> Problem:
    """Read a problem file: TOML, JSON, CSV, TSV, .xlsx or PrefLib.

    For a table, `layout` is "orders", "lists", "ranks", "scores", "scale", "long" or "ideals".
    Columns are named by heading, or by position from 1. `header_rows` counts the rows above the
    agents, `transpose` says that the agents are columns, `unranked` is a cell that means "not
    ranked", and `duplicates` ("first" or "last") says which of one person's answers counts.
    `scale` lists the words in a grid, best first, and `positions` is a table of objects and
    their positions, for ideals.

    `capacities` is one number of places for all objects, or a table of objects and their places.
    `agents` keeps some agents by position from 1, as in "1-14". `without` leaves some people out
    by name, and what they have is vacant.
    `endowment` is "identity" (the k-th agent owns the k-th object listed), "random" or "none".
    Ties are kept, unless `break_ties` is "listed" or "random". Whatever is random is drawn from
    `seed`.
    """
    seed = seed_or_fresh(seed)
    if agents is not None and not isinstance(agents, str):
        agents = ",".join(map(str, as_list(agents, "agents")))
    try:
        table = TableOptions(
            layout,
            _as_typed(agent_column, "agent_column"),
            _as_typed(ranking_columns, "ranking_columns"),
            _as_typed(endowment_column, "endowment_column"),
            header_rows,
            bool(transpose) or None,
            _as_typed(unranked, "unranked"),
            duplicates,
            _as_typed(scale, "scale"),
            None if positions is None else str(positions),
        )
        data = read_bytes(Path(path))
        suffix = Path(path).suffix.lower()
        draft = read_draft(data, suffix, table, encoding, sheet, capacities is not None)
        if capacities is not None:
            _overrule_capacities(draft, capacities, encoding)
        if draft.columns and not draft.has_only_ideals:
            unify_numbers(draft)
        if draft.occupants is not None and endowment is None:
            add_occupants(draft)
        elif draft.occupants:
            draft.note(f"--endowment {endowment} set aside the occupants in the list of rooms.")
        if draft.has_only_ideals:
            file = table.positions
            listed = None if file is None else read_position_file(draft, file, encoding)
            rank_by_distance(draft, listed)
        seeded = ties.break_ties(draft, break_ties, seed)
        stated = draft.replaced or draft.endowment or []
        if endowment is not None:
            draft.endowment = None
        instance = whole = build(draft)
        note_unlisted_objects(draft, instance, bool(capacities or draft.columns))
        if without is not None and not isinstance(without, str):
            # Each repetition of the option may list several names.
            parts = map(str, as_list(without, "without"))
            without = joined(
                n for p in parts for n in ([p] if p in whole.agents else split_list(p))
            )
        gone = Names("agent", whole.agents).distinct(
            split_list(without) if without else (), "--without"
        )
        if leavers := dict.fromkeys(whole.agents[i] for i in gone):
            draft.notes.append(f"Left out, so that what they have is vacant: {listing(leavers)}.")
            folded = {name.casefold() for name in leavers}
            stated = [h for h in stated if normalized(str(h.agent)).casefold() not in folded]
        if agents is not None or leavers:
            instance = select_agents(instance, agents, leavers)
        if endowment is not None:
            instance = endow(instance, endowment, seed)
    except InputError as error:
        error.args, error.in_python = (f"{path}: {error}",), _in_python(error)
        raise error.with_traceback(None) from None
    how = endowment or (SAVED if draft.replaced else None)
    tenancy = Tenancy.of(stated, whole, instance, how, draft.absent)
    if endowment == "random":
        seeded = True
        draft.notes.append(f"The endowment was drawn at random with seed {seed}.")
    if tenancy.held and endowment:
        draft.note(f"--endowment {endowment} set aside the endowment in the file.")
    if tenancy.absent:
        draft.note(f"These tenants were left out by --agents: {listing(tenancy.absent)}.")
    if seeded:
        draft.notes += seed_notes(seed)
    options = {
        **table.given(),
        "without": without or None,
        "capacities": capacities if isinstance(capacities, int | None) else str(capacities),
        "agents": agents,
        "endowment": endowment,
        "break_ties": break_ties,
        "encoding": encoding,
        "sheet": sheet,
        "seed": seed if seeded else None,
    }
    used = {name: value for name, value in options.items() if value is not None}
    digest = sha256(data).hexdigest()
    source = Source(str(path), digest, used, draft.columns, draft.details, whole.agents)
    return Problem._of(instance, draft.notes, source, tenancy, draft.broken, draft.points)
