"""What reproduces a result: the version, the input, the options and the seed."""

import json
import shlex
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

from crawlerlab.arguments.naming import name_of
from crawlerlab.files.tables.options import flag
from crawlerlab.version import __version__


@dataclass(frozen=True)
class Source:
    """The file that a problem was read from, and the reading options that were used."""

    file: str
    sha256: str | None
    options: Mapping[str, Any]
    columns: Mapping[str, str] = field(default_factory=dict)
    details: Mapping[str, Mapping[str, str]] = field(default_factory=dict, repr=False)
    """Ids, addresses and other columns, by heading and then by agent. Only a workbook has them."""
    everyone: tuple[str, ...] = field(default=(), repr=False)
    """The people in the file, with those whom an option leaves out."""

    def as_typed(self) -> str:
        return shlex.join([self.file, *_flags(self.options)])


class PythonOnly(str):
    """The name of an argument that a command line cannot hold."""


def plain_value(value: object) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, PathLike):
        return str(value)
    if isinstance(value, range) and value.step == 1:
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, list | tuple | range):
        return list(map(plain_value, value))
    if isinstance(value, set | frozenset):
        return sorted(map(plain_value, value), key=str)
    if isinstance(value, Mapping):
        return {str(key): plain_value(part) for key, part in value.items()}
    return PythonOnly(name_of(value) if callable(value) else value)


def _word(value: Any) -> str:
    if isinstance(value, dict):
        parts = (p if not isinstance(p, list) else ">".join(map(str, p)) for p in value.values())
        value = [f"{key}={'' if part is None else part}" for key, part in zip(value, parts)]
    if not isinstance(value, list):
        return str(value)
    value = [">".join(map(str, part)) if isinstance(part, list) else part for part in value]
    quoted = (
        f'"{p.replace(chr(34), chr(34) * 2)}"' if {",", '"'} & set(p) else p
        for p in map(str, value)
    )
    return ",".join(quoted)


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        yield flag(name)
        if value is not True:
            yield _word(value)


@dataclass(frozen=True)
class Origin:
    command: str
    arguments: tuple[Any, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    source: Source | None = None
    problem: Callable[[], Mapping[str, Any]] | None = None
    """Gives the input itself, if it came from no file."""

    def adding(self, **options: Any) -> "Origin":
        return replace(self, options={**self.options, **options})

    def public(self) -> "Origin":
        """Leave out the input, the axis and the hash, since each could confirm guessed rankings."""
        options = {name: value for name, value in self.options.items() if name != "axis"}
        source = self.source and Source(self.source.file, None, self.source.options)
        return Origin(self.command, self.arguments, options | {"public": True}, source)

    def _all_options(self) -> dict[str, Any]:
        return {**(self.source.options if self.source else {}), **self.options}

    def files(self) -> list[str]:
        """Every argument that may name a file which the call used."""
        given = (self.source and self.source.file, *self.arguments, *self._all_options().values())
        return [
            name for name in given if isinstance(name, str) and not isinstance(name, PythonOnly)
        ]

    def command_line(self) -> str | None:
        """None if the call was made with something that only Python can pass."""
        options = self._all_options()
        seeds = {
            o["seed"]
            for o in (self.options, self.source.options if self.source else {})
            if "seed" in o
        }
        listed = (v for value in options.values() if isinstance(value, list) for v in value)
        python_only = any(
            isinstance(v, PythonOnly) for v in (*self.arguments, *options.values(), *listed)
        )
        inline = self.problem is not None or ("public" in options and self.source is None)
        if python_only or inline or "weights" in options or len(seeds) > 1:
            return None
        # Where a command has arguments of its own, its file is an option.
        file = [*["--problem"] * bool(self.arguments), self.source.file] if self.source else []
        words = ["crawlerlab", self.command, *file]
        return shlex.join([*words, *map(_word, self.arguments), *_flags(options)])

    def to_json(self) -> dict[str, Any]:
        source = self.source and {
            "file": self.source.file,
            "sha256": self.source.sha256,
            "options": dict(self.source.options),
        }
        return {
            "version": __version__,
            "command": self.command,
            "arguments": list(self.arguments),
            "options": dict(self.options),
            "seed": self._all_options().get("seed"),
            "input": source or (self.problem and {"problem": self.problem()}),
            "command_line": self.command_line(),
        }

    def lines(self) -> list[str]:
        own = (name for name in self.options if name not in ("title", "public"))
        keywords = (f"{name}={self.options[name]!r}" for name in own)
        problem = ["problem"] if self.source or self.problem or "public" in self.options else []
        call = f"{self.command}({', '.join([*problem, *map(repr, self.arguments), *keywords])})"
        lines = [f"Made by crawlerlab {__version__}: {self.command_line() or call}"]
        if self.source:
            read_with = "".join(
                f", {name}={value!r}" for name, value in self.source.options.items()
            )
            digest = f", SHA-256 {self.source.sha256}" if self.source.sha256 else ""
            lines.append(f"Input: {self.source.file}{digest}{read_with}")
        elif self.problem:
            lines.append(f"Input: {json.dumps(self.problem(), ensure_ascii=False)}")
        return lines
