"""Chances as unknowns. Adding them gives a sum, and comparing two sums gives a linear row.

So code that is written for numbers, such as `p + q >= 1`, also states its condition.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm
from numbers import Rational
from typing import NoReturn

from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.linear import Number, Relation, Row, Variable

_ONE: Variable = ()


def _not_linear(*_: object) -> NoReturn:
    raise InputError(
        "the chances are unknowns, so nothing may depend on their values. Add them up, multiply "
        "them by numbers, and yield comparisons by ==, >=, <=, > or <, one at a time"
    )


class Unknown:
    shown = 0
    """How often one was turned into text, which is not that of a real value."""

    def __repr__(self) -> str:
        Unknown.shown += 1
        return "<unknown>"


class Comparisons(Unknown):
    """Rows that must all hold. Python would compare two of these by identity, and in silence."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self.rows = tuple(rows)

    __bool__ = __eq__ = __ne__ = _not_linear


class UnknownSum(Unknown):
    """Multiples of unknown chances, and a constant."""

    def __init__(self, terms: Mapping[Variable, Number]) -> None:
        self.terms = terms

    @staticmethod
    def of(value: object) -> "UnknownSum":
        if isinstance(value, UnknownSum):
            return value
        if not isinstance(value, Rational):
            raise InputError(
                f"{value!r:.80} is not exact; use whole numbers and fractions.Fraction"
            )
        number = Fraction(int(value.numerator), int(value.denominator))
        return UnknownSum({_ONE: number.numerator if number.denominator == 1 else number})

    def __add__(self, other: object) -> "UnknownSum":
        terms = dict(self.terms)
        for variable, factor in UnknownSum.of(other).terms.items():
            terms[variable] = terms.get(variable, 0) + factor
        return UnknownSum(terms)

    def __mul__(self, other: object) -> "UnknownSum":
        if (terms := UnknownSum.of(other).terms).keys() != {_ONE}:
            _not_linear()
        return UnknownSum(
            {variable: factor * terms[_ONE] for variable, factor in self.terms.items()}
        )

    def __truediv__(self, other: object) -> "UnknownSum":
        return self * (1 / Fraction((UnknownSum({_ONE: 1}) * other).terms[_ONE]))

    def __neg__(self) -> "UnknownSum":
        return UnknownSum({variable: -factor for variable, factor in self.terms.items()})

    def __sub__(self, other: object) -> "UnknownSum":
        return self + -UnknownSum.of(other)

    def __rsub__(self, other: object) -> "UnknownSum":
        return -self + other

    def _is(self, relation: Relation) -> Comparisons:
        scale = lcm(*(factor.denominator for factor in self.terms.values()))
        terms = {variable: int(factor * scale) for variable, factor in self.terms.items() if factor}
        constant = -terms.pop(_ONE, 0)
        return Comparisons([Row(tuple(sorted(terms.items())), relation, constant)])

    def __eq__(self, other: object) -> Comparisons:  # type: ignore[override]
        return (self - other)._is("=")

    def __ge__(self, other: object) -> Comparisons:
        return (self - other)._is(">=")

    def __gt__(self, other: object) -> Comparisons:
        return (self - other)._is(">")

    def __le__(self, other: object) -> Comparisons:
        return (other - self)._is(">=")

    def __lt__(self, other: object) -> Comparisons:
        return (other - self)._is(">")

    __radd__, __rmul__ = __add__, __mul__
    __bool__ = __ne__ = __abs__ = __pow__ = __rtruediv__ = __float__ = _not_linear
