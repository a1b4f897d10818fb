"""Which reader and which writer serve each kind of problem file."""

from collections.abc import Callable, Mapping
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from crawlerlab.files import preflib, structured, ties
from crawlerlab.files.draft import Draft
from crawlerlab.files.sheets.delimited import read_delimited, require_readable, write_delimited
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.sheets.workbook import read_workbook, write_workbook
from crawlerlab.files.tables.advice import read_table
from crawlerlab.files.tables.capacities import is_about, is_capacity_sheet, read_capacities
from crawlerlab.files.tables.distances import Position, read_positions
from crawlerlab.files.tables.options import TableOptions, flag
from crawlerlab.files.tables.writing import table_rows
from crawlerlab.files.text import decode, read_bytes
from crawlerlab.files.wants import read_wants
from crawlerlab.models.errors import InputError, lookup

Writer = Callable[[Mapping[str, Any]], str | bytes]

_TABLES = (".csv", ".tsv", ".txt", ".xlsx")

_PARSERS = {".toml": structured.parse_toml, ".json": structured.parse_json}

_READERS: dict[str, Callable[[str], Draft]] = {
    ".toml": lambda text: structured.from_keys(structured.parse_toml(text)),
    ".json": lambda text: structured.from_keys(structured.parse_json(text)),
    **{f".{kind}": partial(preflib.read_preflib, kind=kind) for kind in preflib.KINDS},
}

WRITERS: dict[str, Writer] = {
    ".toml": structured.write_toml,
    ".json": structured.write_json,
    ".csv": lambda keys: write_delimited(require_readable(table_rows(keys))),
    ".tsv": lambda keys: write_delimited(require_readable(table_rows(keys)), "\t"),
    ".xlsx": lambda keys: write_workbook(table_rows(keys)),
    **{f".{kind}": partial(preflib.write_preflib, kind=kind) for kind in preflib.ORDINAL},
}


def _add_capacity_sheet(draft: Draft, sheets: Mapping[str, list[Record]]) -> None:
    for title, records in sheets.items():
        if not is_about(records, draft.known()):
            draft.notes.append(f"The sheet {title!r} was not read: it names none of the objects.")
            continue
        if draft.capacities:
            raise InputError(
                f"{draft.capacities[0].place} and the sheet {title!r} both give capacities; "
                "remove one, or pass --capacities"
            )
        try:
            read_capacities(draft, records, f"sheet {title!r}")
        except InputError as error:
            raise InputError(f"{error}. To leave the sheet out, pass --capacities 1") from None
        draft.notes.append(f"The capacities were read from the sheet {title!r}.")


def _side_file(
    draft: Draft, key: str, given: str, encoding: str | None
) -> Mapping[str, Any] | list[Record]:
    """What --capacities or --positions names: the rows of a table, or keys that include `key`."""
    path, notes = Path(given), list[str]()
    suffix = path.suffix.lower()
    found: Mapping[str, Any] | list[Record]
    try:
        data = read_bytes(path)
        lookup("kind of file", suffix, dict.fromkeys((*_TABLES, *_PARSERS)))
        if suffix in _PARSERS:
            keys = _PARSERS[suffix](decode(data, encoding, notes))
            found = keys if type(keys) is dict and key in keys else {key: keys}
            if not isinstance(found[key], dict):
                raise InputError(f"expected a table of objects and their {key}")
        elif suffix == ".xlsx":
            main, beside = read_workbook(data, None, [], is_capacity_sheet)
            sheets = beside.values() if key == "capacities" else ()
            found = next(
                (sheet for sheet in sheets if is_about(sheet, draft.known())), main.records
            )
        else:
            found = read_delimited(decode(data, encoding, notes))
    except InputError as error:
        raise InputError(f"--{key} {given}: {error}") from None
    # Notes are saved with the problem, and a file's name need not be valid Unicode.
    name, digest = given.encode(errors="backslashreplace").decode(), sha256(data).hexdigest()
    draft.notes += (f"{name}: {note}" for note in notes)
    draft.notes.append(f"The {key} were read from {name}, SHA-256 {digest}.")
    return found


def read_capacity_file(draft: Draft, given: str, encoding: str | None) -> None:
    """Give the draft the capacities in the file that --capacities names."""
    found = _side_file(draft, "capacities", given, encoding)
    if isinstance(found, list):
        read_capacities(draft, found, f"--capacities {given}")
    else:
        draft.capacities, minimums = structured.stated_sizes(found)
        draft.minimums = minimums or draft.minimums


def read_position_file(draft: Draft, given: str, encoding: str | None) -> list[Position]:
    found, source = _side_file(draft, "positions", given, encoding), f"--positions {given}"
    if isinstance(found, list):
        return read_positions(found, source, draft.notes)
    return [Position(str(item), str(value), source) for item, value in found["positions"].items()]


def _read_table(records: list[Record], options: TableOptions) -> Draft:
    comments = [(r.place, r.cells[0]) for r in records if r.cells[0].startswith("# ")]
    ours = {place for place, text in comments if text.startswith(f"# {ties.RECORD}")}
    draft = read_table([r for r in records if r.place not in ours] if ours else records, options)
    ties.restore_from_comments(draft, comments)
    return draft


def read_draft(
    data: bytes,
    suffix: str,
    options: TableOptions,
    encoding: str | None,
    sheet: str | None,
    capacities_given: bool,
) -> Draft:
    """Read a file of any kind. With `capacities_given`, a sheet of capacities is ignored."""
    lookup("kind of file", suffix, dict.fromkeys((*_READERS, *_TABLES)))
    if suffix not in _TABLES and (name := next(iter(options.given()), None)):
        raise InputError(f"{flag(name)} applies to tables ({', '.join(_TABLES)}), not to {suffix}")
    if sheet is not None and suffix != ".xlsx":
        raise InputError(f"--sheet applies to .xlsx, not to {suffix}")
    notes: list[str] = []
    if suffix == ".xlsx":
        main, beside = read_workbook(data, sheet, notes, is_capacity_sheet)
        draft = _read_table(main.records, options)
        draft.numbers = main.numbers
        if not capacities_given:
            _add_capacity_sheet(draft, beside)
    elif suffix in _TABLES:
        text = decode(data, encoding, notes)
        as_table = options.given().keys() - {"duplicates", "unranked"}
        wants = None if as_table else read_wants(text)
        draft = wants or _read_table(read_delimited(text), options)
    else:
        draft = _READERS[suffix](decode(data, encoding, notes))
    draft.notes[:0] = notes
    return draft


def problem_writer(path: Path) -> Writer:
    write = lookup("kind of problem file", path.suffix.lower(), WRITERS)
    if path.suffix.lower()[1:] in preflib.ORDINAL:
        return lambda keys: write({**keys, "file name": path.name})
    return write
