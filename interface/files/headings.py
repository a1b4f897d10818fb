"""What the headings and cells of a spreadsheet of preferences mean."""

import re
from functools import lru_cache

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_WORDS = {word: k for k, word in enumerate(_ORDINALS.split(), 1)}
_CHOICE = r"(?:choice|pref(?:erence)?|rank(?:ing)?|pick|priority|wish)"
_PLACE = rf"(?:([0-9]{{1,6}}) ?(?:st|nd|rd|th)|({'|'.join(_WORDS)}))"
_PEOPLE = (
    r"(?:agent|student|person|voter|participant|applicant|member|employee|resident|tenant|"
    r"respondent|player|user)s?"
)

_BLANKS = ("n/a", "n.a.", "n.a", "#n/a", "<na>", "null", "none", "nil")
# "Na" and "Nan" are people's names, so those two count only as data tools spell them.
MISSING = frozenset(
    ("NA", "na", "NaN", "nan", "N/a", "n/A", "-", "--", "–", "—"),
).union(*((word, word.upper(), word.title()) for word in _BLANKS))
ANSWERS = frozenset(("yes", "no", "maybe", "y", "n", "true", "false", "✓", "✔"))

NAME = re.compile(rf"(?:what is )?(?:your |full |{_PEOPLE}(?:'s)? )*names?|{_PEOPLE}|who")
IDENTIFIER = re.compile(
    rf"(?:{_PEOPLE} ?)?(?:id|no|nr|number)|#|index|unnamed: 0|(?:your )?e-?mail.*"
)
ENDOWMENT = re.compile(r"owns?|owned|has|holds|endowments?|current|initial")
ENDOWMENT_QUESTION = re.compile(
    r".*\b(?:owns?|owned|endow\w+|current(?:ly)?|initial|now|holds?)\b.*"
)
OTHER = re.compile(r"timestamp|.*\b(?:time|date|comments?|notes?|remarks?)\b.*")
REASON = re.compile(r"\b(?:reasons?|why|explain)\b")
ASKS_FOR_RANKS = re.compile(r"\b(?:rank|order|prefer|choice)", re.IGNORECASE)
ASKS_FOR_SCORES = re.compile(r"\b(?:rate|rating|scores?|points|stars)\b", re.IGNORECASE)
SOUNDS_LIKE_A_CHOICE = re.compile(rf"\b(?:{_CHOICE}|favou?rite|runner.?up|fall.?back|back.?up)\b")
PLACED = re.compile(rf"{_PLACE}\b")
OWN_RANKS = "rank of"
"""Begins the headings that this package writes, which are never mistaken for another layout."""
AXIS_ROW = "(axis)"


def plain(heading: str) -> str:
    return " ".join(heading.casefold().replace("_", " ").split()).rstrip("?:.* ")


def choice_number(heading: str) -> int | None:
    """k, if the heading plainly says "the k-th choice"."""
    text = re.sub(rf"^(?:top|best)(?= {_CHOICE})", "1st", plain(heading))
    if found := re.fullmatch(rf"{_PLACE}|(?:.* )?{_PLACE} ?{_CHOICE}\b.*", text):
        digits, word = found[1] or found[3], found[2] or found[4]
        return int(digits) if digits else _WORDS[word]
    found = re.fullmatch(rf"(?:.* )?{_CHOICE} ?[#.-]? ?([0-9]{{1,6}})", text)
    return int(found[1]) if found else None


def may_count_choices(headings: list[str]) -> bool:
    """Whether headings such as 1, 2, 3 or c1, c2, c3 might number choices, not name objects."""
    found = [
        re.fullmatch(r"(?:[cprvx]|col|column|option)? ?([0-9]{1,6})(?:\.0)?", plain(h))
        for h in headings
    ]
    numbers = [int(match[1]) for match in found if match]
    return numbers in (list(range(len(headings))), list(range(1, len(headings) + 1)))


@lru_cache(maxsize=2**17)
def rank_in(cell: str) -> float | None:
    """The rank in a cell such as "2", "2.0", "#2" or "2nd choice"."""
    found = re.fullmatch(r"#?([0-9]{1,6}(?:[.,](?:0+|50*))?)\.?(?: ?\([^()]*\))?", cell)
    if found and (said := re.search(r"best|most|top|worst|least|last", cell, re.IGNORECASE)):
        first = said[0].lower() in ("best", "most", "top")
        if first != (found[1] == "1"):  # "3 (best)" and "1 (worst)" are scores
            return None
    return float(found[1].replace(",", ".")) if found else choice_number(cell)


def question_and_item(heading: str) -> tuple[str, str] | None:
    """The two parts of a form's heading, as in "Rank the rooms [Attic]"."""
    question, bracket, item = heading.partition("[")
    return (question.strip(), item[:-1]) if bracket and item.endswith("]") and question else None
