"""A user's yes-or-no function of a ranking, as a domain."""

from math import factorial
from random import Random

from crawlerlab.models.domains import Domain, PackedDomain
from crawlerlab.models.problems.generators import unrestricted
from crawlerlab.models.problems.instance import Order, standard
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle
from crawlerlab.models.user.function import Call, Extra, Supplied
from crawlerlab.models.user.predicate import Predicate


def _call(ranking: Order) -> Call:
    """Wrap a ranking as a problem in which all agents have it, since audits repeat problems."""
    return Call(standard([ranking] * len(ranking)))


class _Membership(Predicate):
    about_names = True

    def arguments(self, oracle: Oracle, argument: Extra) -> list[object]:
        return [tuple(map(oracle.instance.name, oracle.instance.rankings[0]))]

    def sample(self, n: int, domain: Domain, random: Random) -> Call:
        return _call(unrestricted(n, random))


class UserDomain(Domain):
    """Each search makes a new one. It lists its rankings once at each size, for all engines."""

    built_in = False

    def __init__(self, supplied: Supplied) -> None:
        self.name, self._function = supplied.name, _Membership(supplied)
        self.functions = (self._function,)

    def includes(self, ranking: Order) -> bool:
        return self._function(KnownOracle(_call(ranking).instance))

    def describe(self) -> str:
        return f"all profiles of rankings that {self.name} accepts"

    def scope(self, n: int) -> tuple[str, ...]:
        return (
            f"at n={n}, {self.name} accepts {self.size(n):,} of the {factorial(n):,} rankings of "
            "the objects o1, o2, ...; no symmetry among objects is assumed",
        )

    def packed(self, n: int) -> PackedDomain:
        return self.orders(n)
