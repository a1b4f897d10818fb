"""Worker processes on this machine.

multiprocessing would run a user's unguarded script again in each worker, and its pools can
neither replace a killed worker nor stop a busy one. These are plain child processes on pipes.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import LifoQueue
from threading import Lock
from typing import Any

from crawlerlab.models.errors import WorkerLost
from crawlerlab.solver.pieces.batch import Batch, Pool

_ATTEMPTS = 3

_PROGRAM = """
import os, sys
own = os.path.dirname(os.__file__)
sys.path[:] = [p for p in sys.path if p == own or p.endswith(("dynload", "DLLs"))] + sys.argv[2:]
from crawlerlab.solver.pieces.worker import main
main(int(sys.argv[1]))
"""
"""A worker imports from where we do, except that no random.py of a user's can hide Python's."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    """One process, which starts with its first piece and starts again if it dies."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = {**os.environ, **environment}
        # The folder that crawlerlab came from may have left the search path since.
        search_path = [*map(str, sys.path), str(Path(__file__).parents[3])]
        self._command = [sys.executable, "-P", "-c", _PROGRAM, str(os.getpid()), *search_path]
        self._process: subprocess.Popen[bytes] | None = None
        self._holds: str | None = None
        self._busy, self._starting, self._stopped = Lock(), Lock(), False

    def _ask(self, batch: Batch, piece: Any) -> tuple[Any, Exception | None]:
        with self._starting:
            if self._stopped:
                raise EOFError
            # Detached like this, a worker is spared the terminal's Ctrl-C; the driver stops it.
            process = self._process = self._process or subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
                env=self._environment,
            )
        assert process.stdin is not None and process.stdout is not None
        pickle.dump((None if self._holds == batch.key else batch.payload, piece), process.stdin)
        process.stdin.flush()
        answer: tuple[Any, Exception | None] = pickle.load(process.stdout)
        # After an error the worker may still hold the batch before, so it is sent this one anew.
        self._holds = batch.key if answer[1] is None else None
        return answer

    def run(self, batch: Batch, piece: Any) -> Any:
        with self._busy:
            for _ in range(_ATTEMPTS):
                try:
                    result, error = self._ask(batch, piece)
                except (OSError, EOFError, pickle.UnpicklingError):
                    self._bury()
                    continue
                if error is not None:
                    raise error
                return result
        raise WorkerLost(f"a worker died {_ATTEMPTS} times on one piece of {batch.label}")

    def _bury(self) -> None:
        if self._process:
            with suppress(OSError), self._process:
                self._process.kill()
        self._process = self._holds = None

    def stop(self) -> None:
        with self._starting:
            self._stopped = True
            if process := self._process:
                process.kill()
        with self._busy:
            self._bury()


class LocalPool(Pool):
    def __init__(self, workers: int, environment: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.capacity, self._threads = 4 * workers, ThreadPoolExecutor(workers)
        self.callback(self._threads.shutdown, cancel_futures=True)
        self._workers = [_Worker(environment or {}) for _ in range(workers)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
            self.callback(worker.stop)

    def _run(self, batch: Batch, piece: Any) -> Any:
        worker = self._idle.get()
        try:
            return worker.run(batch, piece)
        finally:
            self._idle.put(worker)

    def submit(self, batch: Batch, piece: Any) -> Future[Any]:
        return self._threads.submit(self._run, batch, piece)

    def submit_to_each(self, batch: Batch, piece: Any) -> list[Future[Any]]:
        """Have every worker run this piece, after the pieces that were submitted before."""
        return [self._threads.submit(worker.run, batch, piece) for worker in self._workers]
