"""The whole numbers that users give: sizes and seeds, of any integer type."""

import re
import secrets
from collections.abc import Callable
from functools import wraps
from numbers import Integral
from typing import Any, ParamSpec, Self, TypeVar

from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, TooLarge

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


def parse_sizes(n: int | str | range) -> range:
    """A size such as 5, or a range such as "2..6", which includes both ends."""
    if isinstance(n, range) and n.step == 1:
        sizes = n
    elif span := re.fullmatch(r"\s*(\d{1,18})\s*(?:\.\.\s*(\d{1,18})\s*)?", str(n)):
        sizes = range(int(span[1]), int(span[2] or span[1]) + 1)
    else:
        raise InputError(f"-n: expected a size such as 5 or a range such as 2..6, not {n!r}")
    if not sizes or sizes[0] < 1:
        raise InputError(f"-n: sizes start at 1 and a range must rise, unlike {n!r}")
    if sizes[-1] > limits.SEARCH_AGENTS:
        raise TooLarge(f"-n: n={sizes[-1]} is far too large to encode in memory")
    return sizes


def seed_or_fresh(seed: int | None) -> int:
    """The user's seed, or a new one that the result will record."""
    if seed is None:
        return secrets.randbelow(10**9)
    seed = as_int(seed)
    if isinstance(seed, bool) or not isinstance(seed, int) or seed < 0:
        raise InputError(f"the seed must be a whole number from 0 up, not {seed!r}")
    return seed


class TypedSeed(int):
    typed: str

    @classmethod
    def of(cls, text: str) -> Self:
        seed = cls(text)
        seed.typed = str(text).strip()
        return seed


def seed_notes(seed: int | None) -> list[str]:
    if not isinstance(seed, TypedSeed) or seed.typed == str(seed):
        return []
    return [
        f"The seed was typed as {seed.typed}. A seed is a number, so the text that is hashed has "
        f"{seed}, not {seed.typed}."
    ]
