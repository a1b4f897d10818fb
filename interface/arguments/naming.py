"""The name under which a user's function appears in results."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial, update_wrapper
from typing import Any

from crawlerlab.arguments.loading import load_function, names_a_file
from crawlerlab.models.errors import InputError
from crawlerlab.models.user.function import Supplied


class Marked(ABC):
    """A function under one of the decorators."""

    def __init__(self, function: Callable[..., Any], name: str | None) -> None:
        if name is not None and not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"name= takes one line of text, not {name!r}")
        update_wrapper(self, function, updated=())
        self.function: Callable[..., Any] = (
            function.function if isinstance(function, Marked) else function
        )
        self._given_name: str | None = name or _chosen_name(function)

    @abstractmethod
    def __call__(self, *arguments: Any, **keywords: Any) -> Any: ...


def _chosen_name(function: object) -> str | None:
    if isinstance(function, Marked):
        return function._given_name
    # Whoever renames a function by hand sets only the first of these.
    name, path = (str(getattr(function, key, "")) for key in ("__name__", "__qualname__"))
    return name if name and name != path.rpartition(".")[2] else None


def _defined_as(function: object) -> str:
    return str(getattr(function, "__name__", type(function).__name__))


def name_of(function: object, spec: object = None) -> str:
    """The name that it was given, or else the one typed in FILE.py:NAME, or else its own."""
    typed = str(spec).rpartition(":")[2] if names_a_file(spec) else None
    return _chosen_name(function) or typed or _defined_as(function)


def supplied(found: Any, spec: object) -> Supplied:
    """`found` is a function, with or without a decorator, and `spec` what the user passed."""
    reload = partial(load_function, str(spec)) if names_a_file(spec) else None
    function = found.function if isinstance(found, Marked) else found
    return Supplied(function, name_of(found, spec), reload, _defined_as(found))
