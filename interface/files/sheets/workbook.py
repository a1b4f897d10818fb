"""Rows of text cells, from and to .xlsx."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from io import BytesIO
from itertools import chain, islice
from typing import Any, NamedTuple

from crawlerlab.files.names import unwritable
from crawlerlab.files.sheets.records import Record, gather
from crawlerlab.files.sheets.workbook_xml import in_usual_dialect, sheet_layout, unmerged
from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, TooLarge, listing, lookup

_MAX_COLUMNS, _MAX_ROWS = 16_384, 1_048_576
LONGEST_CELL = 32_767
"""In UTF-16, where a character such as an emoji counts twice."""
_OUR_SHEET = "crawlerlab"
"""The title of the sheet that we write, in which no text is an escape."""
_ESCAPED_BREAK = re.compile(r"_x000[ADad]_")
_WITHIN_ESCAPE = re.compile(r"(?<=_)(?=x[0-9A-Fa-f]{4}_)")
_INTEGER = re.compile(r"[1-9][0-9]{0,8}")
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def _text(cell: Any) -> str:
    """A cell as the user sees it, unless its format would round it."""
    value = cell.value
    if cell.data_type == "e":
        return f"{value} in cell {cell.coordinate}"
    if value is None:
        return ""
    if isinstance(value, str):
        escaped = "_x00" in value and cell.parent.title != _OUR_SHEET
        return _ESCAPED_BREAK.sub("\n", value.replace("_x0009_", "\t")) if escaped else value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, datetime.time):
        return value.isoformat().removesuffix(":00")
    if type(value) in (int, float) and re.fullmatch(r"0\.0+", cell.number_format or ""):
        shown = f"{value:.{len(cell.number_format) - 2}f}"
        # A spreadsheet itself keeps 15 digits.
        return shown if float(shown) == float(f"{value:.15g}") else f"{value:.15g}"
    if type(value) in (int, float) and float(value).is_integer():
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return str(value)


def _rows(data: bytes, formulas: Any, values: set[object]) -> Iterator[tuple[str, list[str]]]:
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
        values.update(cell.value for cell in row)
        yield f"row {number}", list(map(_text, row))


class Sheet(NamedTuple):
    records: list[Record]
    numbers: set[str]
    """The fractions that it holds as numbers, and nowhere as text."""


def _sheet(data: bytes, sheet: Any, notes: list[str]) -> Sheet:
    hidden, merged = sheet_layout(data, sheet._worksheet_path)
    if hidden:
        notes.append("The workbook has hidden rows. They are read like any others.")
    values: set[object] = set()
    records = gather(unmerged(_rows(data, sheet, values), merged))
    return Sheet(records, {str(value) for value in values if type(value) is float} - values)


Sheets = tuple[Sheet, dict[str, list[Record]]]
"""The sheet with the rankings, and the other sheets that were asked for, by title."""

Wanted = Callable[[str, list[list[str]]], bool]
"""Whether a sheet is to be read beside the main one, by its title and its first rows."""


def _top(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()
    rows = islice(sheet.iter_rows(max_col=30, values_only=True), 10)
    return [[str(value) for value in row if value is not None] for row in rows]


def _main(data: bytes, sheets: dict[str, Any], notes: list[str]) -> tuple[str, Sheet]:
    first = "", Sheet([], set())
    for title, each in sheets.items():
        found: list[str] = []
        sheet = _sheet(data, each, found)
        # A cover sheet has no two rows with an agent and an entry each.
        if sum(len(list(filter(None, record.cells))) > 1 for record in sheet.records) > 1:
            notes += found
            return title, sheet
        first = first if first[1].records else (title, sheet)
    return first


def _sheets(data: bytes, sheet: str | None, notes: list[str], wanted: Wanted) -> Sheets:
    from openpyxl import load_workbook

    with zipfile.ZipFile(BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
            raise TooLarge(
                f"the workbook unpacks to more than {limits.UNPACKED_BYTES // 2**20} MiB"
            )
    data = in_usual_dialect(data)
    sheets = {each.title: each for each in load_workbook(BytesIO(data), read_only=True).worksheets}
    shown = {title: each for title, each in sheets.items() if each.sheet_state == "visible"}
    beside = [t for t, each in shown.items() if len(shown) > 1 and wanted(t, _top(each))]
    if sheet is not None:
        title, main = sheet, _sheet(data, lookup("sheet", sheet, sheets), notes)
    else:
        title, main = _main(data, dict(sorted(shown.items(), key=lambda s: s[0] in beside)), notes)
        if main.records and (others := [name for name in sheets if name not in (title, *beside)]):
            notes.append(f"The sheet {title!r} was read, not {listing(others)} (--sheet).")
    return main, {t: _sheet(data, sheets[t], notes).records for t in beside if t != title}


def read_workbook(data: bytes, sheet: str | None, notes: list[str], wanted: Wanted) -> Sheets:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _sheets(data, sheet, notes, wanted)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # A damaged archive can fail anywhere in zipfile, zlib, the XML parser or openpyxl.
        raise InputError(f"not a readable .xlsx workbook: {str(error)[:100]}") from None


def require_sheet_holds(rows: Sequence[Sequence[str]]) -> None:
    """Refuse what openpyxl would cut short, or write so that nothing can open the file."""
    if len(rows) > _MAX_ROWS or any(len(row) > _MAX_COLUMNS for row in rows):
        raise InputError(
            f".xlsx holds at most {_MAX_COLUMNS:,} columns and {_MAX_ROWS:,} rows; use .csv"
        )
    for cell in dict.fromkeys(chain.from_iterable(rows)):
        if found := _NOT_XML.search(cell):
            raise unwritable(".xlsx", f"the character {found[0]!r}", cell)
        if len(cell.encode("utf-16-le")) > 2 * LONGEST_CELL:
            raise unwritable(".xlsx", f"more than {LONGEST_CELL:,} characters", cell)


def text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.rich_text import CellRichText

    if not text:
        return None
    # A spreadsheet shows "_x0041_" as "A", unless it is split between two runs of rich text.
    if len(runs := _WITHIN_ESCAPE.split(text)) > 1:
        return WriteOnlyCell(sheet, CellRichText(runs))
    made = WriteOnlyCell(sheet, text)
    made.data_type = "s"  # never a formula
    return made


def write_workbook(rows: Iterable[Sequence[str]]) -> bytes:
    from openpyxl import Workbook

    rows = list(rows)
    require_sheet_holds(rows)
    book, out = Workbook(write_only=True), BytesIO()
    sheet = book.create_sheet(_OUR_SHEET)
    for row in rows:
        sheet.append([int(c) if _INTEGER.fullmatch(c) else text_cell(sheet, c) for c in row])
    book.save(out)
    return out.getvalue()
