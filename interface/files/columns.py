"""What each column of a spreadsheet is for."""

from collections import Counter
from dataclasses import dataclass

from crawlerlab.files import headings as words
from crawlerlab.files.grid import Record
from crawlerlab.models.errors import InputError, listing


@dataclass
class Sheet:
    body: list[Record]
    """Padded to one width."""
    agent: int
    columns: list[int]
    """Those that hold preferences."""
    labels: list[str] | None = None
    """Their headings, without a form's question. None if there is no header."""
    question: str = ""
    endowment: tuple[int, str] | None = None
    """The column and its heading."""


class _Columns:
    def __init__(self, header: Record, body: list[Record], used: list[int]) -> None:
        self.header, self.body, self.used = header, body, used
        self.heading = {k: words.plain(header.cells[k]) for k in used}

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.header.place}: {cause}")

    def spell(self, columns: list[int]) -> str:
        return listing(repr(self.header.cells[k]) for k in columns)

    def values(self, k: int) -> set[str]:
        return {record.cells[k] for record in self.body} - {""}

    def holds_ranks(self, k: int) -> bool:
        """Whether the column may be an object's, whatever its heading sounds like."""
        values = self.values(k) - words.MISSING
        ranks = [words.rank_in(cell) for cell in values]
        in_range = all(rank is not None and rank < len(self.used) for rank in ranks)
        return bool(values) and in_range and not values <= set(self.header.cells)

    def grid(self) -> tuple[str, dict[int, str]]:
        """A form's question, and the item in each of its columns."""
        parts = {k: p for k in self.used if (p := words.question_and_item(self.header.cells[k]))}
        sizes = Counter(question for question, _ in parts.values())
        questions = [q for q, size in sizes.items() if size > 1 or q == words.OWN_RANKS]
        questions = [q for q in questions if words.ASKS_FOR_RANKS.search(q)] or questions
        if len(questions) > 1:
            raise self.error(
                f"which question holds the ranking? Keep one of {listing(map(repr, questions))}"
            )
        question = next(iter(questions), "")
        return question, {k: item for k, (asked, item) in parts.items() if asked == question}

    def endowment(self, free: list[int], objects_are_known: bool) -> int | None:
        def asks(k: int) -> bool:
            answers = {cell.casefold() for cell in self.values(k)}
            sounds = words.ENDOWMENT_QUESTION.fullmatch(self.heading[k])
            return (
                bool(sounds)
                and not (answers and answers <= words.ANSWERS)
                and (objects_are_known or not self.holds_ranks(k))
            )

        owning = [k for k in free if words.ENDOWMENT.fullmatch(self.heading[k]) or asks(k)]
        if len(owning) > 1:
            raise self.error(f"which column is the endowment? Keep one of {self.spell(owning)}")
        return next(iter(owning), None)

    def numbered(self, choices: list[int], rest: list[int]) -> bool:
        """Objects may be called "First" too, so headings number choices only if they count up."""
        counted = sorted(words.choice_number(self.header.cells[k]) or 0 for k in choices)
        if counted != list(range(1, len(choices) + 1)) or (len(choices) < 2 and choices != rest):
            return False
        if strays := [
            k
            for k in rest
            if k not in choices
            and (
                words.SOUNDS_LIKE_A_CHOICE.search(self.heading[k])
                or words.PLACED.match(self.heading[k])
            )
        ]:
            raise self.error(
                f"{self.spell(strays)} looks like one more choice, but has no place among them; "
                "head it as in '3rd choice', or remove it"
            )
        return True

    def require_headings(self, columns: list[int]) -> None:
        for k in (k for k in columns if not self.header.cells[k]):
            record = next(record for record in self.body if record.cells[k])
            raise InputError(
                f"{record.place}: {record.cells[k]!r} is in column {k + 1}, which has no heading"
            )


def assign_columns(header: Record, body: list[Record], used: list[int], notes: list[str]) -> Sheet:
    table = _Columns(header, body, used)
    heading, (question, grid) = table.heading, table.grid()
    outside = [k for k in used if k not in grid]
    reasons = [k for k in outside if words.REASON.search(heading[k]) and not table.holds_ranks(k)]
    choices = [k for k in outside if k not in reasons and words.choice_number(header.cells[k])]
    free = [k for k in outside if k not in reasons and k not in choices]
    endowment = table.endowment(free, objects_are_known=bool(grid or choices))
    free = [k for k in free if k != endowment]
    named = [k for k in free if words.NAME.fullmatch(heading[k])]
    identifiers = [k for k in free if words.IDENTIFIER.fullmatch(heading[k])]
    other = [k for k in free if words.OTHER.fullmatch(heading[k]) and not table.holds_ranks(k)]
    candidates = (
        *filter(table.values, (*named, *identifiers)),
        *(k for k in free if k not in other),
    )
    if not candidates:
        raise table.error("no column names the agents; add one headed 'agent'")
    agent = candidates[0]
    spoken_for = {agent, endowment, *named, *identifiers, *other, *reasons}
    rest = [k for k in used if k not in spoken_for]
    table.require_headings([k for k in rest if k > agent])
    columns = list(grid) or (choices if table.numbered(choices, rest) else rest)
    if not columns:
        raise table.error("no column holds preferences")
    if ignored := sorted(set(used).difference([agent, endowment], columns)):
        notes.append(f"Columns not used: {table.spell(ignored)}.")
    labels = [grid.get(k, header.cells[k]) for k in columns]
    owned = None if endowment is None else (endowment, header.cells[endowment])
    return Sheet(body, agent, columns, labels, question, owned)
