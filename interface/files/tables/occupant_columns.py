"""The columns of a list of rooms that name its occupants."""

import re
from collections.abc import Iterator, Sequence

from crawlerlab.files.draft import Draft
from crawlerlab.files.market.entries import Holding
from crawlerlab.files.occupants import name_those_who_answered
from crawlerlab.files.sheets.records import Record
from crawlerlab.files.tables import words
from crawlerlab.files.tables.cells import MISSING, cell_at

_OCCUPANTS, _PERHAPS_OCCUPANTS = (
    re.compile(
        r"(?:(?:current|present|existing|currently|room|name of|names of|aktuelle[rs]?) )*"
        rf"(?:{people})(?: (?:s|names?|now|today|currently|actuels?|actual|if any|[0-9]{{1,4}}))*"
    )
    for people in (
        "occupants?|occupiers?|tenants?|residents?|(?:occupied|held) by|bewohner(?:in)?"
        "|mieter(?:in)?|belegt (?:von|durch)|occupe par|locataires?|ocupantes?|inquilinos?"
        "|bewoners?",
        "owners?|holders?|users?|nutzer(?:in)?|(?:used|owned) by|(?:assigned|allocated) to|names?"
        "|staff(?: members?)?|who(?: is| sits| lives)?(?: here| there| in it)?",
    )
)
"""The second kind counts only above people who answered, since a project has an owner too."""
_VACANT = re.compile(
    r"\(?(?:(?:vacante?|empty|free|available|un(?:occupied|assigned|allocated)|nobody|no one|frei"
    r"|leer(?:stehend)?|libre|tb[acd])(?: \(?(?:from|since|until|ab|seit) .*)?|\W+)\)?",
    re.I,
)


def lists_occupants(header: Sequence[str]) -> bool:
    return bool(words.headed(_OCCUPANTS, header) and words.headed(words.ONLY_THINGS, header))


def occupant_columns(header: Sequence[str], rows: Sequence[Record], draft: Draft) -> list[int]:
    """Small numbers under such a heading count people, and "yes" names nobody."""

    def names_people(k: int) -> bool:
        return not all(re.fullmatch("[0-9]{0,2}|yes|no", cell_at(row, k), re.I) for row in rows)

    perhaps = (k for k in words.headed(_PERHAPS_OCCUPANTS, header) if _answered(rows, k, draft))
    return list(filter(names_people, words.headed(_OCCUPANTS, header))) or list(perhaps)


def _answered(rows: Sequence[Record], column: int, draft: Draft) -> bool:
    return name_those_who_answered((cell_at(row, column) for row in rows), draft)


def occupants_in(rows: Sequence[Record], columns: Sequence[int], item: int) -> list[Holding]:
    return [
        Holding(cell, cell_at(row, item), row.place)
        for row in rows
        for k in columns
        if (cell := "".join(row.cells[k : k + 1]))
        and cell not in MISSING
        and not _VACANT.fullmatch(cell)
    ]


def passed_over(
    header: Sequence[str], unused: Sequence[int], rows: Sequence[Record], draft: Draft
) -> Iterator[str]:
    """A note for each unused column that may name the occupants after all."""
    for k, heading in enumerate(header):
        hinted = any(map(_OCCUPANTS.fullmatch, words.plain(heading).split()))
        if k in unused and (hinted or _answered(rows, k, draft)):
            yield (
                f"The column {heading!r} was not read as what each person has now. If it says "
                "that, put the whole names in a column headed 'Occupant'."
            )
