"""A user's function from a market to a matrix of chances, as a lottery."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from numbers import Rational
from random import Random
from typing import Any

from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import listing
from crawlerlab.models.lotteries.random_rules import Chances, LotteryRule
from crawlerlab.models.problems.axes import find_axis
from crawlerlab.models.problems.instance import Allocation, Instance, Order, blank
from crawlerlab.models.problems.preconditions import require_square
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle
from crawlerlab.models.user.function import Call, Supplied, UserFunction

Rows = tuple[tuple[Fraction, ...], ...]


class _Flaw(Exception):
    """Why what was returned is no matrix of chances."""


def _entries(given: Any, names: Sequence[str], kind: str, missing: object) -> list[Any]:
    """One entry for each name, from a dict by name or a list in that order."""
    if isinstance(given, Mapping):
        if strangers := [repr(key) for key in given if key not in names]:
            raise _Flaw(f"{listing(strangers)} is not among market.{kind}")
        return [given.get(name, missing) for name in names]
    entries = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(entries, list | tuple) or len(entries) != len(names):
        raise _Flaw(f"expected a dict or a list over the {len(names)} {kind}, not {given!r:.80}")
    return list(entries)


def _exact(chance: object) -> Fraction:
    if not isinstance(chance, Rational):
        raise _Flaw(f"{chance!r:.80} is not exact; use whole numbers and fractions.Fraction")
    if (value := Fraction(int(chance.numerator), int(chance.denominator))) < 0:
        raise _Flaw(f"{value} is negative")
    return value


def _rows(returned: object, instance: Instance) -> Rows:
    line = instance.line
    objects = [instance.objects[item] for item in line]
    rows = []
    for row in _entries(returned, instance.agents, "agents", {}):
        by_object = sorted(zip(line, map(_exact, _entries(row, objects, "objects", 0))))
        rows.append(tuple(chance for _, chance in by_object))
    sums = (
        *((f"of agent {agent}", sum(row)) for agent, row in zip(instance.agents, rows)),
        *((f"for {item}", sum(column)) for item, column in zip(instance.objects, zip(*rows))),
    )
    for whose, total in sums:
        if total != 1:
            raise _Flaw(f"the chances {whose} add up to {total}, not 1")
    return tuple(rows)


class _Matrix(UserFunction[Rows]):
    no_endowment = "a function marked @random_rule is given the rankings alone"

    def interpret(self, returned: object, oracle: Oracle) -> Rows:
        try:
            return _rows(returned, oracle.instance)
        except _Flaw as flaw:
            raise self.code.refuse(f"returned no matrix of chances: {flaw}", oracle) from None

    def recast(self, answer: Rows, roles: Order) -> Rows:
        return tuple(answer[k] for k in roles)

    def spell(self, answer: Rows, instance: Instance) -> str:
        return f"[{'; '.join(' '.join(map(str, row)) for row in answer)}]"

    def blank(self, endowment: Allocation, axis: Order) -> Instance:
        return replace(blank(endowment, axis), endowment=None)

    def sample(self, n: int, domain: Domain, random: Random) -> Call:
        return Call(replace(domain.sample_problem(n, random), endowment=None))


class UserLottery(LotteryRule):
    """It sees the preferences, and no endowment."""

    def __init__(self, supplied: Supplied, anonymous: bool) -> None:
        self.name, self.anonymous, self.function = supplied.name, anonymous, _Matrix(supplied)

    def prepare(self, instance: Instance) -> Instance:
        require_square(instance, self.name)
        return replace(instance, axis=instance.axis or find_axis(instance.ties_broken()))

    def chances(self, instance: Instance) -> Chances:
        rows = self.function(KnownOracle(replace(instance, endowment=None)))
        return [{item: chance for item, chance in enumerate(row) if chance} for row in rows]
