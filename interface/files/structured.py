"""Problem files in TOML and JSON, which have the same keys."""

import json
import re
import sys
import tomllib
from collections.abc import Callable, Mapping
from typing import Any

from crawlerlab.files.draft import Draft, Row, untied
from crawlerlab.files.ideal_points import add_points, from_ideal_points
from crawlerlab.files.limits import require_entries
from crawlerlab.files.market.entries import Capacity, Holding, PriorityList
from crawlerlab.files.names import as_list, clean
from crawlerlab.files.points import Points
from crawlerlab.files.ties import restore_broken_ties
from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, TooLarge, lookup

FORMAT_VERSION = 1
_KEYS = (
    *("preferences", "endowment", "capacities", "priorities", "axis", "objects"),
    *("positions", "ideals", "notes", "version", "real_endowment", "absent_tenants"),
    *("broken_ties", "broken_ties_seed", "minimums"),
)
_KEY = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DOTTED = re.compile(rf"(?:^[ \t]*+\[{{0,2}}|[{{,])(?:{_KEY}\.){{{limits.NESTING}}}", re.MULTILINE)


def _table(value: object, key: str) -> Mapping[object, object]:
    if not isinstance(value, Mapping):
        raise InputError(
            f"{key}: expected a table of names and their entries, not {repr(value)[:60]}"
        )
    return value


def _points(keys: Mapping[str, object]) -> list[Mapping[object, object]]:
    return [_table(keys[key], key) for key in ("positions", "ideals")]


def _preferences(keys: Mapping[str, object]) -> Draft:
    stated = keys.keys() & {"preferences", "positions", "ideals"}
    if stated == {"positions", "ideals"}:
        return from_ideal_points(*_points(keys))
    if stated - {"positions", "ideals"} != {"preferences"} or len(stated) == 2:
        raise InputError("expected the key 'preferences', or else both 'positions' and 'ideals'")
    draft = Draft([])
    for agent, ranking in _table(keys["preferences"], "preferences").items():
        place = f"preferences of {agent!r}"
        draft.rows.append(Row(agent, _unpadded(as_list(ranking, place)), place))
    if "broken_ties" in keys:
        ties = _table(keys["broken_ties"], "broken_ties")
        restore_broken_ties(draft, ties, keys.get("broken_ties_seed"))
    if "ideals" in keys:
        add_points(draft, Points.of(*_points(keys)))
    return draft


def _unpadded(ranking: list[object]) -> list[object]:
    """The list without the null, NaN or "" that data tools append to a short one."""
    end = len(ranking)
    while end and (ranking[end - 1] in (None, "") or ranking[end - 1] != ranking[end - 1]):
        end -= 1
    ranking = ranking if end == len(ranking) else ranking[:end]
    # `Problem.preferences` has tuples for ties.
    if tuple in map(type, ranking):
        return [list(entry) if isinstance(entry, tuple) else entry for entry in ranking]
    return ranking


def objects_of(keys: Mapping[str, Any]) -> list[str]:
    """The objects of a problem file's keys, in their order."""
    mentioned = (item for ranking in keys["preferences"].values() for item in untied(ranking))
    return list(map(str, keys.get("objects") or keys.get("axis") or dict.fromkeys(mentioned)))


def stated_sizes(keys: Mapping[Any, object]) -> list[list[Capacity]]:
    """The capacities and the minimums."""
    return [
        [
            Capacity(o, count, f"{what} of {o!r}")
            for o, count in _table(keys.get(key, {}), key).items()
        ]
        for key, what in (("capacities", "capacity"), ("minimums", "minimum"))
    ]


def _holdings(keys: Mapping[str, object], key: str) -> list[Holding]:
    held = _table(keys.get(key, {}), key).items()
    return [Holding(a, item, f"{key} of {a!r}") for a, item in held if _unpadded([item])]


def from_keys(data: object) -> Draft:
    if not isinstance(data, Mapping):
        raise InputError("expected an object with the key 'preferences'")
    if data and all(k.strip().lower() not in _KEYS and type(v) is list for k, v in data.items()):
        raise InputError("the key 'preferences' is missing; put the agents' rankings under it")
    keys: dict[str, object] = {}
    for spelling, value in data.items():
        key = lookup("key", spelling.strip().lower(), dict(zip(_KEYS, _KEYS)))
        if key in keys:
            raise InputError(f"the key {key!r} appears twice")
        if value is not None:
            keys[key] = value
    if keys.get("version", FORMAT_VERSION) != FORMAT_VERSION:
        raise InputError(
            f"version: this release reads format {FORMAT_VERSION}, not {keys['version']!r}"
        )
    draft = _preferences(keys)
    draft.notes += (clean(note, "notes") for note in as_list(keys.get("notes", []), "notes"))
    if "endowment" in keys:
        draft.endowment = _holdings(keys, "endowment")
    draft.replaced = _holdings(keys, "real_endowment")
    absent = as_list(keys.get("absent_tenants", []), "absent_tenants")
    draft.absent = tuple(clean(name, "absent_tenants") for name in absent)
    draft.capacities, draft.minimums = stated_sizes(keys)
    for item, queue in _table(keys.get("priorities", {}), "priorities").items():
        place = f"priorities of {item!r}"
        draft.priorities.append(PriorityList(item, as_list(queue, place), place))
    if "axis" in keys:
        draft.axis = as_list(keys["axis"], "axis")
    if "objects" in keys:
        draft.objects = as_list(keys["objects"], "objects")
    return draft


def _parse(text: str, language: str, loads: Callable[[str], Any]) -> Any:
    too_deep = TooLarge(f"values are nested more than {limits.NESTING} deep")
    require_entries(text.count(","))
    # A long dotted key nests as deeply as brackets do, and takes tomllib quadratic time.
    if language == "TOML" and _DOTTED.search(text):
        raise too_deep
    try:
        data = loads(text)
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError as error:
        message = str(error).replace("Cannot overwrite a value", "a key or an agent appears twice")
        if line := re.search(r"line (\d+)", message):
            message += ": " + text.split("\n", int(line[1]))[int(line[1]) - 1].strip()[:80]
        raise InputError(f"not valid {language}: {message}") from None
    level = [[data]]
    for _ in range(limits.NESTING + 1):
        parts = (part.values() if isinstance(part, dict) else part for part in level)
        level = [value for part in parts for value in part if type(value) in (list, dict)]
    if level:
        raise too_deep
    return data


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {key!r} appears twice")
        result[key] = value
    return result


def parse_json(text: str) -> Any:
    return _parse(text, "JSON", lambda s: json.loads(s, object_pairs_hook=_without_repeats))


def parse_toml(text: str) -> Any:
    return _parse(text, "TOML", tomllib.loads)


def write_json(keys: Mapping[str, Any], ensure_ascii: bool = False) -> str:
    # A count of rules can have more digits than Python converts by default.
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return json.dumps(keys, ensure_ascii=ensure_ascii, indent=2) + "\n"
    finally:
        sys.set_int_max_str_digits(limit)


def write_toml(keys: Mapping[str, Any]) -> str:
    def spell(value: object) -> str:
        # JSON's strings and arrays are valid TOML, but for DEL. This keeps a ranking on one line.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

    lines = [f"{key} = {spell(v)}" for key, v in keys.items() if not isinstance(v, Mapping)]
    for key, table in keys.items():
        if isinstance(table, Mapping):
            lines += ["", f"[{key}]", *(f"{spell(k)} = {spell(v)}" for k, v in table.items())]
    return "\n".join(lines).lstrip() + "\n"
