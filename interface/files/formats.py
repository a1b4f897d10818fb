"""Which reader and which writer serve each kind of problem file."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from crawlerlab.files import preflib
from crawlerlab.files.draft import Draft
from crawlerlab.files.grid import read_delimited, write_delimited
from crawlerlab.files.layouts import read_table, table_rows
from crawlerlab.files.structured import read_json, read_toml, write_json, write_toml
from crawlerlab.files.text import decode
from crawlerlab.files.workbook import read_workbook, write_workbook
from crawlerlab.models.errors import InputError, lookup

Writer = Callable[[Mapping[str, Any]], str | bytes]

_TABLES = (".csv", ".tsv", ".txt", ".xlsx")

_READERS: dict[str, Callable[[str], Draft]] = {
    ".toml": read_toml,
    ".json": read_json,
    **{f".{kind}": partial(preflib.read_preflib, kind=kind) for kind in preflib.KINDS},
}

WRITERS: dict[str, Writer] = {
    ".toml": write_toml,
    ".json": write_json,
    ".csv": lambda keys: write_delimited(table_rows(keys)),
    ".tsv": lambda keys: write_delimited(table_rows(keys), "\t"),
    ".xlsx": lambda keys: write_workbook(table_rows(keys)),
    **{f".{kind}": partial(preflib.write_preflib, kind=kind) for kind in preflib.KINDS},
}


def read_draft(
    data: bytes, suffix: str, layout: str | None, encoding: str | None, sheet: str | None
) -> Draft:
    lookup("kind of file", suffix, dict.fromkeys((*_READERS, *_TABLES)))
    if layout is not None and suffix not in _TABLES:
        raise InputError(f"--layout applies to tables ({', '.join(_TABLES)}), not to {suffix}")
    if sheet is not None and suffix != ".xlsx":
        raise InputError(f"--sheet applies to .xlsx, not to {suffix}")
    notes: list[str] = []
    if suffix == ".xlsx":
        draft = read_table(read_workbook(data, sheet, notes), layout)
    elif suffix in _TABLES:
        draft = read_table(read_delimited(decode(data, encoding, notes)), layout)
    else:
        draft = _READERS[suffix](decode(data, encoding, notes))
    draft.notes += notes
    return draft


def problem_writer(path: Path) -> Writer:
    return lookup("kind of problem file", path.suffix.lower(), WRITERS)
