"""A user's axiom about chances: a function that states linear conditions on unknown ones."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from math import lcm
from numbers import Rational
from random import Random
from typing import Any, NoReturn

from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.linear import Number, Relation, Row, Variable
from crawlerlab.models.problems.instance import Instance, Order, standard
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle
from crawlerlab.models.user.function import Call, Extra, Supplied, UserFunction
from crawlerlab.models.user.market import Market

Profile = tuple[Order, ...]
Rows = frozenset[Row]
"""Their variables are (0 for the first profile or 1 for the second, agent, object)."""

_ONE: Variable = ()
_NEVER = Row((), ">=", 1)


def _not_linear(*_: object) -> NoReturn:
    raise InputError(
        "the chances are unknowns, so nothing may depend on their values. Add them up, multiply "
        "them by numbers, and yield comparisons by ==, >=, <=, > or <, one at a time"
    )


class _Comparisons:
    """Rows that must all hold. Python would compare two of these by identity, and in silence."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self.rows = tuple(rows)

    __bool__ = __eq__ = __ne__ = _not_linear


class _Sum:
    """Multiples of unknown chances, and a constant."""

    def __init__(self, terms: Mapping[Variable, Number]) -> None:
        self.terms = terms

    @staticmethod
    def of(value: object) -> "_Sum":
        if isinstance(value, _Sum):
            return value
        if not isinstance(value, Rational):
            raise InputError(
                f"{value!r:.80} is not exact; use whole numbers and fractions.Fraction"
            )
        number = Fraction(int(value.numerator), int(value.denominator))
        return _Sum({_ONE: number.numerator if number.denominator == 1 else number})

    def __add__(self, other: object) -> "_Sum":
        terms = dict(self.terms)
        for variable, factor in _Sum.of(other).terms.items():
            terms[variable] = terms.get(variable, 0) + factor
        return _Sum(terms)

    def __mul__(self, other: object) -> "_Sum":
        if (terms := _Sum.of(other).terms).keys() != {_ONE}:
            _not_linear()
        return _Sum({variable: factor * terms[_ONE] for variable, factor in self.terms.items()})

    def __truediv__(self, other: object) -> "_Sum":
        return self * (1 / Fraction((_Sum({_ONE: 1}) * other).terms[_ONE]))

    def __neg__(self) -> "_Sum":
        return _Sum({variable: -factor for variable, factor in self.terms.items()})

    def __sub__(self, other: object) -> "_Sum":
        return self + -_Sum.of(other)

    def __rsub__(self, other: object) -> "_Sum":
        return -self + other

    def _is(self, relation: Relation) -> _Comparisons:
        scale = lcm(*(factor.denominator for factor in self.terms.values()))
        terms = {variable: int(factor * scale) for variable, factor in self.terms.items() if factor}
        constant = -terms.pop(_ONE, 0)
        return _Comparisons([Row(tuple(sorted(terms.items())), relation, constant)])

    def __eq__(self, other: object) -> _Comparisons:  # type: ignore[override]
        return (self - other)._is("=")

    def __ge__(self, other: object) -> _Comparisons:
        return (self - other)._is(">=")

    def __gt__(self, other: object) -> _Comparisons:
        return (self - other)._is(">")

    def __le__(self, other: object) -> _Comparisons:
        return (other - self)._is(">=")

    def __lt__(self, other: object) -> _Comparisons:
        return (other - self)._is(">")

    __radd__, __rmul__ = __add__, __mul__
    __bool__ = __ne__ = __abs__ = __pow__ = __rtruediv__ = __float__ = _not_linear


class _Chances(dict[str, Any]):
    """By agent or by object. Two plain dicts would be compared by the truth of each entry."""

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, Mapping):
            raise InputError(
                f"the chances are a dict by name, and cannot be compared with {other!r:.80}"
            )
        return _Comparisons(_rows(self[name] == other.get(name, 0) for name in {**self, **other}))

    __ne__ = _not_linear


def _unknown(side: int, instance: Instance) -> _Chances:
    objects = list(enumerate(instance.objects))
    return _Chances(
        (agent, _Chances((item, _Sum({(side, i, o): 1})) for o, item in objects))
        for i, agent in enumerate(instance.agents)
    )


def _rows(said: object) -> Iterator[Row]:
    if isinstance(said, _Comparisons):
        yield from said.rows
    elif isinstance(said, bool):
        yield from [_NEVER] * (not said)
    elif isinstance(said, Iterable) and not isinstance(said, str | Mapping):
        yield from (row for part in said for row in _rows(part))
    else:
        raise InputError(f"it gave {said!r:.80}, which is no comparison, and not True or False")


class ChanceAxiom(UserFunction[Rows]):
    no_endowment = "an axiom with random=True is about rankings and chances alone"

    def __init__(self, supplied: Supplied, second: str | None) -> None:
        super().__init__(supplied)
        self.second = second
        self.rows = lru_cache(maxsize=1 << 19)(self._rows_at)

    def arguments(self, oracle: Oracle, argument: Extra) -> list[object]:
        first, n = oracle.instance, len(oracle.instance.agents)
        market = Market(oracle, self.no_endowment)
        if self.second is None:
            return [market, _unknown(0, first)]
        then = replace(first, rankings=first.rankings[n:])
        changed = tuple(a for a, r, s in zip(first.agents, first.rankings, then.rankings) if r != s)
        other = Market(KnownOracle(then), self.no_endowment)
        return [market, _unknown(0, first), other, _unknown(1, first), changed]

    def interpret(self, returned: object, oracle: Oracle) -> Rows:
        # A generator runs the user's code only now.
        rows = self.code.call(lambda: list(_rows(returned)), oracle)
        return frozenset(row for row in rows if row.terms or not row.holds({}))

    def recast(self, answer: Rows, roles: Order) -> Rows:
        raise NotImplementedError("no search relies on the anonymity of an axiom about chances")

    def spell(self, answer: Rows, instance: Instance) -> str:
        name = partial(spell_chance, instance=instance)
        return "; ".join(row.spell(name) for row in sorted(answer)) or "nothing"

    def _call_at(self, profile: Profile, other: Profile) -> Call:
        rankings = profile + other * (self.second is not None)
        return Call(replace(standard(profile), rankings=rankings, endowment=None))

    def sample(self, n: int, domain: Domain, random: Random) -> Call:
        profile, agent = domain.sample_problem(n, random).rankings, random.randrange(n)
        lies = [r for r in domain.orders(n) if r != profile[agent]] or [profile[agent]]
        return self._call_at(
            profile, (*profile[:agent], random.choice(lies), *profile[agent + 1 :])
        )

    def _run(self, oracle: Oracle, argument: Extra) -> tuple[Rows, list[list[int]]]:
        # A domain of one ranking has no second profile.
        rankings, n = oracle.instance.rankings, len(oracle.instance.agents)
        if self.second and rankings[:n] == rankings[n:]:
            return frozenset(), []
        return super()._run(oracle, argument)

    def _rows_at(self, profile: Profile, other: Profile) -> list[Row]:
        return sorted(self(KnownOracle(self._call_at(profile, other).instance)))

    def broken(self, profile: Profile, other: Profile, *matrices: Any) -> Row | None:
        """A condition that the chances at these two profiles do not meet."""
        for row in self.rows(profile, other):
            if not row.holds({v: matrices[v[0]][v[1]].get(v[2], 0) for v, _ in row.terms}):
                return row
        return None


def spell_chance(variable: Variable, instance: Instance) -> str:
    """p is a chance at the first profile, and q one at the second."""
    side, agent, item = variable
    return f"{'pq'[side]}[{instance.agents[agent]},{instance.name(item)}]"
