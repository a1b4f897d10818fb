"""Finding a user's function from FILE.py:NAME."""

import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, Self, TypeVar

from crawlerlab.arguments.imports import imports_beside
from crawlerlab.files.text import read_bytes
from crawlerlab.models.errors import InputError, listing, suggestion
from crawlerlab.models.user.code import UserCode
from crawlerlab.solver.job import Job

T = TypeVar("T")


def name_of(function: object) -> str:
    return str(getattr(function, "__name__", type(function).__name__))


def names_a_file(spec: object) -> bool:
    return isinstance(spec, str) and (".py:" in spec or spec.endswith(".py"))


def _run_file(path: str) -> ModuleType:
    try:
        code = compile(read_bytes(Path(path)), path, "exec")
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno or 1}: {error.msg}") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    # Under a name of its own, a user's random.py or models.py hides no other module.
    module = ModuleType(f"crawlerlab_user_{Path(path).stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    with imports_beside(Path(path)), Job(60):
        UserCode("the file", path, 1).call(lambda: exec(code, module.__dict__))
    return module


def load_function(spec: str) -> Callable[..., Any]:
    path, _, name = spec.rpartition(":") if ".py:" in spec else (spec, "", "")
    module = _run_file(path)
    found = getattr(module, name, None)
    if callable(found):
        function: Callable[..., Any] = found
        return function
    own = [k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    what = f"there is no function {name!r}{suggestion(name, own)}" if name else "name a function"
    raise InputError(f"{path}: {what}; write {path}:NAME, with one of: {listing(own) or '(none)'}")


class Loaded(str):
    """A name that carries its function."""

    load: Callable[[], Callable[..., Any]]

    @classmethod
    def of(cls, name: str, load: Callable[[], Callable[..., Any]]) -> Self:
        named = cls(name)
        named.load = cache(load)
        return named

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def loaded(spec: T) -> T | Callable[..., Any]:
    """The function, if this names one in a file or one that was synthesised."""
    if isinstance(spec, Loaded):
        return spec.load()
    if isinstance(spec, str) and re.fullmatch(r"rule_\d+", spec):
        raise InputError(
            f"{spec} is a name that `synthesize` gives. Write its rules with --save FILE.py, and "
            f"pass FILE.py:{spec}"
        )
    return load_function(str(spec)) if names_a_file(spec) else spec


def preloaded(spec: T) -> T | str:
    """Load the function that an argument names, so that the user's file runs only once."""
    if not names_a_file(spec) or isinstance(spec, Loaded):
        return spec
    function = load_function(str(spec))
    return Loaded.of(str(spec), lambda: function)
