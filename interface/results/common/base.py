"""What all results share: they are frozen, print well, give JSON, and can meet an expectation."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, Self, TypeVar

from crawlerlab.files.atomic import require_apart, write_atomically
from crawlerlab.files.structured import write_json
from crawlerlab.models.errors import InputError
from crawlerlab.reports.document import Block, Sheet, Title
from crawlerlab.reports.formats import Renderer, renderer
from crawlerlab.results.common.provenance import Origin
from crawlerlab.version import __version__

K = TypeVar("K")
V = TypeVar("V")

Json = dict[str, Any]

WHOLE_SCOPE = " All that is assumed is in --json, in --output FILE and in .scope."
NOT_PUBLIC = (
    "--public applies to an allocation, from `solve` or `lottery --draw`. Other results, such as "
    "chances, reveal the rankings"
)


class ExpectationError(AssertionError):
    """A result is not what `expect` said that it would be."""


class FrozenDict(dict[K, V]):
    """Still a dict, so that it prints, compares and serialises as one."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("results are frozen; copy this with dict(...) to change it")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


class Summary(NamedTuple):
    """A result as one row of the table that `run` and `paper` print."""

    claim: str
    scope: str
    engine: str
    verdict: str
    seconds: float


class Printable(ABC):
    _origin: Origin | None = None

    @abstractmethod
    def to_json(self) -> Json:
        """The object that `--json` prints."""

    @abstractmethod
    def _blocks(self) -> list[Block]:
        """What a terminal shows."""

    def _report(self) -> list[Block]:
        """What a file or a notebook shows, which may add detail and pictures."""
        return self._blocks()

    def _sheets(self) -> list[Sheet]:
        """What a workbook has besides."""
        return []

    def _origin_lines(self) -> list[str]:
        return self._origin.lines() if self._origin else [f"Made by crawlerlab {__version__}"]

    def _require_new(self, path: Path) -> None:
        if origin := self._origin:
            require_apart(path, *origin.files())

    def _public(self) -> "Printable":
        raise InputError(NOT_PUBLIC)

    def edition(self, *, title: str | None = None, public: bool = False) -> "Printable":
        """The result to print, save or turn into JSON, under a title of your own.

        `public` leaves out the rankings, and whatever would reveal them.
        """
        shown = self._public() if public else self
        return shown if title is None else Titled(shown, title)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a report as .html .svg .tex .md .csv .xlsx .txt or .json, by the extension."""
        self._write(path, renderer(Path(path)))

    def save_fragment(self, path: str | PathLike[str]) -> None:
        """Write the report as a .tex file that a paper can take in with \\input."""
        self._write(path, renderer(Path(path), fragment=True))

    def _write(self, path: str | PathLike[str], render: Renderer | None) -> None:
        self._require_new(Path(path))
        if Path(path).suffix.lower() == ".xlsx":
            from crawlerlab.reports.formats.spreadsheet import as_xlsx

            render = partial(as_xlsx, more=self._sheets())
        text = (
            render(self._report(), self._origin_lines()) if render else write_json(self.to_json())
        )
        write_atomically(Path(path), text)

    def _repr_html_(self) -> str:
        from crawlerlab.reports.formats.webpage import as_html

        return as_html(self._report(), [], whole=False)

    def _exit_status(self) -> int:
        return 0

    def __repr__(self) -> str:
        from crawlerlab.reports.formats.terminal import as_text

        return as_text(self._blocks())


def one_line_title(title: str) -> str:
    if not isinstance(title, str) or not title.strip():
        raise InputError(f"--title: expected some text, not {title!r}")
    return " ".join(title.split())


class Titled(Printable):
    """A result under the user's own title."""

    def __init__(self, shown: Printable, title: str) -> None:
        self._shown, self._title = shown, one_line_title(title)
        self._origin = shown._origin and shown._origin.adding(title=self._title)

    def edition(self, *, title: str | None = None, public: bool = False) -> Printable:
        return self._shown.edition(title=self._title if title is None else title, public=public)

    def to_json(self) -> Json:
        origin = {"provenance": self._origin.to_json()} if self._origin else {}
        return {"title": self._title} | self._shown.to_json() | origin

    def _blocks(self) -> list[Block]:
        return [Title(self._title), *self._shown._blocks()]

    def _report(self) -> list[Block]:
        return [Title(self._title), *self._shown._report()]

    def _sheets(self) -> list[Sheet]:
        return self._shown._sheets()

    def _require_new(self, path: Path) -> None:
        self._shown._require_new(path)


class Result(Printable):
    @abstractmethod
    def _json(self) -> Json: ...

    def to_json(self) -> Json:
        return self._json() | {"provenance": self._origin and self._origin.to_json()}

    @abstractmethod
    def _summary(self) -> Summary: ...

    def _recorded(self) -> Self:
        if (entries := _log.get()) is not None:
            entries.append(Entry(self, self._summary()))
        return self

    def _expect(self, summary: Summary, expected: str, why: str = "") -> Self:
        if (entries := _log.get()) is not None:
            entries[:] = [e for e in entries if e.result is not self or e.expected]
            entries.append(Entry(self, summary, expected))
        if summary.verdict != expected:
            why = why or f"expected {expected}, but the verdict is {summary.verdict}"
            raise ExpectationError(f"{summary.claim}: {why}")
        return self

    def _expect_value(self, claim: str, met: bool, actual: object) -> Self:
        """Turn a computed value into a claim that holds or fails."""
        summary = self._summary()._replace(claim=claim, verdict="holds" if met else "fails")
        return self._expect(summary, "holds", f"expected this, but found {actual}")


@dataclass(frozen=True)
class Entry:
    result: Result
    summary: Summary
    expected: str | None = None


_log: ContextVar[list[Entry] | None] = ContextVar("log", default=None)


@contextmanager
def recording() -> Iterator[list[Entry]]:
    """Collect the results that a script computes. This never changes any of them."""
    entries: list[Entry] = []
    token = _log.set(entries)
    try:
        yield entries
    finally:
        _log.reset(token)
