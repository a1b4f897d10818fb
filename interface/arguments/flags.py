"""An option is declared once, in the signature of its verb.

    trace: Annotated[bool, Flag("Show each step.")] = False

That gives the Python argument, the flag --trace with its help, and its line in the reference.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from inspect import Parameter, signature
from typing import Annotated, Any

from crawlerlab.models.errors import InputError


@dataclass(frozen=True, repr=False)
class Flag:
    help: str | None
    """None if only Python can pass it."""
    metavar: str | None = None
    typed_as: Any = None
    """Its type on the command line. By default that is a switch, a number or text, as in Python."""
    lists_names: bool = False
    """Whether the command line gives a list, with commas."""
    excludes: tuple[str, ...] = ()
    """The options that cannot be used with it."""
    why: str = "cannot be used together"

    def __repr__(self) -> str:
        return repr(self.help or "only in Python")


Timeout = Annotated[float | None, Flag("Answer unknown after this many seconds.")]


def flags_of(verb: Callable[..., Any]) -> Iterator[tuple[Parameter, Flag]]:
    for parameter in signature(verb).parameters.values():
        for flag in getattr(parameter.annotation, "__metadata__", ()):
            if isinstance(flag, Flag):
                yield parameter, flag


def spelled(name: str) -> str:
    """An option's name on the command line."""
    return "-n" if name == "n" else f"--{name.replace('_', '-')}"


def _is_used(value: object, default: object) -> bool:
    plain = isinstance(value, str | int | float | list | tuple)
    return value is not None and not (plain and value in (default, [], ()))


def require_compatible(verb: Callable[..., Any], given: Mapping[str, object]) -> None:
    used = {p.name: flag for p, flag in flags_of(verb) if _is_used(given.get(p.name), p.default)}
    for name, flag in used.items():
        for other in filter(used.__contains__, flag.excludes):
            first, second = (spelled(n) if used[n].help else n for n in (name, other))
            raise InputError(f"{first} and {second} {flag.why}")
