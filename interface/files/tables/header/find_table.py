"""Where a table starts, and which of its rows are the header."""

from itertools import zip_longest

from crawlerlab.files.limits import require_entries
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import number_in, shape_of
from crawlerlab.files.tables.header.capacity_row import find_capacity_row
from crawlerlab.files.tables.header.headings import join_rows
from crawlerlab.files.tables.header.row_kinds import (
    continues,
    filled,
    is_answer,
    is_header,
    is_our_header,
    lacks_corner,
)
from crawlerlab.files.tables.options import Doubt, TableOptions
from crawlerlab.files.tables.table import SAMPLE, Heading, InputTable
from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, listing


def _is_comment(record: Record) -> bool:
    return record.cells[0].startswith("# ") and filled(record) == 1


def _guess(records: list[Record]) -> tuple[int, int]:
    """The positions of the header's first row and of the first agent's row."""
    records = records[: limits.TITLE_ROWS + SAMPLE]
    if margin := min(next(k for k, cell in enumerate(r.cells) if cell) for r in records):
        records = [record._replace(cells=record.cells[margin:]) for record in records]
    top = records[: limits.TITLE_ROWS]
    widest = max(map(filled, top))
    for at, record in enumerate(top):
        below = records[at + 1 : at + SAMPLE]
        full = filled(record) + (not record.cells[0]) >= widest
        later = (is_header(row, below[k + 1 :]) for k, row in enumerate(below[:3]) if row.cells[0])
        if not full and any(later):
            continue
        if is_our_header(record) or is_header(record, below):
            break
        answer = is_answer(record, below)
        if answer or (answer is None and full and below):
            _require_no_header(records, at, bool(answer))
            return at, at
        if (
            full
            or (answer is False and lacks_corner(record, below))
            or (filled(record) > 2 and below and continues(below[0], record, below[1:]))
        ):
            break
    end = at + 1
    while (
        not is_our_header(records[at])
        and end < min(at + 3, len(records) - 1)
        and records[end].cells != records[at].cells
        and continues(records[end], records[end - 1], records[end + 1 : end + SAMPLE])
    ):
        end += 1
    return at, end


def _require_no_header(records: list[Record], at: int, evident: bool) -> None:
    cells = [cell for cell in records[at].cells[1:] if number_in(cell) is not None]
    unclear = next((k for k in range(at) if filled(records[k]) > 1), None)
    # "a,1,2,3" may be a header, but "s1,1,2,3" above "s2,..." is one more student.
    first, second = (shape_of(record.cells[0]) for record in (records[at], records[at + 1]))
    counts = len(cells) > 1 and words.may_count_choices(cells)
    if unclear is None and (not evident or (counts and not first == second != "0")):
        unclear = at
    if unclear is not None:
        record, below = records[unclear], records[unclear + 1 : unclear + SAMPLE]
        # Under a row of names, the first column holds objects like any other.
        sideways = any(row.cells[0] in other.cells[1:] for row in below[:3] for other in below)
        raise Doubt(
            f"{record.place} could be a header or the ranking of an agent {record.cells[0]!r}",
            {"header_rows": sum(filled(row) == 1 for row in records[:unclear])},
            {"header_rows": unclear + 1},
            *([{"transpose": True, "header_rows": 0}] if sideways else []),
        )


def _titles(records: list[Record]) -> int:
    """How many rows at the top have one cell each."""
    return next((k for k, record in enumerate(records) if filled(record) > 1), len(records))


def _transposed(records: list[Record]) -> list[Record]:
    require_entries(len(records) * max(len(record.cells) for record in records))
    columns = zip_longest(*(record.cells for record in records), fillvalue="")
    return [Record(f"column {k}", list(cells)) for k, cells in enumerate(columns, 1) if any(cells)]


def find_table(records: list[Record], options: TableOptions) -> InputTable:
    records = records[next((k for k, r in enumerate(records) if not _is_comment(r)), 0) :]
    if not records:
        raise InputError("the table is empty")
    if (first := _titles(records)) == len(records):
        raise InputError(
            f"{records[0].place}: expected an agent and her preferences, separated by commas, "
            "semicolons or tabs"
        )
    titles: list[Record] = []
    if options.transpose:
        titles, records = records[:first], _transposed(records[first:])
    end = options.header_rows
    if places := find_capacity_row(records):
        at = records.index(places)
        records, end = records[:at] + records[at + 1 :], end and end - (at < end)
        if _titles(records) == len(records):
            raise InputError(f"{places.place} gives capacities, but there are no agents")
    start, end = _guess(records) if end is None else (_titles(records[:end]), end)
    titles, header = titles + records[:start], records[start:end]
    notes = []
    if skipped := [", ".join(filter(None, t.cells)) for t in titles if not _is_comment(t)]:
        notes.append(f"Skipped above the table: {listing((repr(s[:40]) for s in skipped), 3)}.")
    # Two exports pasted together repeat the header.
    tops = [row.cells for row in header]
    if again := [row.place for row in records[end:] if row.cells in tops]:
        notes.append(f"Skipped as a repeat of the header: {listing(again, 4)}.")
    body = [row for row in records[end:] if row.cells not in tops]
    if not body:
        raise InputError(f"{records[-1].place}: there is a header but no agent below it")
    headings = join_rows(header)
    if len(header) == 1 and lacks_corner(header[0], body):
        headings.insert(0, Heading())
        notes.append("The header is one cell short, so the first column was given no heading.")
    width = max(len(headings), *(len(row.cells) for row in body))
    require_entries(width * len(body))
    headings += [Heading()] * (width - len(headings))
    for k, (place, cells) in enumerate(body):
        if len(cells) < width:
            body[k] = Record(place, cells + [""] * (width - len(cells)))
    return InputTable(
        headings, body, options, header, " ".join(skipped), notes, capacity_row=places
    )
