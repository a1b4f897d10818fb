"""Finding the header of a spreadsheet, and what each of its columns is for."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

from crawlerlab.files import headings as words
from crawlerlab.files.grid import Record
from crawlerlab.files.limits import require_entries
from crawlerlab.models.errors import InputError, listing

_MAX_TITLE_ROWS = 30


@dataclass
class Sheet:
    body: list[Record]
    """Padded to one width."""
    agent: int
    endowment: int | None
    columns: list[int]
    """Those that hold preferences."""
    labels: list[str] | None
    """Their headings, without a form's question. None if there is no header."""
    question: str = ""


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
    if titles:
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
        return Sheet(body, used[0], None, used[1:], None)
    return _assign_columns(header, body, used, notes)


def _assign_columns(header: Record, body: list[Record], used: list[int], notes: list[str]) -> Sheet:
    heading = {k: words.plain(header.cells[k]) for k in used}

    @cache
    def values(k: int) -> set[str]:
        return {record.cells[k] for record in body} - {""}

    def holds_ranks(k: int) -> bool:
        return all(words.rank_in(cell) is not None for cell in values(k) - words.MISSING)

    grid = {k: parts for k in used if (parts := words.question_and_item(header.cells[k]))}
    question, size = max(
        Counter(q for q, _ in grid.values()).items(), key=lambda e: e[1], default=("", 0)
    )
    grid = {
        k: parts
        for k, parts in grid.items()
        if parts[0] == question and (size > 1 or question == words.OWN_RANKS)
    }
    choices = [k for k in used if k not in grid and words.choice_number(header.cells[k])]
    free = [k for k in used if k not in grid and k not in choices]

    named = [k for k in free if words.NAME.fullmatch(heading[k]) and values(k)]
    identifiers = [k for k in free if words.IDENTIFIER.fullmatch(heading[k])]
    owning = [
        k
        for k in free
        if words.ENDOWMENT.fullmatch(heading[k])
        or (
            words.ENDOWMENT_QUESTION.fullmatch(heading[k])
            and (grid or choices or not holds_ranks(k))
        )
    ]
    other = [
        k
        for k in free
        if k not in owning
        and words.OTHER.fullmatch(heading[k])
        and not (values(k) and holds_ranks(k))
    ]
    candidates = (
        *named,
        *filter(values, identifiers),
        *(k for k in free if k not in (*owning, *other)),
    )
    if not candidates:
        raise InputError(f"{header.place}: no column names the agents; add one headed 'agent'")
    if len(owning) > 1:
        rivals = listing(repr(header.cells[k]) for k in owning)
        raise InputError(f"{header.place}: which column is the endowment? Keep one of {rivals}")
    agent, endowment = candidates[0], next(iter(owning), None)
    rest = [k for k in used if k not in (agent, endowment, *named, *identifiers, *other)]
    # Objects may be called "First" too, so headings number the choices only if they count 1, 2, ...
    counted = sorted(words.choice_number(header.cells[k]) or 0 for k in choices)
    numbered = counted == list(range(1, len(choices) + 1)) and (len(choices) > 1 or choices == rest)
    columns = list(grid) or (choices if numbered else rest)
    for k in rest:
        if not heading[k] and k > agent and not header.cells[k]:
            record = next(record for record in body if record.cells[k])
            raise InputError(
                f"{record.place}: {record.cells[k]!r} is in column {k + 1}, which has no heading"
            )
    if not columns:
        raise InputError(f"{header.place}: no column holds preferences")
    if ignored := [repr(header.cells[k]) for k in sorted(set(used) - {agent, endowment, *columns})]:
        notes.append(f"Columns not used: {listing(ignored)}.")
    labels = [grid[k][1] if grid else header.cells[k] for k in columns]
    return Sheet(body, agent, endowment, columns, labels, question if grid else "")
