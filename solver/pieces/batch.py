"""A batch is a search that is cut into pieces, and a pool is a place where pieces run."""

import marshal
from abc import abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from pkgutil import resolve_name
from typing import Any, Protocol

from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.tracing.diagram import no_collection
from crawlerlab.solver.job import Job

Found = tuple[Instance, Instance]
"""A problem and its variant at which a claim fails."""


class Searcher(Protocol):
    """Is built once from a batch's data. `search` returns None if a piece has no counterexample."""

    def search(self, piece: Any, job: Job) -> Any: ...


def _dump(data: Any) -> bytes:
    # Version 2 has no back-references, so equal data always gives equal bytes.
    return marshal.dumps(data, 2)


@dataclass(frozen=True, eq=False)
class Batch:
    label: str
    searcher: type[Searcher]
    data: tuple[Any, ...]
    pieces: Sequence[Any]
    decode: Callable[[Any], Found] = NotImplemented
    """Turns what a piece has found into problems, if the search is for a counterexample."""

    @cached_property
    def payload(self) -> bytes:
        return _dump((f"{self.searcher.__module__}:{self.searcher.__name__}", self.data))

    @cached_property
    def digest(self) -> str:
        """Identifies the data and its pieces in a resume file, whose header names the claim."""
        return sha256(_dump((self.data, tuple(self.pieces)))).hexdigest()

    @cached_property
    def key(self) -> str:
        """A worker keeps its searcher for as long as this stays the same."""
        return sha256(self.payload).hexdigest()


@no_collection()
def build_searcher(payload: bytes) -> Searcher:
    name, data = marshal.loads(payload)
    searcher: Searcher = resolve_name(name)(*data)
    return searcher


class Pool(ExitStack):
    """Closing a pool stops all its work."""

    capacity = 1
    """How many pieces to keep submitted."""

    @abstractmethod
    def submit(self, batch: Batch, piece: Any) -> Future[Any]: ...

    def watch(self) -> None:
        """Raise WorkerLost if the submitted pieces can no longer finish."""


class InProcess(Pool):
    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self._latest: tuple[Batch, Searcher] | None = None

    def submit(self, batch: Batch, piece: Any) -> Future[Any]:
        if self._latest is None or self._latest[0] is not batch:
            self._latest = batch, batch.searcher(*batch.data)
        future: Future[Any] = Future()
        future.set_result(self._latest[1].search(piece, self._job))
        return future
