"""Whole numbers of any type, such as numpy's, as Python's own."""

from collections.abc import Callable
from functools import wraps
from numbers import Integral
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


def as_int(value: Any) -> Any:
    """Anything that is no whole number stays as it is."""
    return int(value) if isinstance(value, Integral) and not isinstance(value, int) else value


def taking_any_integers(function: Callable[P, R]) -> Callable[P, R]:
    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        call: Callable[..., R] = function
        return call(*map(as_int, args), **{name: as_int(value) for name, value in kwargs.items()})

    return wrapper
