"""Capacities, tenants and priorities as a file states them, and their validation."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from numbers import Integral
from typing import NamedTuple

from crawlerlab.files.names import Names, clean
from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, listing
from crawlerlab.models.problems.instance import NOTHING, Allocation, Order

# "1,000" and "1.000" may be one or a thousand, so they are refused.
_COUNT = re.compile(r"[0-9]{1,9}(?:[.,]0{1,2})?|[0-9](?:\.[0-9]+)?[eE]\+?0?[0-9]")


class Holding(NamedTuple):
    agent: object
    item: object
    place: str


class Capacity(NamedTuple):
    item: object
    number: object
    place: str


class PriorityList(NamedTuple):
    item: object
    agents: Sequence[object]
    place: str


def place_count(count: object, place: str, what: str = "capacity") -> int:
    number: object = count
    if isinstance(count, str) and _COUNT.fullmatch(count):
        number = float(count.replace(",", "."))
    if isinstance(number, float) and number.is_integer():
        number = int(number)
    whole = int(number) if isinstance(number, Integral) and not isinstance(number, bool) else -1
    if 0 <= whole <= limits.AGENTS:
        return whole
    raise InputError(
        f"{place}: a {what} is a whole number from 0 to {limits.AGENTS:,}, not {repr(count)[:60]}"
    )


@lru_cache(maxsize=2**14)
def _parts(name: str) -> tuple[frozenset[str], tuple[str, ...]]:
    """The words and numbers in a name, and the numbers alone."""
    parts = [part.lstrip("0") or "0" for part in re.findall(r"[^\W\d_]+|[0-9]+", name)]
    return frozenset(parts), tuple(filter(str.isdigit, parts))


def _lookalike(name: str, known: Mapping[str, str]) -> str | None:
    """A known object of which `name` may be another spelling. Case is folded in both."""
    own, numbers = _parts(name)
    rivals = []
    for other, spelling in known.items():
        theirs, their_numbers = _parts(other)
        if own and theirs and (own <= theirs or theirs <= own):
            return spelling
        # Room 11 and Room 12 are two rooms, and so are A12 and B12.
        if numbers == their_numbers and (len(name) > 4 or not numbers):
            rivals.append(other)
    return next((known[other] for other in get_close_matches(name, rivals, 1, 0.75)), None)


def unranked_objects(
    ranked: Sequence[str], capacities: Sequence[Capacity], holdings: Sequence[Holding]
) -> list[str]:
    """Objects that nobody lists, but that have places or a tenant. A likely slip is refused."""
    extra: dict[str, str] = {}
    known = {name.casefold() for name in ranked}
    for entries in (capacities, holdings):
        named = {clean(entry.item, entry.place): entry.place for entry in entries}
        # An object that these entries also spell as it is ranked is not the one meant.
        spoken = {name.casefold() for name in named} if entries is capacities else set()
        rivals = {o.casefold(): o for o in (*ranked, *extra.values()) if o.casefold() not in spoken}
        for name, place in named.items():
            if name.casefold() in known or name.casefold() in extra:
                continue
            if rival := _lookalike(name.casefold(), rivals):
                raise InputError(
                    f"{place}: unknown object {name!r} (did you mean {rival!r}?). If it is another "
                    "object that nobody ranks, give capacities for both"
                )
            extra[name.casefold()] = name
    return list(extra.values())


def capacities_of(entries: Sequence[Capacity], objects: Names, rest: int) -> tuple[int, ...] | None:
    given: dict[int, int] = {}
    for name, count, place in entries:
        if (item := objects.find(name, place)) in given:
            raise InputError(f"{place}: {objects.names[item]!r} is given a capacity twice")
        given[item] = place_count(count, place)
    places = tuple(given.get(item, rest) for item in range(len(objects.names)))
    return None if set(places) == {1} else places


def minimums_of(
    entries: Sequence[Capacity], objects: Names, capacities: Sequence[int] | None
) -> tuple[int, ...] | None:
    given: dict[int, int] = {}
    for name, count, place in entries:
        if (item := objects.find(name, place)) in given:
            raise InputError(f"{place}: {objects.names[item]!r} is given a minimum twice")
        given[item] = place_count(count, place, "minimum")
        if 0 < (places := capacities[item] if capacities else 1) < given[item]:
            raise InputError(
                f"{place}: the minimum of {objects.names[item]!r} is {given[item]}, but its "
                f"capacity is {places}"
            )
    minimums = tuple(given.get(item, 0) for item in range(len(objects.names)))
    return minimums if any(minimums) else None


_SHARE = re.compile(r"(?<![\w./,])(0?[.,]\d+|[1-9]/[2-9]|\d+ ?%|[½⅓⅔¼¾])(?![\w/])")


def endowment_of(
    holdings: Sequence[Holding], agents: Names, objects: Names, capacities: Sequence[int] | None
) -> Allocation | None:
    owns = [NOTHING] * len(agents.names)
    tenants: dict[int, list[str]] = {}
    for name, item_name, place in holdings:
        agent = agents.find(name, place)
        try:
            item = objects.find(item_name, place)
        except InputError as error:
            advice = "If nobody ranks it, give it a capacity with --capacities FILE"
            if not isinstance(item_name, str | Integral) or _SHARE.search(str(item_name)):
                advice = "An agent owns one whole object or none; shares of objects are not taken"
            raise InputError(f"{error}. {advice}") from None
        if owns[agent] != NOTHING:
            raise InputError(f"{place}: the agent {agents.names[agent]!r} has two endowments")
        owns[agent], places = item, capacities[item] if capacities else 1
        (sharing := tenants.setdefault(item, [])).append(repr(agents.names[agent]))
        if len(sharing) > places:
            owners = (
                f"two owners, {' and '.join(sharing)}, but one place"
                if places == 1
                else f"{places} places, too few for its tenants {listing(sharing)}"
            )
            raise InputError(
                f"{place}: {objects.names[item]!r} has {owners}. If it is shared, give its places "
                "with --capacities FILE"
            )
    return tuple(owns) if tenants else None


def priorities_of(
    entries: Sequence[PriorityList], agents: Names, objects: Names
) -> tuple[Order, ...] | None:
    given: dict[int, Order] = {}
    for name, queue, place in entries:
        if (item := objects.find(name, place)) in given:
            raise InputError(f"{place}: {objects.names[item]!r} is given priorities twice")
        given[item] = agents.distinct(queue, place)
    queues = tuple(given.get(item, ()) for item in range(len(objects.names)))
    return queues if any(queues) else None
