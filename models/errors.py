"""The errors that users meet."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""

    in_python = ""
    """What the message adds for a caller in Python. The command line leaves it out."""

    @property
    def message(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return self.message + self.in_python

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of a traceback."""
        return [f"InputError: {self}"]


class TooLarge(InputError):
    """A question that would not fit in memory."""


class Undecided(Exception):
    """The work stopped without an answer, so the verdict is unknown."""


class OutOfTime(Undecided):
    """The time or the memory allowed has run out, so the answer is unknown."""


class WorkerLost(Undecided):
    """A worker process or a cluster went away before it finished its part of a search."""


class Bug(RuntimeError):
    """One of crawlerlab's checks on its own work has failed. No verdict may be given."""


class FalseLemma(Bug):
    """A lemma in a proof for every n is false, or has assumptions that nothing meets."""


def ensure(condition: object, fault: str) -> None:
    """Raise Bug, saying what went wrong, unless the condition holds. `python -O` keeps this."""
    if not condition:
        raise Bug(fault)


def listing(names: Iterable[str], most: int = 8) -> str:
    """Names for a message, shortened visibly when there are many."""
    items = list(names)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def suggestion(name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name, list(known), n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""


def lookup(kind: str, name: object, table: Mapping[str, T], see: str | None = None) -> T:
    """The entry of a table of names, or an error that lists the choices.

    For a long table, `see` says where the choices are listed, and only the nearest are named.
    """
    if isinstance(name, str) and name in table:
        return table[name]
    if see is None:
        hint = suggestion(str(name), table)
        raise InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(table)}")
    near = " or ".join(map(repr, get_close_matches(str(name).lower(), list(table), 3, 0.5)))
    raise InputError(f"unknown {kind} {name!r}{near and f' (did you mean {near}?)'}; {see}")


def spell_sizes(sizes: Sequence[int]) -> str:
    if len(sizes) > 1 and sizes[-1] - sizes[0] == len(sizes) - 1:
        return f"n={sizes[0]}..{sizes[-1]}"
    return f"n={', '.join(map(str, sizes))}"
