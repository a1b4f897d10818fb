"""How a user's file imports her other modules: from its own folder, and as they are now."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from pkgutil import iter_modules
from types import CodeType, ModuleType

from crawlerlab.models.user.modules import is_users


class _SourceLoader(SourceFileLoader):
    """Python trusts bytecode while the file's size and the second of its last change are equal."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


class _SourceFinder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec and spec.origin and is_users(name, spec.origin):
            spec.loader = _SourceLoader(name, spec.origin)
        return spec


@contextmanager
def from_source() -> Iterator[None]:
    """Compile users' modules from their source, never from cached bytecode."""
    finder = _SourceFinder()
    sys.meta_path.insert(sys.meta_path.index(PathFinder), finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


@contextmanager
def imports_beside(file: Path) -> Iterator[None]:
    """Let a file import its neighbours, afresh, and keep them from serving any other file.

    Otherwise two versions of a rule, each with its own helper.py, would both run the first one.
    """
    folder, search_path = os.path.abspath(file.parent), sys.path[:]
    invalidate_caches()
    names = {module.name for module in iter_modules([folder])}
    with suppress(OSError):
        names.update(entry.name for entry in os.scandir(folder) if entry.is_dir())

    def is_hers(name: str) -> bool:
        top = name.partition(".")[0]
        # A folder without __init__.py is a package without a file.
        where = getattr(sys.modules.get(top), "__file__", None) or "__init__.py"
        return top in names and top != "__main__" and is_users(top, where)

    def take_out() -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in list(filter(is_hers, list(sys.modules)))}

    hidden = take_out()
    before = set(sys.modules)
    sys.path.insert(0, folder)
    try:
        with from_source():
            yield
    finally:
        # The file may have added folders of its own to the search path.
        names.update(m.name for m in iter_modules([p for p in sys.path if p not in search_path]))
        hidden = {name: m for name, m in take_out().items() if name in before} | hidden
        sys.modules.update(hidden)
        sys.path[:] = search_path
