"""PrefLib's formats (.soc, .soi, .toc, .toi, .cat), new and from before September 2022."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from crawlerlab.files import ties
from crawlerlab.files.draft import Draft, Row, untied
from crawlerlab.files.limits import require_entries, require_size
from crawlerlab.files.names import unwritable
from crawlerlab.files.structured import objects_of
from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, TooLarge, listing

ORDINAL = ("soc", "soi", "toc", "toi")
KINDS = (*ORDINAL, "cat")
_COUNTS = ("ALTERNATIVES", "VOTERS", "UNIQUE ORDERS", "UNIQUE PREFERENCES")
_SEQUENCE = "ORDER OF EACH VOTER"
"""Our own header. The format lists equal orders once, and so forgets which voter has which."""

Line = tuple[str, str]
"""Where a line stands, such as "line 3", and its text."""


@dataclass
class _File:
    kind: str
    names: dict[int, str] = field(default_factory=dict)
    claims: dict[str, tuple[str, int]] = field(default_factory=dict)
    """What the header says that the body holds, and where it says so."""
    votes: list[tuple[str, str, str]] = field(default_factory=list)
    """For each line of the body: where it stands, its number of voters, and their order."""
    sequence: Line | None = None
    categories: list[str] = field(default_factory=list)
    comments: list[Line] = field(default_factory=list)

    def name(self, place: str, number: str, name: str) -> None:
        if (key := _number(number, place, "an id")) in self.names:
            raise InputError(f"{place}: the id {key} is named twice")
        self.names[key] = " ".join(name.split()) or str(key)
        require_size(objects=len(self.names))


def _number(text: str, place: str, what: str) -> int:
    if not re.fullmatch(r"[0-9]+", text := text.strip()):
        raise InputError(f"{place}: expected {what}, a whole number, not {text[:40]!r}")
    if len(text) > 15:
        raise TooLarge(f"{place}: {what} of {len(text)} digits is too large")
    return int(text)


def _parse_new(lines: Iterator[Line], file: _File) -> None:
    for place, line in lines:
        if not line.startswith("#"):
            count, colon, order = line.partition(":")
            if not colon:
                raise InputError(f"{place}: expected 'count: id, id, ...', not {line[:40]!r}")
            file.votes.append((place, count, order))
            require_size(agents=len(file.votes))
            continue
        file.comments.append((place, line))
        key, _, value = line[1:].partition(":")
        key = " ".join(key.upper().split())
        if key.startswith("ALTERNATIVE NAME "):
            file.name(place, key.removeprefix("ALTERNATIVE NAME "), value)
        elif key.startswith("CATEGORY NAME "):
            file.categories.append(" ".join(value.split()))
        elif key == _SEQUENCE:
            file.sequence = place, value
        elif key.startswith("NUMBER ") and key.removeprefix("NUMBER ") in _COUNTS and value.strip():
            file.claims[key.removeprefix("NUMBER ").lower()] = place, _number(value, place, key)
        elif key == "DATA TYPE" and value.strip():
            file.kind = value.strip().lower()
            if file.kind not in KINDS:
                raise InputError(
                    f"{place}: the data type {file.kind!r} is none of {', '.join(KINDS)}"
                )


def _parse_old(first: Line, lines: Iterator[Line], file: _File) -> None:
    objects = _number(first[1], first[0], "the number of alternatives")
    require_size(objects=objects)
    file.claims["alternatives"] = first[0], objects
    for _, (place, line) in zip(range(objects), lines):
        file.name(place, *line.partition(",")[::2])
    place, line = next(lines, ("the end of the file", ""))
    if len(totals := line.split(",")) != 3:
        raise InputError(f"{place}: expected three totals after the {objects} alternatives")
    for key, total in zip(("voters", "votes", "unique orders"), totals):
        file.claims[key] = place, _number(total, place, f"the number of {key}")
    for place, line in lines:
        file.votes.append((place, *line.partition(",")[::2]))
        require_size(agents=len(file.votes))


def _ranking(order: str, place: str, names: Mapping[str, str], kind: str) -> list[object]:
    def named(ids: str) -> list[str]:
        try:
            return [names[key.strip()] for key in ids.split(",")]
        except KeyError as error:
            raise InputError(
                f"{place}: {str(error)[:40]} is not the id of an alternative"
            ) from None

    ranking: list[object] = []
    listed = 0
    # Splitting at the braces leaves runs of single ids at even places and ties at odd ones.
    for at, part in enumerate(re.split(r"\{([^{}]*)\}", order)):
        if part := part.strip().removeprefix(",").removesuffix(",").strip():
            items = named(part)
            listed += len(items)
            if at % 2 and len(items) > 1 and kind[0] == "s":
                raise InputError(
                    f"{place}: a .{kind} file has no ties, but this line has {{{part[:40]}}}"
                )
            ranking += [items] if at % 2 and len(items) > 1 else items
    if kind[2] == "c" and listed < len(names):
        raise InputError(
            f"{place}: a .{kind} file ranks all {len(names)} alternatives, "
            f"but this line has {listed}"
        )
    return ranking


def _check_header(file: _File, counts: list[int]) -> None:
    orders = {"".join(order.split()) for _, _, order in file.votes}
    # Files differ on whether a line with count 0 is an order, and some list an order twice.
    unique = [len(counts), sum(map(bool, counts)), len(orders)]
    found = {
        "alternatives": [len(file.names)],
        "voters": [sum(counts)],
        "votes": [sum(counts)],
        "unique orders": unique,
        "unique preferences": unique,
    }
    for key, (place, claimed) in file.claims.items():
        if claimed not in found[key]:
            raise InputError(
                f"{place}: the header promises {claimed} {key}, but the file has {found[key][0]}"
            )


def _voters(file: _File, counts: list[int]) -> list[int]:
    """For each voter, which line of the body is hers."""
    in_file_order = [line for line, count in enumerate(counts) for _ in range(count)]
    if file.sequence is None:
        return in_file_order
    place, text = file.sequence
    stated = [_number(part, place, "an order's position") - 1 for part in text.split(",")]
    if sorted(stated) != in_file_order:
        raise InputError(f"{place}: {_SEQUENCE} does not agree with the counts; remove the line")
    return stated


def read_preflib(text: str, kind: str) -> Draft:
    if text.count("\n") > limits.ROWS:
        raise TooLarge(f"the file has more than {limits.ROWS:,} lines")
    require_entries(text.count(","))
    numbered = enumerate(map(str.strip, text.split("\n")), 1)
    lines, file = ((f"line {number}", line) for number, line in numbered if line), _File(kind)
    first = next(lines)
    if first[1].isdigit():
        _parse_old(first, lines, file)
    else:
        _parse_new(chain([first], lines), file)
    if not file.names:
        raise InputError("the header names no alternative ('# ALTERNATIVE NAME 1: ...')")
    counts = [_number(count, place, "a count") for place, count, _ in file.votes]
    require_size(sum(counts), len(file.names))
    _check_header(file, counts)
    uses = Counter(file.names.values())
    names = {str(k): name if uses[name] == 1 else f"{name} ({k})" for k, name in file.names.items()}
    draft = Draft([], objects=list(names.values()))
    orders = [(_ranking(order, place, names, file.kind), place) for place, _, order in file.votes]
    require_size(listed=sum(k * len(untied(order)) for k, (order, _) in zip(counts, orders)))
    draft.rows = [Row(k, *orders[line]) for k, line in enumerate(_voters(file, counts), 1)]
    ties.restore_from_comments(draft, file.comments)
    if file.kind == "cat":
        named = f" ({listing(file.categories)})" if file.categories else ""
        draft.notes.append(
            f"The categories{named} were read as ties, the first as best, and all as acceptable."
        )
    return draft


def write_preflib(keys: Mapping[str, Any], kind: str) -> str:
    preferences = keys["preferences"]
    objects = objects_of(keys)
    numbered = list(preferences) == [str(k + 1) for k in range(len(preferences))]
    if not numbered or keys.keys() & {"endowment", "axis", "capacities", "priorities", "minimums"}:
        raise InputError(
            "a PrefLib file holds no agents' names, endowment or axis, and no capacities or "
            "priorities, so some of this problem would be lost; save it as .toml or .json"
        )
    if kind[0] == "s" and any(list in map(type, ranking) for ranking in preferences.values()):
        raise InputError(f"a .{kind} file has no ties; save this problem as .t{kind[1:]}")
    if kind[2] == "c" and any(len(untied(r)) < len(objects) for r in preferences.values()):
        raise InputError(f"a .{kind} file has complete rankings; save short lists as .{kind[:2]}i")
    ids = {name: str(k) for k, name in enumerate(objects, 1)}

    def spell(entry: str | list[str]) -> str:
        return ids[entry] if isinstance(entry, str) else f"{{{','.join(map(spell, entry))}}}"

    orders = [",".join(map(spell, ranking)) for ranking in preferences.values()]
    counts = Counter(orders)
    position = {order: k for k, order in enumerate(counts, 1)}
    sequence = [position[order] for order in orders]
    notes = " ".join(keys.get("notes", ()))
    name = keys.get("file name", f"problem.{kind}")
    # The dates are those of PrefLib's own collection. Left blank, one problem gives one file.
    header = {
        "FILE NAME": name,
        "TITLE": name.rpartition(".")[0],
        "DESCRIPTION": notes,
        "DATA TYPE": kind,
        "MODIFICATION TYPE": "synthetic" if notes.startswith("Generated") else "original",
        "RELATES TO": "",
        "RELATED FILES": "",
        "PUBLICATION DATE": "",
        "MODIFICATION DATE": "",
        "NUMBER ALTERNATIVES": len(objects),
        "NUMBER VOTERS": len(preferences),
        "NUMBER UNIQUE ORDERS": len(counts),
        **{f"ALTERNATIVE NAME {k}": item for item, k in ids.items()},
        **({} if sequence == sorted(sequence) else {_SEQUENCE: ",".join(map(str, sequence))}),
    }
    lines = [
        *(f"# {key}: {' '.join(str(value).split())}" for key, value in header.items()),
        *(" ".join(comment.split()) for comment in ties.as_comments(keys)),
        *(f"{count}: {order}" for order, count in counts.items()),
    ]
    if with_nul := [line for line in lines if "\0" in line]:
        raise unwritable("a PrefLib file", "the character NUL", with_nul[0])
    return "\n".join(lines) + "\n"
