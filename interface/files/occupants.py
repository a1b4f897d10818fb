"""The occupants in a list of rooms. They are the endowment, and must agree with the answers."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from crawlerlab.files.draft import Draft, Row
from crawlerlab.files.market.entries import Holding
from crawlerlab.files.names import normalized
from crawlerlab.models.errors import InputError, listing

_OVERRULE = "Correct one of them, or pass --endowment-column none to go by the list alone"


def _words(name: object) -> frozenset[str]:
    """A name without its case and its order, so that "Doe, Jane" is "Jane Doe"."""
    return frozenset(re.findall(r"[^\s,()]+", normalized(str(name)).casefold().replace("’", "'")))


def _parts(name: object) -> set[str]:
    """The words and initials of a name, or of an address such as jane.doe@example.org."""
    return set(re.findall(r"[^\W_]+", str(name).casefold().partition("@")[0]))


def _abbreviates(short: object, long: object) -> bool:
    """Whether the first name may be the second, with words left out or cut to initials."""
    ours, theirs = _parts(short), _parts(long)
    return bool(ours & theirs) and ours - theirs <= {word[0] for word in theirs - ours}


def _separated(cell: object) -> list[str]:
    return re.split(r"[;/&+\n]| and ", str(cell))


def name_those_who_answered(cells: Iterable[str], draft: Draft) -> bool:
    people, objects = _People(draft), draft.known()
    names = (name for cell in cells if cell.casefold() not in objects for name in _separated(cell))
    return any(people.called(name) for name in names if not name.isdigit())


def _same_object(a: object, b: object) -> bool:
    return normalized(str(a)).casefold() == normalized(str(b)).casefold()


class _People:
    """Those who answered, by each name, id and address that they gave."""

    def __init__(self, draft: Draft) -> None:
        self.claims = {_words(holding.agent): holding for holding in draft.endowment or ()}
        self.agents = dict.fromkeys(str(row.agent) for row in draft.rows)
        self._known: dict[frozenset[str], list[str]] = {}
        for agent in self.agents:
            for name in {_words(agent), *map(_words, draft.aliases.get(agent, ()))}:
                self._known.setdefault(name, []).append(agent)

    def called(self, name: object) -> list[str]:
        return self._known.get(_words(name), [])

    def claim(self, agent: str) -> Holding | None:
        return self.claims.get(_words(agent))

    def find(self, occupant: Holding, unlisted: Sequence[str], notes: list[str]) -> str | None:
        """Who this occupant is. `unlisted` are the agents whom the list does not name."""
        name, item, place = occupant
        if len(exact := self.called(name)) == 1:
            return exact[0]
        parts = _parts(name)
        near = [agent for agent in unlisted if parts & _parts(agent)]
        close = exact or [a for a in near if _abbreviates(name, a) or _abbreviates(a, name)]
        close = close or get_close_matches(str(name), unlisted, 1, 0.8)
        there = [
            a for a in exact or near if (claim := self.claim(a)) and _same_object(claim.item, item)
        ]
        if len(there) == 1 and there[0] in close:
            notes.append(f"The occupant {name!r} of {item} was taken to be {there[0]!r}.")
            return there[0]
        if close := close or there:
            raise InputError(
                f"{place}: is the occupant {name!r} {' or '.join(map(repr, close[:3]))}, who "
                "answered? If so, write the name in the same way. If not, give the occupant a row "
                "without choices among the answers"
            )
        return None


def _one_each(listed: Sequence[Holding], people: _People, draft: Draft) -> Iterable[Holding]:
    """Take apart the cells that name several occupants."""
    places = {str(entry.item): str(entry.number) for entry in draft.capacities}
    surname_first = any("," in str(cell) and people.called(cell) for cell, _, _ in listed)
    for cell, item, place in listed:
        for part in [cell] if people.called(cell) else _separated(cell):
            names = list(filter(None, map(normalized, str(part).split(","))))
            # "Doe, Jane" is one person, and "Jane Doe, Wei Li" are two.
            several = any(map(people.called, names)) or all(" " in name for name in names)
            several = several or places.get(str(item), "1") != "1"
            if people.called(part) or not several or (surname_first and len(names) == 2):
                names = [normalized(str(part))] * bool(names)
            yield from (Holding(name, item, place) for name in names)


def add_occupants(draft: Draft) -> None:
    """Make the list's occupants the endowment. One who did not answer wants to keep her room."""
    people = _People(draft)
    occupants = list(_one_each(draft.occupants or (), people, draft))
    named = {agent for each in occupants for agent in people.called(each.agent)}
    unlisted = [agent for agent in people.agents if agent not in named]
    held: dict[str, Holding] = {}
    silent = []
    for occupant in occupants:
        name, item, place = occupant
        agent = people.find(occupant, unlisted, draft.notes) or str(name)
        if agent in held:
            raise InputError(f"{place}: {agent!r} is also the occupant at {held[agent].place}")
        held[agent] = Holding(agent, item, place)
        if agent not in people.agents:
            silent.append(f"{agent} ({item})")
            draft.rows.append(Row(agent, [] if draft.has_only_ideals else [item], place))
    # A list that names nobody who answered leaves it to them to fill its free places.
    free = Counter(
        {str(item): int(str(n)) for item, n, _ in draft.capacities if str(n).isdecimal()}
    )
    free.subtract(str(holding.item) for holding in held.values())
    is_partial = held.keys().isdisjoint(people.agents)
    for agent in people.agents:
        claim, listed = people.claim(agent), held.get(agent)
        if claim and is_partial and free[str(claim.item)] > 0:
            held[agent] = claim
            draft.note("The list names nobody who answered, so what they say they have counts.")
        elif claim and not (listed and _same_object(claim.item, listed.item)):
            there = (
                f"{listed.place} gives her {listed.item!r}"
                if listed
                else "the list of rooms gives her none"
            )
            raise InputError(
                f"{claim.place}: {agent!r} says that she has {claim.item!r}, "
                f"but {there}. {_OVERRULE}"
            )
    if draft.endowment and (
        blank := [a for a in people.agents if a in held and not people.claim(a)]
    ):
        draft.note(
            f"These name no room of their own, but the list gives them one: {listing(blank)}."
        )
    if silent:
        draft.note(
            "These occupants did not answer, and are taken to want to stay: "
            f"{listing(silent, 20)}. --without NAME frees the room of one who leaves."
        )
    draft.endowment = list(held.values()) or None
