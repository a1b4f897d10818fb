"""What one cell holds, whatever its heading says."""

import re
from enum import Enum, auto
from functools import lru_cache

from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words

_BLANKS = ("n/a", "n.a.", "n.a", "#n/a", "<na>", "null", "none", "nil")
# "Na" and "Nan" are people's names, so those two count only as data tools spell them.
MISSING = frozenset(
    ("NA", "na", "NaN", "nan", "N/a", "n/A", "-", "--", "–", "—"),
).union(*((word, word.upper(), word.title()) for word in _BLANKS))
NO_CHOICE = re.compile(
    r"[(\[-]* ?(?:no (?:(?:other|further|more|second|third|2nd|3rd) )?"
    r"(?:preference|choice|answer|opinion|response)s?|not (?:ranked|applicable|selected|answered)"
    r"|no[ _-]?prefs?"
    r"|unranked|none of (?:these|them|the above)|(?:i )?(?:don['’]?t|do not) (?:care|mind)"
    r"|(?:please )?(?:select|choose)(?: one)?|blank|\?+|egal"
    r"|keine?(?: (?:präferenz|angabe|antwort|wahl|wunsch))?|aucune?(?: préférence| choix)?"
    r"|(?:sans|pas de) (?:préférence|réponse)|(?:sin|sem) prefer[eê]ncia|ningun[ao]"
    r"|nessuna preferenza|geen voorkeur) ?[)\].-]*",
    re.IGNORECASE,
)
ERROR = re.compile(
    r"(#(?:REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|ERROR!)|#\S+(?= in cell ))"
    r"(?: in (cell [A-Z]+[0-9]+))?"
)
"""A spreadsheet's error value, and its place if a workbook told it."""

_ANSWERS = re.compile("yes|no|maybe|true|false|✓|✔|ja|nein|oui|non|s[ií]|sim|não|nee")
_DATE = re.compile(
    r"(?:[0-9]{4}[-/.] ?[0-9]{1,2}[-/.] ?[0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{2,4})"
    r"(?:[T ,.].{0,40})?|.{0,30}\b(?:19|20)[0-9]{2}\b.{1,4}[0-9]{1,2}:[0-9]{2}.{0,20}"
)
_NUMBER = re.compile(
    r"#?(-?\d{1,15}(?:[.,]\d{1,30})?(?:[eE][+-]\d\d)?)[.%]?"
    r"(?: ?\([^()]*\)| ?[-–=:] [^\W\d].*| (?:stars?|points?))?"
)


class Kind(Enum):
    NUMBER = auto()
    TIME = auto()
    EMAIL = auto()
    ANSWER = auto()
    """Yes or no."""
    CODE = auto()
    """Text with a digit, such as P07."""
    WORD = auto()
    PROSE = auto()


@lru_cache(maxsize=2**17)
def number_in(cell: str) -> float | None:
    """The number in a cell such as "2", "2,0", "#2", "2 (fine)" or "2nd choice"."""
    if found := _NUMBER.fullmatch(cell):
        return float(found[1].replace(",", "."))
    return words.choice_number(cell) if cell.count(" ") < 6 else None


@lru_cache(maxsize=2**14)
def kind_of(cell: str) -> Kind:
    if number_in(cell) is not None:
        return Kind.NUMBER
    if _DATE.fullmatch(cell):
        return Kind.TIME
    if re.fullmatch(r"[^\s@,;]+@[^\s@,;]+", cell):
        return Kind.EMAIL
    if _ANSWERS.fullmatch(cell.casefold()):
        return Kind.ANSWER
    if cell.count(" ") > 4 or cell.endswith(("!", "?")):
        return Kind.PROSE
    return Kind.CODE if any(map(str.isdigit, cell)) else Kind.WORD


def shape_of(cell: str) -> str:
    """The cell with each number replaced by 0, so that P07 and P12 look alike."""
    return re.sub(r"[0-9]+", "0", cell.casefold())


def one_line(cell: str) -> str:
    return cell.replace("\n", " ")


def cell_at(record: Record, column: int) -> str:
    return one_line(record.cells[column]) if column < len(record.cells) else ""
