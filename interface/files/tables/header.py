"""Where a table starts, and which of its rows are the header."""

import re
from itertools import zip_longest

from crawlerlab.files.grid import Record
from crawlerlab.files.limits import require_entries
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import MISSING, Kind, kind_of, number_in, shape_of
from crawlerlab.files.tables.headings import SUBHEADINGS, is_machine_row, join_rows, split_question
from crawlerlab.files.tables.options import Doubt, TableOptions
from crawlerlab.files.tables.table import SAMPLE, Heading, Table
from crawlerlab.models.errors import InputError, listing

_MAX_TITLE_ROWS = 30
_ROLES = (words.NAME, words.PERSONAL_ID, words.EMAIL, words.SERIAL, words.ENDOWMENT)
_ROLES_IN_PARTS = (words.GIVEN_NAME, words.FAMILY_NAME)


def _filled(record: Record) -> int:
    return sum(map(bool, record.cells))


def _is_comment(record: Record) -> bool:
    return record.cells[0].startswith("# ") and _filled(record) == 1


def _names_a_role(cell: str) -> bool:
    return kind_of(cell) not in (Kind.EMAIL, Kind.ANSWER) and any(
        role.fullmatch(words.plain(cell)) for role in (*_ROLES, *_ROLES_IN_PARTS)
    )


def _is_header(record: Record) -> bool:
    cells = [cell for cell in record.cells if cell]
    numbers = [k for k in map(words.choice_number, cells[:50]) if k]
    return len(cells) > 1 and (any(map(_names_a_role, cells[:20])) or numbers[:2] == [1, 2])


def _beneath(record: Record, below: list[Record]) -> list[tuple[str, list[str]]]:
    """Each cell of the row, with the cells under it that say something."""
    columns = zip_longest(record.cells[:SAMPLE], *(r.cells[:SAMPLE] for r in below), fillvalue="")
    return [(cell, [c for c in under if c and c not in MISSING]) for cell, *under in columns]


def _type_of(cells: list[str]) -> Kind | None:
    """The kind that nearly all the cells have, if it is one that headings seldom have."""
    kinds = list(map(kind_of, cells))
    typed = (Kind.TIME, Kind.EMAIL, Kind.NUMBER)
    return next((kind for kind in typed if 3 * kinds.count(kind) > 2 * len(kinds)), None)


def _entries(cells: list[str]) -> list[str]:
    """Cells, with those that hold lists taken apart."""
    parts = (part.strip(" '\"[]()") for cell in cells for part in re.split(r"[;,>|\n]", cell))
    return [part.casefold() for part in parts if part and part not in MISSING]


def _is_answer(record: Record, below: list[Record]) -> bool | None:
    """Whether the row is an agent's, to judge by the rows below. None if they do not tell."""
    if not record.cells[0]:
        return False
    pairs = [(cell, under) for cell, under in _beneath(record, below) if cell and under]
    typed = [(kind, kind_of(cell)) for cell, under in pairs if (kind := _type_of(under))]
    if personal := [kind == own for kind, own in typed if kind is not Kind.NUMBER]:
        return any(personal)
    if 2 * sum(kind != own for kind, own in typed) > len(typed) > 1:
        return False
    own = _entries(record.cells[1:SAMPLE])
    later = set(_entries(list({cell for row in below for cell in row.cells[1:]})))
    recurring = sum(entry in later for entry in own)
    if own and 2 * recurring >= len(own):
        return True
    if any(kind != own for kind, own in typed) and not recurring:
        return False
    if typed and all(map(_holds_ranks, below)) and not recurring:
        return False
    shapes = set(map(shape_of, later))
    if own and all(shape_of(entry) in shapes for entry in own):
        return True
    spaced = {frozenset(entry.split()) for entry in later}
    if any(frozenset(entry.split()) in spaced for entry in own):
        return True
    series = [words.stem(cell) for cell in record.cells[1:] if cell]
    signs = (words.ASKS_FOR_RANKS.search, words.ONLY_THINGS.fullmatch, words.choice_number)
    asks = any(sign(words.plain(cell)) for cell in record.cells[:SAMPLE] for sign in signs)
    return False if asks or len(set(series)) < len(series) else None


def _holds_ranks(record: Record) -> bool:
    numbers = [number for cell in record.cells[1:] if (number := number_in(cell)) is not None]
    return max(numbers, default=0) < len(record.cells)


def _continues(record: Record, above: Record, below: list[Record]) -> bool:
    """Whether the row is one more row of the header."""
    if is_machine_row(record):
        return True
    pairs = _beneath(record, [row for row in below if not is_machine_row(row)])
    typed = [(kind, cell) for cell, under in pairs if (kind := _type_of(under))]
    if any(cell and kind_of(cell) is kind is not Kind.NUMBER for kind, cell in typed):
        return False
    cells = [cell for cell in record.cells if cell]
    if record.cells[0] in ("", above.cells[0]):
        spans = any(cell and not top for cell, top in zip_longest(record.cells, above.cells))
        spans |= len(set(filter(None, above.cells))) < _filled(above)
        under = {cell for _, cells_under in pairs for cell in cells_under}
        return not SUBHEADINGS.isdisjoint(cells) or (spans and under.isdisjoint(cells))
    worded = [
        kind for kind, cell in typed if cell and cell not in MISSING and kind_of(cell) != kind
    ]
    if len(cells) == 1:
        # pandas puts the name of an index on a row of its own.
        return _names_a_role(cells[0])
    asks = sum(bool(split_question(cell, True)) for cell in cells[:SAMPLE]) > 1
    return (
        worded.count(Kind.TIME) > 1
        or ((_is_header(record) or asks) and len(worded) > 1)
        or (_is_header(record) and (bool(worded) or all(map(_is_code, above.cells))))
    )


def _is_code(cell: str) -> bool:
    return bool(re.fullmatch(r"(?:[QV][0-9][\w.]*)?", cell))


def _guess(records: list[Record]) -> tuple[int, int]:
    """How many rows are titles, and after how many the agents begin."""
    top = records[:_MAX_TITLE_ROWS]
    widest = max(map(_filled, top))
    for at, record in enumerate(top):
        below = records[at + 1 : at + SAMPLE]
        full = _filled(record) + (not record.cells[0]) >= widest
        if _is_header(record):
            if full or not any(_is_header(row) and row.cells[0] for row in below[:3]):
                break
            continue
        answer = _is_answer(record, below)
        if answer or (answer is None and full and below):
            _require_no_header(records, at, bool(answer))
            return at, at
        if (
            full
            or (answer is False and _lacks_corner(record, below))
            or (_filled(record) > 2 and below and _continues(below[0], record, below[1:]))
        ):
            break
    end = at + 1
    own = any(cell.startswith(f"{words.OWN_RANKS} [") for cell in records[at].cells[:3])
    while (
        not own
        and end < min(at + 3, len(records) - 1)
        and records[end].cells != records[at].cells
        and _continues(records[end], records[end - 1], records[end + 1 : end + SAMPLE])
    ):
        end += 1
    return at, end


def _require_no_header(records: list[Record], at: int, evident: bool) -> None:
    cells = [cell for cell in records[at].cells[1:] if number_in(cell) is not None]
    unclear = next((k for k in range(at) if _filled(records[k]) > 1), None)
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
            {"header_rows": sum(_filled(row) == 1 for row in records[:unclear])},
            {"header_rows": unclear + 1},
            *([{"transpose": True, "header_rows": 0}] if sideways else []),
        )


def _titles(records: list[Record]) -> int:
    """How many rows at the top have one cell each."""
    return next((k for k, record in enumerate(records) if _filled(record) > 1), len(records))


def _transposed(records: list[Record]) -> list[Record]:
    require_entries(len(records) * max(len(record.cells) for record in records))
    columns = zip_longest(*(record.cells for record in records), fillvalue="")
    return [Record(f"column {k}", list(cells)) for k, cells in enumerate(columns, 1) if any(cells)]


def _lacks_corner(header: Record, body: list[Record]) -> bool:
    """R writes no heading above the names of the rows, and does not leave room for one."""
    width, top = _filled(header), body[:SAMPLE]
    counted = [row.cells[0] for row in top] == [str(k + 1) for k in range(len(top))]
    return (
        width > 1
        and all(header.cells[:width])
        and all(_filled(row) == len(row.cells) == width + 1 for row in top)
        and (counted or not _is_header(header))
        and all(kind_of(row.cells[-1]) == kind_of(row.cells[-2]) for row in top[:3])
    )


def find_table(records: list[Record], options: TableOptions) -> Table:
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
    width = max(len(row.cells) for row in (*header, *body))
    require_entries(width * len(body))
    headings = join_rows(header)
    if len(header) == 1 and _lacks_corner(header[0], body):
        headings.insert(0, Heading())
        notes.append("The header is one cell short, so the first column was given no heading.")
    headings += [Heading()] * (width - len(headings))
    body = [
        row
        if len(row.cells) == width
        else Record(row.place, row.cells + [""] * (width - len(row.cells)))
        for row in body
    ]
    return Table(headings, body, options, header, " ".join(skipped), notes)
