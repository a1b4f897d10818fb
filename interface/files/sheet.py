"""Finding the table in a spreadsheet: its header, and the rows of its agents."""

from crawlerlab.files import headings as words
from crawlerlab.files.columns import Sheet, assign_columns
from crawlerlab.files.grid import Record
from crawlerlab.files.limits import require_entries
from crawlerlab.models.errors import InputError, listing

_MAX_TITLE_ROWS = 30


def _filled(record: Record) -> int:
    return sum(map(bool, record.cells))


def _is_header(record: Record) -> bool:
    cells = [words.plain(cell) for cell in record.cells if cell]
    roles = (words.NAME, words.IDENTIFIER, words.ENDOWMENT)
    return len(cells) > 1 and (
        any(role.fullmatch(cell) for cell in cells[:8] for role in roles)
        or [words.choice_number(cell) for cell in cells[-2:]] == [len(cells) - 2, len(cells) - 1]
    )


def _split(records: list[Record]) -> tuple[list[Record], Record | None, list[Record]]:
    """Title rows, the header if there is one, and the rest."""
    top = records[:_MAX_TITLE_ROWS]
    widest = max(map(_filled, top))
    last = len(top) - 1
    for at, record in enumerate(top):
        later = {cell.casefold() for r in records[at + 1 : at + 200] for cell in r.cells[1:]}
        own = [cell.casefold() for cell in record.cells[1:] if cell]
        full = _filled(record) + (not record.cells[0]) >= widest
        if _is_header(record) and (full or not any(map(_is_header, top[at + 1 : at + 4]))):
            return records[:at], record, records[at + 1 :]
        if (
            record.cells[0]
            and own
            and 2 * sum(cell in later for cell in own) >= len(own) + (len(own) < 2)
        ):
            if words.may_count_choices(own) and len(own) > 1:
                raise InputError(
                    f"{record.place} could be a header or the ranking of an agent "
                    f"{record.cells[0]!r}; head the first column 'agent', and then pass --layout"
                )
            return records[:at], None, records[at:]
        if full or at == last:
            break
    return records[:at], records[at], records[at + 1 :]


def find_sheet(records: list[Record], notes: list[str]) -> Sheet:
    if not records:
        raise InputError("the table is empty")
    titles, header, body = _split(records)
    # Two exports pasted together repeat the header.
    body = [record for record in body if header is None or record.cells != header.cells]
    if titles := [
        title for title in titles if not title.cells[0].startswith("# ") or _filled(title) > 1
    ]:
        skipped = (repr(", ".join(filter(None, title.cells))[:40]) for title in titles)
        notes.append(f"Skipped above the table: {listing(skipped, 3)}.")
    if not body:
        raise InputError(f"{records[-1].place}: there is a header but no agent below it")
    width = max(len(record.cells) for record in (*body, *([header] if header else [])))
    require_entries(width * len(body))
    for record in (*body, *([header] if header else [])):
        record.cells.extend([""] * (width - len(record.cells)))
    used = [
        k for k in range(width) if (header and header.cells[k]) or any(r.cells[k] for r in body)
    ]
    if len(used) < 2:
        raise InputError(
            f"{body[0].place}: expected an agent and her preferences, separated by commas, "
            "semicolons or tabs"
        )
    if header is None:
        notes.append("The table has no header; its first column was read as the agents.")
        return Sheet(body, used[0], used[1:])
    return assign_columns(header, body, used, notes)
