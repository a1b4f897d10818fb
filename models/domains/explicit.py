"""Domains that are given by the list of their rankings of one size."""

from functools import cached_property, lru_cache

from crawlerlab.models.domains.base import Domain, PackedDomain
from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.problems.ties import renumbered


class Listed(Domain):
    """A user may list the rankings, and a worker gets any user's domain in this way."""

    built_in = False

    def __init__(self, members: tuple[Order, ...]) -> None:
        self._members = members
        between = ">" * (len(members[0]) > 9)
        self.name = ",".join(between.join(str(item + 1) for item in order) for order in members)

    def includes(self, ranking: Order) -> bool:
        return ranking in self._members

    def describe(self) -> str:
        return f"all profiles of the rankings {self.name}, where 1 is o1 and the best comes first"

    def orders(self, n: int) -> tuple[Order, ...]:
        if n != (size := len(self._members[0])):
            raise InputError(f"--domain lists rankings of {size} objects, so n cannot be {n}")
        return self._members

    def packed(self, n: int) -> PackedDomain:
        return self.orders(n)


class _Restricted(Domain):
    def __init__(self, whole: Domain, n: int, objects: Order) -> None:
        self._whole, self._n, self._objects = whole, n, objects
        self.name, self.has_ties = whole.name, whole.has_ties

    @cached_property
    def _members(self) -> tuple[Order, ...]:
        number = {item: k for k, item in enumerate(self._objects)}
        return tuple(dict.fromkeys(renumbered(r, number) for r in self._whole.orders(self._n)))

    def includes(self, ranking: Order) -> bool:
        return ranking in self._members

    def orders(self, n: int) -> tuple[Order, ...]:
        return self._members


@lru_cache(maxsize=1024)
def restricted(domain: Domain, n: int, objects: Order) -> Domain:
    """What is left of a domain's rankings of n objects when only these objects remain."""
    return domain if len(objects) == n else _Restricted(domain, n, objects)
