"""Workers on a Dask cluster."""

import logging
import threading
import warnings
from concurrent.futures import Future
from contextlib import suppress
from math import inf
from time import monotonic
from typing import Any

from crawlerlab.models.errors import Bug, InputError, TooLarge, Undecided, WorkerLost
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import Batch, Pool, build_searcher
from crawlerlab.version import __version__

CONNECT_SECONDS = 10.0
ABSENT_SECONDS = 60.0
"""How long a search waits while the cluster has no worker."""

_latest = threading.local()
"""Each thread of a worker has a searcher of its own, since a search may change it."""


def _search(key: str, payload: bytes, piece: Any, seconds: float, release: str) -> tuple[Any]:
    """Search a piece on a worker. This stops by itself at the time-out, since Dask cannot stop it.

    Dask calls the worker's own copy of this function. Keep its name and arguments, so that a
    worker of any release can say that its version differs.
    """
    if __version__ != release:
        raise InputError(f"a worker has crawlerlab {__version__}, and this is {release}")
    try:
        with memory_as_unknown():
            if getattr(_latest, "key", None) != key:
                _latest.key = _latest.searcher = None
                _latest.searcher, _latest.key = build_searcher(payload), key
            with Job(None if seconds == inf else max(seconds, 0.001)) as job:
                return (_latest.searcher.search(piece, job),)
    except (InputError, Undecided, Bug, ImportError):
        raise
    except Exception as error:
        # The driver takes any other error for a failure of the cluster.
        raise Bug(f"a search on a worker raised {error!r}") from error


class DaskPool(Pool):
    def __init__(self, address: str, job: Job) -> None:
        super().__init__()
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--cluster needs Dask: install crawlerlab with its extra, as in "
                'pip install ".[cluster]"'
            ) from None
        self._address, self._job = address, job
        self._payload: tuple[str, Any] = ("", None)
        self._running: dict[Any, Future[Any]] = {}
        self.capacity, self._seen, self._polled = 4, monotonic(), -inf
        # Dask logs tracebacks for the failures that we report in one line.
        logger = logging.getLogger("distributed")
        self.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        try:
            self._client: Any = distributed.Client(  # type: ignore[no-untyped-call]
                address, timeout=min(CONNECT_SECONDS, job.timeout), set_as_default=False
            )
        except BaseException as error:
            self.close()
            if not isinstance(error, Exception):
                raise
            raise InputError(
                f"--cluster: no Dask scheduler answers at {address} ({str(error)[:200]}); start "
                "one with `dask scheduler`, and workers with `dask worker ADDRESS`"
            ) from None
        self.callback(self._disconnect)

    def submit(self, batch: Batch, piece: Any) -> Future[Any]:
        try:
            if self._payload[0] != batch.key:
                # As a task's result it survives its worker's death, which scattered data does not.
                with warnings.catch_warnings(action="ignore"):
                    self._payload = batch.key, self._client.submit(bytes, batch.payload, pure=False)
            arguments = *self._payload, piece, self._job.remaining, __version__
            remote = self._client.submit(_search, *arguments, pure=False)
        except Exception as error:
            raise self._lost(error) from None
        self._running[remote] = Future()
        self._running[remote].set_running_or_notify_cancel()
        return self._running[remote]

    def _lost(self, error: BaseException) -> WorkerLost:
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        return WorkerLost(f"the cluster at {self._address} did not finish a piece ({cause})")

    def watch(self) -> None:
        try:
            for remote in [remote for remote in self._running if remote.done()]:
                # A result may die with its worker; Dask then computes it again.
                with suppress(TimeoutError):
                    (result,) = remote.result(timeout=1)
                    self._running.pop(remote).set_result(result)
            if monotonic() - self._polled > 1:
                self._polled = monotonic()
                if threads := sum(self._client.nthreads().values()):
                    self.capacity, self._seen = 4 * threads, self._polled
        except (TooLarge, Undecided, Bug):
            raise
        except InputError as error:
            raise InputError(f"--cluster: {error}; install one version on all machines") from None
        except Exception as error:
            raise self._lost(error) from None
        if monotonic() - self._seen > ABSENT_SECONDS:
            raise WorkerLost(
                f"the cluster at {self._address} has had no worker for {ABSENT_SECONDS:g} s"
            )

    def _disconnect(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=2)
