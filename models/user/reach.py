"""Whether a function, with all that it calls, keeps to parts of Python whose effects we know.

Such a function cannot look at a value in any way that its own lines do not show, as `eval`,
`locals` or an unknown library could. Whatever is not listed here is doubted.
"""

import builtins
import collections
import dis
import fractions
import functools
import itertools
import math
import operator
from collections.abc import Iterator
from fractions import Fraction
from types import CodeType, FunctionType, ModuleType

from crawlerlab.models.user.market import Market
from crawlerlab.models.user.modules import is_library

_BUILT_IN = """abs all any bool chr dict divmod enumerate filter float frozenset int iter len list
map max min next ord pow print range repr reversed round set slice sorted str sum tuple zip"""

_KNOWN = {
    id(value)
    for value in (
        *(getattr(builtins, name) for name in _BUILT_IN.split()),
        *(v for v in vars(builtins).values() if isinstance(v, type) and issubclass(v, Exception)),
        *(v for module in (itertools, math) for k, v in vars(module).items() if k[0] != "_"),
        *(collections.Counter, collections.defaultdict, collections.deque, operator.itemgetter),
        *(functools.partial, functools.reduce, Fraction, Market, itertools, math),
    )
}
_MODULES = {m.__name__: m for m in (collections, fractions, functools, itertools, math, operator)}
_PLAIN = type(None), bool, int, float, str, bytes, range, Fraction

_STEPS = {
    "LOAD_BUILD_CLASS": "defines a class",
    "MATCH_CLASS": "matches on a class",
    "STORE_ATTR": "sets an attribute",
    "STORE_GLOBAL": "sets a global",
}
_TELLING_STEPS = {"PUSH_EXC_INFO": "has `try` or `with`", "IS_OP": "compares by `is`"}
_ATTRIBUTE = "LOAD_ATTR", "LOAD_METHOD"
_INWARD = "_", "gi_", "cr_", "ag_", "format"
"""Attributes that begin so can lead to a frame, and from there to any variable."""

MISSING = object()


def named(function: FunctionType, name: str) -> object:
    """What a name that is not local to the function stands for."""
    for free, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        if free == name:
            try:
                return cell.cell_contents
            except ValueError:
                return MISSING
    return function.__globals__.get(name, vars(builtins).get(name, MISSING))


def unmarked(value: object) -> object:
    """The function under one of our decorators."""
    ours = type(value).__module__.startswith("crawlerlab.")
    return vars(value).get("function", value) if ours and hasattr(value, "__dict__") else value


def within(code: CodeType) -> Iterator[CodeType]:
    """This code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from within(constant)


def _runs_a_built_in_rule(value: object) -> bool:
    function = value.func if type(value) is functools.partial else value
    return (
        type(function) is FunctionType
        and function.__globals__.get("__name__", "").startswith("crawlerlab.")
        and function.__name__ in ("rule", "run_on")
    )


class _Doubt(Exception):
    """Says what a function does that is not known to be harmless."""


def _used(function: FunctionType, barred: dict[str, str]) -> Iterator[tuple[str, object]]:
    """The values that a function takes from outside, each with its name."""
    free = function.__code__.co_freevars
    for code in within(function.__code__):
        name, value, before, imported, taking = "", MISSING, None, MISSING, False
        for step in dis.get_instructions(code):
            kind, about = step.opname, step.argval
            # A jump may arrive with another operand than the step before has loaded.
            follows = not step.is_jump_target
            with_none = kind == "IS_OP" and follows and before == ("LOAD_CONST", None)
            if kind in barred and not with_none:
                raise _Doubt(barred[kind])
            if kind in _ATTRIBUTE and about.startswith(_INWARD):
                raise _Doubt(f"uses .{about}")
            if kind == "STORE_DEREF" and about in free:
                raise _Doubt(f"sets {about}")
            before = kind, about
            if kind == "IMPORT_NAME":
                # What is taken from a module is judged by itself, and else the whole module is.
                imported = _MODULES.get(about, MISSING)
                yield about, None if imported is not MISSING and taking else imported
            if kind == "IMPORT_FROM":
                yield about, getattr(imported, about, MISSING)
            taking = kind == "LOAD_CONST" and about is not None
            if type(value) is ModuleType and kind in _ATTRIBUTE and follows:
                name, value = f"{name}.{about}", getattr(value, about, MISSING)
                continue
            if name:
                yield name, value
            outside = kind == "LOAD_GLOBAL" or (kind == "LOAD_DEREF" and about in free)
            name, value = (about, named(function, about)) if outside else ("", MISSING)
    yield "a default value", (function.__defaults__, function.__kwdefaults__)


def _parts(name: str, value: object, barred: dict[str, str]) -> list[tuple[str, object]]:
    if type(value) in _PLAIN or id(value) in _KNOWN or _runs_a_built_in_rule(value):
        return []
    if type(value) is FunctionType and not is_library(value.__globals__.get("__name__", "")):
        return list(_used(value, barred))
    if type(value) is functools.partial:
        return [(name, (value.func, value.args, value.keywords))]
    if type(value) is dict:
        return [(name, part) for entry in value.items() for part in entry]
    if type(value) in (tuple, list, set, frozenset):
        return [(name, part) for part in value]  # type: ignore[attr-defined]
    if type(value) is functools._lru_cache_wrapper:
        return [(name, value.__wrapped__)]
    raise _Doubt(f"uses {name}")


def doubt_about(function: object, *, may_catch: bool) -> str | None:
    """What the function does that is not known to be harmless, if anything.

    Unless it `may_catch`, it must also let every error through, and ask for no identity or type.
    """
    barred = _STEPS if may_catch else _STEPS | _TELLING_STEPS
    if not {*barred, "IMPORT_NAME", "IMPORT_FROM"} <= dis.opmap.keys():
        return "runs on a version of Python whose code cannot be examined"
    waiting, seen = [("an object that is no plain function", function)], {}
    try:
        while waiting:
            name, value = waiting.pop()
            if id(value) not in seen and not (may_catch and value is isinstance):
                seen[id(value)] = value
                waiting += _parts(name, unmarked(value), barred)
    except _Doubt as doubt:
        return str(doubt)
    return None
