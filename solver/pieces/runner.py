"""Running the pieces of a search until one has a counterexample or all are finished."""

from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from itertools import islice
from typing import Any, NamedTuple

from crawlerlab.models.errors import InputError
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import Batch, Found
from crawlerlab.solver.pieces.pool import InProcess, Pool
from crawlerlab.solver.pieces.resume import ResumeFile

_SHORT = 0.5
"""Seconds of searching in this process before others are started."""


class _Task(NamedTuple):
    turn: int
    batch: Batch
    piece: int


class Runner(ExitStack):
    def __init__(
        self,
        job: Job,
        workers: int | None = None,
        cluster: str | None = None,
        resume: ResumeFile | None = None,
    ) -> None:
        super().__init__()
        if workers is not None and not (isinstance(workers, int) and 0 < workers <= 1024):
            raise InputError(f"--workers must be a whole number from 1 to 1024, not {workers!r}")
        if workers is not None and cluster is not None:
            raise InputError("--workers and --cluster cannot be used together")
        self.job, self._workers, self._resume = job, workers, resume
        self.takes_pieces_only = bool(cluster or resume or (workers or 1) > 1)
        self.may_guess = resume is None or resume.version > 1
        """A file of version 1 has pieces for every endowment of a function that is not declared."""
        self.resumed = 0
        """How many pieces the resume file has spared."""
        self._searched = 0.0
        self._here: Pool = InProcess(job)
        self._others: Pool | None = None
        if cluster is not None:
            from crawlerlab.solver.pieces.cluster import DaskPool

            self._others = DaskPool(cluster, job)
            self.callback(self._others.close)

    def scope(self) -> tuple[str, ...]:
        if self.resumed and self._resume and self._resume.version == 1:
            return ("the pieces in the resume file (version 1) are assumed to be this claim's",)
        return ()

    def _pool(self, share: bool) -> Pool:
        if self._others is None and (self._workers or (share and self._searched > _SHORT)):
            from crawlerlab.solver.pieces.local import LocalPool, cores

            if (workers := self._workers or cores()) > 1:
                self._here.close()
                self._others = LocalPool(workers)
                self.callback(self._others.close)
        return self._others or self._here

    def _tasks(self, batches: Iterable[Batch]) -> Iterator[tuple[Batch, int]]:
        for batch in batches:
            assert batch.pieces, "a batch without pieces would search nothing"
            if self._resume:
                self._resume.enter(batch)
            for piece in range(len(batch.pieces)):
                if self._resume and self._resume.has(batch, piece):
                    self.resumed += 1
                else:
                    yield batch, piece

    def first_found(self, batches: Iterable[Batch], share: bool) -> Found | None:
        """The counterexample of the earliest piece that has one, whichever finishes first.

        None only when every piece has come back empty. `share` lets a long search use all cores.
        """
        tasks = (_Task(turn, *task) for turn, task in enumerate(self._tasks(batches)))
        pending: dict[Future[Any], _Task] = {}
        hits: list[tuple[_Task, Any]] = []
        while True:
            pool = self._pool(share)
            for task in islice(tasks, 0 if hits else max(0, pool.capacity - len(pending))):
                self.job.report(task.batch.label, task.piece, len(task.batch.pieces))
                started = self.job.elapsed
                pending[pool.submit(task.batch, task.batch.pieces[task.piece])] = task
                self._searched += self.job.elapsed - started
            if hits:
                first, result = min(hits, key=lambda hit: hit[0].turn)
                if all(task.turn > first.turn for task in pending.values()):
                    return first.batch.decode(result)
            elif not pending:
                return None
            pool.watch()
            for future in wait(pending, 0.02, FIRST_COMPLETED).done:
                task, result = pending.pop(future), future.result()
                if result is not None:
                    hits.append((task, result))
                elif self._resume:
                    self._resume.record(task.batch, task.piece)
            if pending:
                self.job.pulse()
