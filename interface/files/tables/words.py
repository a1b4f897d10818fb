"""What headings say, in several languages. Cells come first; these words break ties."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

OUR_RANKS = "rank of"
"""Begins the headings that this package writes, which are never mistaken for another layout."""
AXIS_ROW = "(axis)"
CAPACITY_ROW = "(capacity)"


def _any(words: str) -> str:
    """A pattern for any of the words, in which "_" stands for a space."""
    return f"(?:{'|'.join(words.split()).replace('_', ' ')})"


_ENGLISH = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_FOREIGN = (
    "erste?[rs]? premiere? primer[ao]? prim[ao] primeir[ao] eerste f[oø]rst[ae] pierwsz[ay] перв..",
    "zweite?[rs]? deuxieme seconde segund[ao] second[ao] tweede andra andet drug[ai] втор..",
    "dritte?[rs]? troisieme tercer[ao]? terz[ao] terceir[ao] derde tredje trzecia? трет..",
    "vierte?[rs]? quatrieme cuart[ao] quart[ao] vierde fj[ae]rde czwart[ay] четверт..",
    "funfte?[rs]? cinquieme quint[ao] vijfde femte piat[ay] пят..",
    "sechste?[rs]? sixieme sext[ao] sest[ao] zesde sjatte szost[ay] шест..",
)
_ORDINALS = [
    re.compile(_any(f"{english} {_FOREIGN[k] if k < len(_FOREIGN) else ''}"))
    for k, english in enumerate(_ENGLISH.split())
]
_ORDINAL = "|".join(pattern.pattern for pattern in _ORDINALS)
_CHOICE = _any(
    "choice pref(?:erence)? rank(?:ing)? pick priority wish wahl wunsch praferenz prioritat rang "
    "choix v(?:oe|œ)u priorite eleccion preferencia prioridad scelta preferenza escolha keuze "
    "voorkeur valg? handsval [oø]nske prioritet wybor valinta toive tercih выбор приоритет"
)
_OPTION = _any("option opcion opcao opzione optie")
_PEOPLE = _any(
    "agent student person voter participant applicant member employee resident tenant respondent "
    "player user pupil schuler(?:in)? teilnehmer(?:in)? etudiante? eleve alumn[oa] estudiante "
    "alun[oa] studente leerling студент"
)
_THINGS = _any(
    "room office project object item house flat desk slot topic course school supervisor option "
    "alternative zimmer raum buro projekt thema kurs chambre salle bureau projet sujet habitacion "
    "oficina despacho proyecto stanza camera progetto quarto sala projeto kamer комната"
)
_NAME = _any("names? nom nombre nome naam namn navn nimi isim имя фио 姓名 氏名 名前 お名前 이름")
_BEST = _any(
    r"most best top highest favou?rite first 1st preferred beste\w* liebste\w* hochste\w* "
    "meilleure? prefere?e? plus mejor mas favorit[oa]? migliore melhor"
)
_WORST = _any(
    r"least worst lowest last schlechteste\w* wenigsten niedrigste\w* pire moins peor menos "
    "peggiore pior"
)
_WANTS = "(?:wants|wanted|want ?list|wanted items|would take|takes)"

WANTS = re.compile(_WANTS)
OFFERED = re.compile(rf"(?:offered )?{_THINGS}|offers?|offered|gives")
NAME = re.compile(
    rf"(?:what is )?(?:your |full |{_PEOPLE}s?(?:'s)? )*{_NAME} ?[0-9]?|{_PEOPLE}s?|who"
    r"|vor- und nachname|nom et prenom|nombre y apellidos?|nome e cognome|first and last name"
)
ENGLISH_NAME = re.compile(
    rf"(?:what is )?(?:your |full |{_PEOPLE}s?(?:'s)? )*names?|{_PEOPLE}s?|who"
)
ENGLISH_ID = re.compile(
    rf"(?:{_PEOPLE}s? ?)?(?:id|no|nr|number)|#|index|unnamed: 0|(?:your )?e-?mail.*"
)
ENGLISH_CHOICE = re.compile(
    rf"[0-9]+ ?(?:st|nd|rd|th)|{_any(_ENGLISH)}"
    r"|.*\b(?:choice|pref(?:erence)?|rank(?:ing)?|pick|priority|wish)(?:\b|[0-9]).*"
)
MENTIONS_NAME = re.compile(rf"\b{_NAME}\b|(?:vor|nach|full)name|who are you|heisst|llamas")
GIVEN_NAME = re.compile(
    r"(?:\w+ )?" + _any("first_?name given_names? forename vorname prenom voornaam fornamn")
)
FAMILY_NAME = re.compile(
    r"(?:\w+ )?"
    + _any(
        "last_?name family_name surname nachname familienname nom_de_famille apellidos? cognome "
        "sobrenome achternaam efternamn nazwisko фамилия"
    )
)
PERSONAL_ID = re.compile(
    rf"(?:your )?(?!respondent)(?:(?:{_PEOPLE}s?|staff|matriculation|roll) ?(?:id|no|nr|number)"
    r"|id ?number|user ?name|login|net ?id|matri[kc]\w*(?: nr)?|numero etudiant|dni)"
)
EMAIL = re.compile(r"(?:your )?e-?mail.*")
SERIAL = re.compile(
    r"(?:(?:respondent|response|submission|instance|meta-instance) ?)?(?:id|no|nr|number)"
    r"|#|index|unnamed: 0|key|uuid|response"
)
SOMEONE_ELSE = re.compile(
    r"supervisor|advis[eo]r|teacher|tutor|parent|guardian|partner|mate\b|friend|manager|submitter"
)
A_PERSON = re.compile(rf"{_PEOPLE} ?\w{{1,3}}")
THINGS = re.compile(rf"\b{_THINGS}s?\b")
ONLY_THINGS = re.compile(rf"{_THINGS}s?(?: (?:name|title|id|no|number))?|{_CHOICE}s?|position")
ENDOWMENT = re.compile(r"owns?|owned|has|holds|endowments?|current|initial")
ENDOWMENT_QUESTION = re.compile(
    r"\b(?:owns?|owned|endow\w+|current(?:ly)?|initial|now|holds?|aktuelle?[sr]?|derzeit\w*"
    r"|bisherig\w+|actuel\w*|actual|attuale|atual|huidige?)\b"
)
HELD = re.compile(rf"had|(?:your )?(?:present|existing|old|my) {_THINGS}")
ATTRIBUTE = re.compile(
    r"(?:(?:your|current|study|academic) )?"
    + _any(
        r"year(?:_of_\w+)? age class grade gpa semester group team cohort level gender sex dept "
        r"department seniority priority rank lottery(?:_number)? total sum status progress "
        r"duration.* finished seed last_page phone(?:_number)? jahr(?:gang)? alter klasse gruppe "
        "annee classe groupe edad ano grupo eta anno idade jaar leeftijd klas"
    )
)
"""Facts about a person or an answer, which are often small numbers."""
REMARK = re.compile(
    r"timestamp|\b(?:time|date|comments?|notes?|remarks?|kommentare?|bemerkung\w*|anmerkung\w*"
    r"|commentaires?|remarques?|comentarios?|observaciones|opmerkingen)\b"
)
REASON = re.compile(r"\b(?:reasons?|why|explain|begrundung|warum|pourquoi)\b")
ASKS_FOR_RANKS = re.compile(
    rf"\b(?:rank|order|prefer|choice|ordn|reihenfolge|class(?:ez|ement)|orden|ordin|wunsche"
    rf"|{_CHOICE}s?\b)|^{_WANTS}$"
)
ASKS_FOR_SCORES = re.compile(
    r"\b(?:rate|ratings?|scores?|points|stars|utility|weight|bewert\w+|punkte|notez|evaluez"
    r"|puntua\w+|puntos|valora\w*|punteggio|wie (?:sehr|gerne?|gut)|a quel point|cuanto|quanto"
    r"|how (?:much|well|strongly|happy|satisfied|interested|keen|likely|suitable|good))\b"
)
SOUNDS_LIKE_A_CHOICE = re.compile(rf"\b(?:{_CHOICE}|favou?rite|runner.?up|fall.?back|back.?up)\b")
IDEAL = re.compile(r"\b(?:ideal\w*|peak|bliss)\b")
PLACED = re.compile(rf"(?:[0-9]{{1,6}} ?(?:st|nd|rd|th)|{_any(_ENGLISH)}|alternative|reserve)\b")
WORST_FIRST = re.compile(rf"\b{_WORST}\b(?: \w+)? (?:to (?:\w+ )?{_BEST}\b|first\b|at the top)")
LEGEND = re.compile(r"\b[1-9][0-9]? ?= ?[^\W\d]")
WORST = re.compile(rf"{_WORST}\b")
GRADE = re.compile(
    r"(?:(?:very|quite|not|somewhat|strongly|sehr|tres|muy) )?"
    + _any(
        "good bad poor fair ok(?:ay)? great excellent high medium low neutral best worst middle "
        "(?:dis)?like love hate (?:dis)?agree (?:un)?acceptable interested preferred top last "
        "(?:most|least).* gut schlecht mittel hoch niedrig bon bien mauvais moyen bueno malo "
        "alt[oa] medi[oa] baj[oa]"
    )
)
"""A cell that judges an object, and so is not one."""
POLL = [
    re.compile(_any(answers))
    for answers in (
        "y(?:es)? true ja oui s[ií] sim ok x [✓✔✅☑]\ufe0f? available",
        r"maybe if_need_?be if_needed \((?:yes|ok)\) vielleicht peut-être si_nécessaire quizás",
        "no? false nein non não nee unavailable",
    )
]
"""The words of a poll for yes, for perhaps and for no."""

_PLACE = rf"(?:x?([0-9]{{1,6}}) ?(?:st|nd|rd|th|e?re?|er|eme|[ae]r[ao]|[aeo.°]|:[ae])|({_ORDINAL}))"
_ASIDE = rf"(?:{_BEST}|{_WORST}|optional|required)"
_NUMBERED = [
    re.compile(pattern)
    for pattern in (
        rf"([0-9]{{1,6}}) ?(?:st|nd|rd|th)|({_any(_ENGLISH)})",
        rf"(?:.* )?{_PLACE} ?(?:{_CHOICE}|{_OPTION})\b.*",
        rf"(?:.* )?{_CHOICE} ?(?:[#.-]|n[or]\.?|n°)? ?([0-9]{{1,6}})(?: ?\({_ASIDE}[^()]*\))?()",
        rf"x?([0-9]{{1,2}}) {_CHOICE}()",
        r"第 ?(?:([0-9]{1,6})|([一二三四五六七八九十])) ?(?:希望|志望|志愿|志願|选择).*",
    )
]
_END = rf"\b(?:(?P<worst>{_WORST})|{_BEST})\b"
_NUMBER = r"\b(?P<number>[0-9]{1,3})\b"
_MEANS = r" ?(?:=|\b(?:is|being|for|as|means|to (?:your|the)|ist|fur|pour|para)\b) ?"
_LEGENDS = [
    re.compile(rf"(?<!top ){_NUMBER}{_MEANS}(?:[a-z']+ ){{0,5}}?{_END}"),
    # "3 (best)" is a legend, but "top 3 (best first)" is not.
    re.compile(rf"(?<!top ){_NUMBER} ?[:(–-] ?(?:the )?{_END}(?![a-z ]{{0,20}}\b(?:first|to)\b)"),
    re.compile(rf"(?:^|[(,;:]) ?{_END}[a-z ]{{0,12}}= ?{_NUMBER}"),
]
_HIGHER_IS_BETTER = re.compile(
    r"\b(?:higher|larger|bigger|hoher)\b[\w ,]{0,30}?(?:= ?|\b(?:is|are|means?|the|desto) )"
    r"(?:better|more|stronger|besser|lieber)"
)


@lru_cache(maxsize=2**14)
def plain(heading: str) -> str:
    """Lower case, without accents, and with the words of "firstChoice" or "first.choice" apart."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-zD])|(?<=\w)[./](?=[^\W\d])|_", " ", heading[:1000])
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return " ".join(unicodedata.normalize("NFC", text).split()).rstrip("?:.* ")


@lru_cache(maxsize=2**14)
def choice_number(heading: str) -> int | None:
    """k, if the heading plainly says "the k-th choice"."""
    text = re.sub(rf"^(?:top|best)(?= {_CHOICE})", "1st", plain(heading))
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _NUMBERED)), None)
    if found is None:
        return None
    digits, word = found.groups()
    if digits or len(word) == 1:
        return int(digits or unicodedata.numeric(word))
    return next(k for k, pattern in enumerate(_ORDINALS, 1) if pattern.fullmatch(word))


def stem(heading: str) -> str:
    """The heading without its number, which is the same for all the columns of one series."""
    return re.sub(rf"[0-9]+(?:st|nd|rd|th)?|\b(?:{_ORDINAL})", "#", plain(heading))


def numbers_in(heading: str) -> list[int]:
    """The numbers in a heading, in digits or as in "second"."""
    return [
        int(digits) if digits else next(k for k, p in enumerate(_ORDINALS, 1) if p.fullmatch(word))
        for digits, word in re.findall(rf"([0-9]{{1,9}})|\b({_ORDINAL})\b", plain(heading))
    ]


def may_count_choices(headings: list[str]) -> bool:
    """Whether headings such as 1, 2, 3 or c1, c2, c3 might number choices, not name objects."""
    pattern = rf"(?:[cprvx]|col|column|{_OPTION})? ?([0-9]{{1,6}})(?:\.0)?"
    numbers = [int(found[1]) for h in headings if (found := re.fullmatch(pattern, plain(h)))]
    return any(numbers == list(range(first, first + len(headings))) for first in (0, 1))


def one_is_best(text: str) -> bool | None:
    """What a legend such as "3 = most preferred" says, if there is one."""
    text = plain(text)
    if _HIGHER_IS_BETTER.search(text):
        return False
    said = [
        (int(found["number"]) <= 1) != bool(found["worst"])
        for legend in _LEGENDS
        for found in legend.finditer(text)
        if found["number"] != "0" or not found["worst"]
    ]
    return all(said) if said else None


def says_reversed(number: float, label: str) -> bool:
    """Whether a cell such as "3 (best)" or "1 (worst)" is a score."""
    said = re.search(rf"\b(?:({_WORST})|(?!preferred){_BEST})\b", plain(label))
    return said is not None and (number <= 1) == bool(said[1])


def is_about_people(heading: str) -> bool:
    tests = (NAME.fullmatch, PERSONAL_ID.fullmatch, MENTIONS_NAME.search)
    return any(test(heading) for test in tests)


def sounds_other(heading: str) -> bool:
    """Whether a plain heading asks for something that is neither a name nor a preference."""
    asks = (REMARK, REASON, ENDOWMENT_QUESTION)
    return bool(ATTRIBUTE.fullmatch(heading)) or any(pattern.search(heading) for pattern in asks)


def sounds_owned(heading: str) -> bool:
    asks = ENDOWMENT_QUESTION.search(heading) or HELD.fullmatch(heading)
    return bool(asks or ENDOWMENT.fullmatch(heading)) and not ATTRIBUTE.fullmatch(heading)


def asks_what_is_owned(heading: str) -> bool:
    return bool(ENDOWMENT_QUESTION.search(heading) and THINGS.search(heading))


def headed(pattern: re.Pattern[str], row: Sequence[str]) -> list[int]:
    """The columns whose heading matches, without its punctuation."""
    bare = (" ".join(re.findall(r"[^\W_]+", plain(cell[:60]))) for cell in row)
    return [k for k, heading in enumerate(bare) if pattern.fullmatch(heading)]
