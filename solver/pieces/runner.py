"""Scheduling the pieces of searches on a pool, and handing back their results in order."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from typing import Any, NamedTuple

from crawlerlab.models.errors import InputError, ensure
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces import local
from crawlerlab.solver.pieces.batch import Batch, Found, InProcess, Pool
from crawlerlab.solver.pieces.resume import ResumeFile

_SHORT = 0.5
"""Seconds of searching in this process before others are started."""
_AHEAD = 32
"""While one piece is slow, later results may pile up to this many times the pool's capacity."""


class _Piece(NamedTuple):
    batch: Batch
    number: int
    future: Future[Any]


class Runner(ExitStack):
    """Runs pieces on the given pool, or else where `workers` or `cluster` say."""

    def __init__(
        self,
        job: Job,
        workers: int | None = None,
        cluster: str | None = None,
        resume: ResumeFile | None = None,
        pool: Pool | None = None,
    ) -> None:
        super().__init__()
        if workers is not None and not (isinstance(workers, int) and 0 < workers <= 1024):
            raise InputError(f"--workers must be a whole number from 1 to 1024, not {workers!r}")
        if workers is not None and cluster is not None:
            raise InputError("--workers and --cluster cannot be used together")
        self.job, self.workers, self.resume = job, workers, resume
        self.takes_pieces_only = bool(cluster or resume or (workers or 1) > 1)
        self.resumed = 0
        """How many pieces were skipped, because the resume file has them."""
        self._searched = 0.0
        self._pool = pool or InProcess(job)
        if cluster is not None:
            from crawlerlab.solver.pieces.cluster import DaskPool

            self._pool = self.enter_context(DaskPool(cluster, job))

    def scope(self) -> tuple[str, ...]:
        if self.resumed and self.resume and self.resume.version == 1:
            return ("the pieces in the resume file (version 1) are assumed to be this claim's",)
        return ()

    def _submit(self, batch: Batch, number: int, share: bool) -> _Piece:
        if isinstance(self._pool, InProcess):
            workers = self.workers or (local.cores() if share and self._searched > _SHORT else 1)
            if workers > 1:
                self._pool = self.enter_context(local.LocalPool(workers))
        self.job.report(batch.label, number, len(batch.pieces))
        started = self.job.elapsed
        future = self._pool.submit(batch, batch.pieces[number])
        self._searched += self.job.elapsed - started
        return _Piece(batch, number, future)

    def _submitting(self, batches: Iterable[Batch], share: bool) -> Iterator[_Piece]:
        """Each step of this iterator submits the next piece that is not in the resume file."""
        for batch in batches:
            ensure(batch.pieces, "a batch has no pieces, and would search nothing")
            if self.resume:
                self.resume.enter(batch)
            for number in range(len(batch.pieces)):
                if self.resume and self.resume.has(batch, number):
                    self.resumed += 1
                else:
                    yield self._submit(batch, number, share)

    def _in_order(self, searches: dict[int, Iterator[_Piece]]) -> Iterator[tuple[int, Any]]:
        """Keep the pool full, and give each search's finished pieces in order, and then None.

        Searches do not wait for each other. The caller ends a search by deleting it from the dict.
        """
        queues: dict[int, deque[_Piece | None]] = {k: deque() for k in searches}
        running: dict[Future[Any], _Piece] = {}
        try:
            while searches:
                room = self._pool.capacity
                unsent = (k for k in searches if not queues[k] or queues[k][-1])
                turn = next((k for k in unsent if len(queues[k]) < _AHEAD * room), None)
                if turn is not None and len(running) < room:
                    queues[turn].append(piece := next(searches[turn], None))
                    running |= {piece.future: piece} if piece else {}
                else:
                    wait(running, 0.02, FIRST_COMPLETED)
                self._pool.watch()
                for future in [future for future in running if future.done()]:
                    batch, number, _ = running.pop(future)
                    if self.resume and not future.exception() and future.result() is None:
                        self.resume.record(batch, number)
                for k, queue in queues.items():
                    while k in searches and queue and not (queue[0] and queue[0].future in running):
                        yield k, queue.popleft()
                if running:
                    self.job.check_time()
        finally:
            for future in running:
                future.cancel()

    def results(self, batches: Iterable[Batch]) -> Iterator[Any]:
        """What each piece returns, in order. Of several errors, the earliest piece's is raised."""
        ensure(self.resume is None, "a resume file cannot keep the results of pieces")
        for _, piece in self._in_order({0: self._submitting(batches, share=True)}):
            if piece is None:
                return
            yield piece.future.result()

    def each_found(
        self, searches: Sequence[Iterable[Batch]], share: bool
    ) -> Iterator[tuple[int, Found | None]]:
        """Run several searches side by side, and give each one's number and result when it ends.

        The result is the counterexample of the earliest piece that has one, whichever finishes
        first. It is None only if no piece has one. `share` lets long work use all cores.
        """
        unfinished = {k: self._submitting(batches, share) for k, batches in enumerate(searches)}
        for k, piece in self._in_order(unfinished):
            if piece is None or piece.future.result() is not None:
                del unfinished[k]
                yield k, piece and piece.batch.decode(piece.future.result())

    def first_found(self, batches: Iterable[Batch], share: bool) -> Found | None:
        return next(self.each_found([batches], share))[1]
