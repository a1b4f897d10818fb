"""An option is declared once, in the signature of its verb.

    trace: Annotated[bool, Flag("Show each step.")] = False

That gives the Python argument, the flag --trace with its help, and its line in the reference.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from inspect import Parameter, signature
from typing import Annotated, Any

from crawlerlab.files.tables import options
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
    may_be_empty: bool = False
    """Whether an empty value counts as leaving it out."""
    why: str = "cannot be used together"

    def __repr__(self) -> str:
        return repr(self.help or "only in Python")


Timeout = Annotated[float | None, Flag("Answer unknown after this many seconds.")]


def flags_of(verb: Callable[..., Any]) -> Iterator[tuple[Parameter, Flag]]:
    for parameter in signature(verb).parameters.values():
        for flag in getattr(parameter.annotation, "__metadata__", ()):
            if isinstance(flag, Flag):
                yield parameter, flag


def _is_used(value: object, parameter: Parameter, flag: Flag) -> bool:
    if parameter.default is False or flag.may_be_empty:
        return bool(value)
    is_default = isinstance(value, str) and value == parameter.default
    return value is not None and value is not False and not is_default


def require_compatible(verb: Callable[..., Any], given: Mapping[str, object]) -> None:
    clashing = {name for p, f in flags_of(verb) if f.excludes for name in (p.name, *f.excludes)}
    used = {
        p.name: flag
        for p, flag in flags_of(verb)
        if p.name in clashing and _is_used(given.get(p.name), p, flag)
    }
    for name, flag in used.items():
        for other in filter(used.__contains__, flag.excludes):
            first, second = (options.flag(n) if used[n].help else n for n in (name, other))
            raise InputError(f"{first} and {second} {flag.why}")
