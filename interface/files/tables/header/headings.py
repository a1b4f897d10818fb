"""One heading for each column, from a header of one or more rows."""

import re
from collections import Counter
from itertools import zip_longest

from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import one_line
from crawlerlab.files.tables.table import Heading

SUBHEADINGS = frozenset(("Response", "Open-Ended Response"))
"""What SurveyMonkey puts under a question that has one column."""

# Moodle, Qualtrics, R's repaired names, and Kobo or ODK.
_JOINTS = [re.compile(joint) for joint in ("->", " - ", r"\.\.+", ": ", "/")]
_OLD_QUALTRICS = re.compile("-")


def is_machine_row(record: Record) -> bool:
    """Whether this is the last row of a Qualtrics header, which holds only ids."""
    return any(re.match(r"\{.ImportId.:", cell) for cell in record.cells[:20])


def split_question(heading: str, from_a_form: bool) -> tuple[str, str] | None:
    """The two parts of a heading such as "Rank the rooms [Attic]" or "Rank the rooms - Attic"."""
    question, bracket, item = heading.partition("[")
    if bracket and item.endswith("]") and question:
        # A question may hold brackets of its own, but the names that we write may hold anything.
        closed, _, last = item.rpartition("] [")
        if closed and question.strip() != words.OUR_RANKS:
            return f"{question}[{closed}]", last[:-1]
        return question.strip(), item[:-1]
    for joint in (*_JOINTS, *[_OLD_QUALTRICS] * from_a_form):
        if found := joint.search(heading):
            question, item = heading[: found.start()], heading[found.end() :].rstrip(".")
            text = words.plain(question)
            # "North wing - Room 1" is an object's name, not a question.
            asks = words.ASKS_FOR_RANKS.search(text) or words.ASKS_FOR_SCORES.search(text)
            if item and (asks or "?" in question or joint in _JOINTS[: 1 + from_a_form]):
                return question, item
    return None


def _stacked(rows: list[list[str]]) -> list[Heading]:
    """Join the rows of a header. A cell above several columns is their question."""
    columns = list(zip_longest(*rows, fillvalue=""))
    above = [column[-2] for column in columns]
    for k in range(1, len(columns)):
        if not above[k] and columns[k][-1] and columns[k - 1][-1]:
            above[k] = above[k - 1]
    spans = Counter(above)
    headings = []
    for top, (*_, low), cells in zip(above, columns, columns):
        if top and low and spans[top] > 1:
            headings.append(Heading(f"{top} [{low}]", top, low, cells))
        else:
            said = [cell for cell in cells if cell and cell not in SUBHEADINGS]
            headings.append(Heading(said[-1] if said else "", aliases=cells))
    return headings


def _without_shared_start(headings: list[Heading]) -> list[Heading]:
    """Move what all items of a question begin with, up to a dash, into the question."""
    starts: dict[str, set[str]] = {}
    for heading in headings:
        starts.setdefault(heading.question, set()).add(heading.item.rpartition(" - ")[0])
    moved = []
    for heading in headings:
        start, _, item = heading.item.rpartition(" - ")
        shared = start and len(starts[heading.question]) == 1 and not heading.text.endswith("]")
        if shared:
            heading = heading._replace(question=f"{heading.question} - {start}", item=item)
        moved.append(heading)
    return moved


def join_rows(header: list[Record]) -> list[Heading]:
    rows = [list(map(one_line, row.cells)) for row in header if not is_machine_row(row)]
    if not rows:
        return []
    headings = _stacked(rows) if len(rows) > 1 else list(map(Heading, rows[0]))
    # A form's grid with no question has only the brackets.
    bare = [re.fullmatch(r"\[([^\[\]]+)\]", heading.text) for heading in headings]
    if sum(map(bool, bare)) > 1:
        headings = [
            Heading(b[1].strip(), aliases=(h.text,)) if b else h for h, b in zip(headings, bare)
        ]
    parts = [
        (h.question, h.item) if h.question else split_question(h.text, len(rows) > 1)
        for h in headings
    ]
    sizes = Counter(part[0] for part in parts if part)

    def in_grid(question: str, item: str, bracketed: bool) -> bool:
        # A form's block of contact details is no grid, and nor is "1st choice - Other".
        contact = (words.NAME, words.GIVEN_NAME, words.FAMILY_NAME, words.EMAIL)
        if question == words.OUR_RANKS:
            return True
        if len(rows) > 1 and any(role.fullmatch(words.plain(item)) for role in contact):
            return False
        if words.choice_number(question) and len(question.split()) < 3:
            return False
        asks = bracketed and words.ASKS_FOR_RANKS.search(words.plain(question))
        return sizes[question] > 1 or bool(asks)

    return _without_shared_start(
        [
            heading._replace(question=part[0], item=part[1])
            if part and in_grid(*part, heading.text.endswith("]"))
            else Heading(heading.item or heading.text, aliases=heading.aliases)
            for heading, part in zip(headings, parts)
        ]
    )
