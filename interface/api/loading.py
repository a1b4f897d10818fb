"""Finding a user's function from FILE.py:NAME."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import invalidate_caches
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

from crawlerlab.files.text import read_bytes
from crawlerlab.models.errors import InputError, listing, suggestion
from crawlerlab.models.user_code import UserCode
from crawlerlab.solver.job import Job
from crawlerlab.solver.watchdog import watchdog

_INSTALLED = {"site-packages", "dist-packages"}


def names_a_file(spec: object) -> bool:
    return isinstance(spec, str) and (".py:" in spec or spec.endswith(".py"))


@contextmanager
def imports_beside(file: Path) -> Iterator[None]:
    """Let a file import its neighbours, afresh, and keep them from serving any other file.

    Otherwise two versions of a rule, each with its own helper.py, would both run the first one.
    """
    folder = os.path.abspath(file.parent)
    invalidate_caches()
    names = {module.name for module in iter_modules([folder])}
    with suppress(OSError):
        names.update(entry.name for entry in os.scandir(folder) if entry.is_dir())

    def is_users(name: str) -> bool:
        top = name.partition(".")[0]
        if top not in names or top in sys.stdlib_module_names or top in ("crawlerlab", "__main__"):
            return False
        return not _INSTALLED & set(Path(getattr(sys.modules.get(top), "__file__", "") or "").parts)

    def take_out() -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in list(filter(is_users, list(sys.modules)))}

    hidden, search_path = take_out(), sys.path[:]
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        take_out()
        sys.modules.update(hidden)
        sys.path[:] = search_path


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
    with imports_beside(Path(path)), watchdog(Job(60)):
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
