"""Turn the name, the list of rankings or the function that a user passes into a domain."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import Annotated

from crawlerlab.arguments.flags import Flag
from crawlerlab.arguments.loading import loaded
from crawlerlab.arguments.naming import supplied
from crawlerlab.models.domains import DOMAINS, Domain, Listed
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.user.domain import UserDomain

DomainLike = str | Callable[[tuple[str, ...]], bool] | Collection[Sequence[str | int]]


def _ranking(given: object) -> Order:
    """A ranking such as "213", "o2>o1>o3", [2, 1, 3] or ["o2", "o1", "o3"]."""
    text = ">".join(map(str, given)) if isinstance(given, list | tuple) else str(given).strip()
    items = [item.strip().removeprefix("o") for item in (text.split(">") if ">" in text else text)]
    if not items or sorted(items) != sorted(str(k + 1) for k in range(len(items))):
        raise InputError(
            f"--domain: {given!r} is not a ranking. Name each of the objects from 1 to n once, "
            "with the best first, as in 213 or o2>o1>o3"
        )
    return tuple(int(item) - 1 for item in items)


def _listed(given: Collection[object]) -> Domain:
    members = sorted(set(map(_ranking, given)))
    if len(sizes := sorted(set(map(len, members)))) != 1:
        found = f"rankings of {sizes[0]} and of {sizes[1]} objects" if sizes else "no ranking"
        raise InputError(f"--domain: the list has {found}")
    return Listed(tuple(members))


def resolve_domain(given: DomainLike | Domain) -> Domain:
    spec = loaded(given)
    if isinstance(spec, Domain):
        return spec
    if callable(spec):
        return UserDomain(supplied(spec, given))
    if isinstance(spec, str) and re.match(r"\s*o?\d", spec):
        return _listed(spec.split(","))
    if isinstance(spec, list | tuple | set | frozenset):
        return _listed(spec)
    try:
        return lookup("domain", spec, DOMAINS)
    except InputError as error:
        raise InputError(f"{error}, a list such as 123,213,321, or FILE.py:NAME") from None


DomainOption = Annotated[
    DomainLike, Flag(f"{', '.join(DOMAINS)}, a list such as 123,213,321, or FILE.py:NAME.")
]
