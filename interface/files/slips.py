"""Guessing which objects' names are typing slips. The guesses are only ever notes."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.problems.misspellings import misspellings


def _other_widths(objects: Sequence[str]) -> Iterator[str]:
    """A Japanese or Chinese keyboard may type "Ａ１" for "A1", with no character in common."""
    seen: dict[str, str] = {}
    for name in objects:
        if (first := seen.setdefault(unicodedata.normalize("NFKC", name), name)) != name:
            yield (f"{first!r} and {name!r} were read as two objects. Is one misspelt?")


def _lone_answers(instance: Instance, declared: Collection[str]) -> Iterator[str]:
    """A word for "I don't mind" may stand where others list their first choice."""
    wanted = Counter(item for ranking in instance.rankings for item in ranking)
    known = set(declared)
    known.update(instance.agents, map(instance.name, instance.endowment or ()))
    only = ((a, r[0]) for a, r in zip(instance.agents, instance.rankings) if len(r) == 1)
    lone = [
        f"{name!r} ({agent})"
        for agent, item in only
        if wanted[item] == 1
        and (name := instance.name(item)) not in known
        and not name[-1].isdigit()
    ]
    if lone and 2 * len(lone) < len(instance.agents):
        yield (
            f"Only one person names each of these, as her only choice: {listing(lone, 4)}. If "
            "that means no choice, pass it to --unranked."
        )


def slips(instance: Instance, declared: Collection[str], from_table: bool) -> Iterator[str]:
    """For a problem whose objects are known only from people's lists, or by their capacities."""
    yield from [str(suspect) for suspect in misspellings(instance) if suspect.rival][:10]
    yield from _other_widths(instance.objects)
    if from_table:
        yield from _lone_answers(instance, declared)
