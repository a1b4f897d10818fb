"""Names that a spreadsheet has taken for numbers, so that room 3.10 became 3.1, or 007 became 7."""

import re
from collections.abc import Iterable
from decimal import Decimal

from crawlerlab.files.draft import Draft, untied
from crawlerlab.models.errors import listing

_NUMBER = re.compile(r"[0-9]{1,15}(?:[.,][0-9]{1,15})?")


def _by_value(names: Iterable[str]) -> list[list[str]]:
    """The groups of names that are one number, each with its longest spelling first."""
    groups: dict[Decimal, list[str]] = {}
    for name in sorted(filter(_NUMBER.fullmatch, set(names)), key=lambda name: (-len(name), name)):
        groups.setdefault(Decimal(name.replace(",", ".")), []).append(name)
    return [group for group in groups.values() if group[1:]]


def unify_numbers(draft: Draft) -> None:
    """Give one name to spellings of one number, if the list of rooms or the cells' types say so."""
    listed = {str(entry.item) for entry in draft.capacities}
    owned = {str(holding.item) for holding in draft.endowment or ()}
    better: dict[object, str] = {}
    for group in _by_value([*listed, *owned, *map(str, draft.objects or draft.mentions())]):
        lists = [draft.objects] if draft.objects else (untied(row.ranking) for row in draft.rows)
        if any(len(set(group).intersection(names)) > 1 for names in (listed, *lists)):
            continue
        if listed.isdisjoint(group) and not draft.numbers.issuperset(group[1:]):
            draft.note(f"{' and '.join(group)} were read as different objects. Is one misspelt?")
        else:
            better |= dict.fromkeys(group[1:], group[0])
    if not better:
        return

    def spelt(entry: object) -> object:
        return list(map(spelt, entry)) if isinstance(entry, list) else better.get(entry, entry)

    draft.rows = [row._replace(ranking=list(map(spelt, row.ranking))) for row in draft.rows]
    draft.objects = draft.objects and list(map(spelt, draft.objects))
    draft.axis = draft.axis and list(map(spelt, draft.axis))
    for sizes in draft.capacities, draft.minimums:
        sizes[:] = [entry._replace(item=spelt(entry.item)) for entry in sizes]
    for holdings in draft.endowment or [], draft.occupants or []:
        holdings[:] = [entry._replace(item=spelt(entry.item)) for entry in holdings]
    pairs = listing(f"{short} as {long}" for short, long in better.items())
    draft.note(f"A spreadsheet drops zeros from numbers, so these were read as one room: {pairs}.")
