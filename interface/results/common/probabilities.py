"""Probabilities as users give them and see them."""

from fractions import Fraction
from typing import Any

from crawlerlab.models.errors import InputError


def to_sympy(value: object) -> Any:
    """An exact sympy value. A float or a string is read as it is written: 0.1 is 1/10."""
    import sympy

    if isinstance(value, sympy.Expr):
        return value.xreplace({f: sympy.Rational(str(f)) for f in value.atoms(sympy.Float)})
    try:
        fraction = Fraction(value if isinstance(value, int | Fraction) else str(value))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"expected a number or a sympy expression, not {value!r}") from None
    return sympy.Rational(fraction.numerator, fraction.denominator)


def spell(chance: Any, samples: int | None = None) -> str:
    """A fraction if it is exact; a decimal if it is an estimate, so that nobody confuses them."""
    return str(chance) if samples is None else f"{float(chance):.{max(4, len(str(samples)))}f}"
