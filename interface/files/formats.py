"""Which reader and which writer serve each kind of problem file."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from crawlerlab.files.draft import Draft
from crawlerlab.files.preflib import read_preflib
from crawlerlab.files.structured import read_json, read_toml, write_json, write_toml
from crawlerlab.files.text import decode, read_bytes
from crawlerlab.models.errors import lookup

Writer = Callable[[Mapping[str, Any]], str | bytes]

_READERS = {".toml": read_toml, ".json": read_json, ".soc": read_preflib, ".soi": read_preflib}
_WRITERS: dict[str, Writer] = {".toml": write_toml, ".json": write_json}


def read_draft(path: Path, encoding: str | None) -> Draft:
    data = read_bytes(path)
    notes: list[str] = []
    draft = lookup("kind of file", path.suffix.lower(), _READERS)(decode(data, encoding, notes))
    draft.notes += notes
    return draft


def problem_writer(path: Path) -> Writer:
    return lookup("kind of problem file", path.suffix.lower(), _WRITERS)
