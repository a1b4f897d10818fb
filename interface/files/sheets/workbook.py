"""Rows of text cells, from and to .xlsx."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from itertools import islice
from typing import Any

from crawlerlab.files.limits import MAX_UNPACKED_BYTES
from crawlerlab.files.sheets.grid import Record, gather
from crawlerlab.files.sheets.workbook_xml import sheet_layout, transitional, unmerged
from crawlerlab.models.errors import InputError, TooLarge, listing, lookup

_MAX_COLUMNS, _MAX_ROWS = 16_384, 1_048_576
_OWN_SHEET = "crawlerlab"
_ESCAPED_SPACE = re.compile(r"_x000([9ADad])_")


def _space(escape: re.Match[str]) -> str:
    return "\t" if escape[1] == "9" else "\n"


def _text(cell: Any) -> str:
    """A cell as the user sees it."""
    value = cell.value
    if cell.data_type == "e":
        return f"{value} in cell {cell.coordinate}"
    if value is None:
        return ""
    if isinstance(value, str):
        escaped = "_x00" in value and cell.parent.title != _OWN_SHEET
        return _ESCAPED_SPACE.sub(_space, value) if escaped else value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, datetime.time):
        return value.isoformat().removesuffix(":00")
    if type(value) in (int, float) and re.fullmatch(r"0\.0+", cell.number_format or ""):
        return f"{value:.{len(cell.number_format) - 2}f}"
    if type(value) in (int, float) and float(value).is_integer():
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return str(value)


def _rows(data: bytes, formulas: Any) -> Iterator[tuple[str, list[str]]]:
    from openpyxl import load_workbook

    # A sheet's stated size may be wrong, and would cut rows off.
    formulas.reset_dimensions()
    results: Iterator[Any] | None = None
    read = 0
    for number, row in enumerate(formulas.iter_rows(), 1):
        if number > _MAX_ROWS:
            raise TooLarge(f"the sheet has more than {_MAX_ROWS:,} rows")
        if any(cell.data_type == "f" for cell in row):
            if results is None:
                sheet = load_workbook(BytesIO(data), read_only=True, data_only=True)[formulas.title]
                sheet.reset_dimensions()
                results = sheet.iter_rows()
            computed = next(islice(results, number - read - 1, None))
            read = number
            for cell, result in zip(row, computed):
                if cell.data_type == "f" and result.value is None and result.data_type != "str":
                    raise InputError(
                        f"cell {cell.coordinate}: the formula {cell.value} has no stored result; "
                        "open the file in a spreadsheet and save it"
                    )
            row = computed
        yield f"row {number}", list(map(_text, row))


def _sheet_records(data: bytes, sheet: Any, notes: list[str]) -> list[Record]:
    hidden, merged = sheet_layout(data, sheet._worksheet_path)
    if hidden:
        notes.append("The workbook has hidden rows. They are read like any others.")
    return gather(unmerged(_rows(data, sheet), merged))


def _records(data: bytes, sheet: str | None, notes: list[str]) -> list[Record]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise TooLarge(f"the workbook unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MiB")
    data = transitional(data)
    sheets = {each.title: each for each in load_workbook(BytesIO(data), read_only=True).worksheets}
    if sheet is not None:
        return _sheet_records(data, lookup("sheet", sheet, sheets), notes)
    first: list[Record] = []
    for title, each in sheets.items():
        found: list[str] = []
        records = _sheet_records(data, each, found) if each.sheet_state == "visible" else []
        # A cover sheet has no two rows with an agent and an entry each.
        if sum(len(list(filter(None, record.cells))) > 1 for record in records) > 1:
            notes += found
            if others := [name for name in sheets if name != title]:
                notes.append(f"The sheet {title!r} was read, not {listing(others)} (--sheet).")
            return records
        first = first or records
    return first


def read_workbook(data: bytes, sheet: str | None, notes: list[str]) -> list[Record]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _records(data, sheet, notes)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # A damaged archive can fail anywhere in zipfile, zlib, the XML parser or openpyxl.
        raise InputError(f"not a readable .xlsx workbook: {str(error)[:100]}") from None


def write_workbook(rows: Iterable[Sequence[str]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    rows = list(rows)
    for row in rows:
        if len(row) > _MAX_COLUMNS or any(map(ILLEGAL_CHARACTERS_RE.search, row)):
            raise InputError(
                f".xlsx holds at most {_MAX_COLUMNS:,} columns, and no control characters; use .csv"
            )
    book, out = Workbook(write_only=True), BytesIO()
    sheet = book.create_sheet(_OWN_SHEET)

    def cell(text: str) -> Any:
        if re.fullmatch(r"[1-9][0-9]{0,8}", text) or not text:
            return int(text) if text else None
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s"  # never a formula
        return made

    for row in rows:
        sheet.append(list(map(cell, row)))
    book.save(out)
    return out.getvalue()
