"""Problem files in TOML and JSON, which have the same keys."""

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any

from crawlerlab.files.draft import Draft, Holding, Row
from crawlerlab.files.limits import MAX_NESTING
from crawlerlab.files.names import as_list
from crawlerlab.models.errors import InputError, TooLarge, lookup

FORMAT_VERSION = 1
_KEYS = ("preferences", "endowment", "axis", "objects", "version")


def _table(value: object, key: str) -> Mapping[object, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"{key}: expected an entry for each agent, not {repr(value)[:60]}")
    return value


def from_keys(data: object) -> Draft:
    if not isinstance(data, Mapping):
        raise InputError("expected an object with the key 'preferences'")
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
    if "preferences" not in keys:
        raise InputError("the key 'preferences' is missing")
    draft = Draft([])
    for agent, ranking in _table(keys["preferences"], "preferences").items():
        place = f"preferences of {agent!r}"
        draft.rows.append(Row(agent, as_list(ranking, place), place))
    if "endowment" in keys:
        owned = _table(keys["endowment"], "endowment").items()
        draft.endowment = [Holding(agent, item, f"endowment of {agent!r}") for agent, item in owned]
    if "axis" in keys:
        draft.axis = as_list(keys["axis"], "axis")
    if "objects" in keys:
        draft.objects = as_list(keys["objects"], "objects")
    return draft


def _parse(text: str, language: str, loads: Callable[[str], Any]) -> Draft:
    too_deep = TooLarge(f"brackets are nested more than {MAX_NESTING} deep")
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
    for _ in range(MAX_NESTING + 1):
        parts = (part.values() if isinstance(part, dict) else part for part in level)
        level = [value for part in parts for value in part if type(value) in (list, dict)]
    if level:
        raise too_deep
    return from_keys(data)


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {key!r} appears twice")
        result[key] = value
    return result


def read_json(text: str) -> Draft:
    return _parse(text, "JSON", lambda s: json.loads(s, object_pairs_hook=_without_repeats))


def read_toml(text: str) -> Draft:
    return _parse(text, "TOML", tomllib.loads)


def write_json(keys: Mapping[str, Any]) -> str:
    return json.dumps(keys, ensure_ascii=False, indent=2) + "\n"


def write_toml(keys: Mapping[str, Any]) -> str:
    def spell(value: object) -> str:
        # JSON's strings and arrays are valid TOML, but for DEL. This keeps a ranking on one line.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

    lines = [f"{key} = {spell(v)}" for key, v in keys.items() if not isinstance(v, Mapping)]
    for key, table in keys.items():
        if isinstance(table, Mapping):
            lines += ["", f"[{key}]", *(f"{spell(k)} = {spell(v)}" for k, v in table.items())]
    return "\n".join(lines).lstrip() + "\n"
