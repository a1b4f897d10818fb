"""Stopping a user's function that does not return."""

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

from crawlerlab.models.user_code import Overdue, running_since
from crawlerlab.solver.job import Job

PATIENCE = 10.0
"""Seconds that one call may last when no time-out is given."""

_GRACE = 0.25
"""Past the time-out, a call that returns this soon is left to the ordinary check."""


@contextmanager
def watchdog(job: Job) -> Iterator[None]:
    thread, finished = threading.get_ident(), threading.Event()
    # A signal also ends sleep() and input(), but only the main thread can receive one.
    by_signal = threading.current_thread() is threading.main_thread() and hasattr(signal, "SIGUSR2")

    def overdue() -> bool:
        lasted = monotonic() - running_since.get(thread, inf)
        if not job.user_set_timeout:
            return lasted > PATIENCE
        return job.elapsed > job.timeout and lasted > _GRACE

    def interrupt(*_: object) -> None:
        if overdue():
            raise Overdue

    def watch() -> None:
        while not finished.wait(0.05):
            if overdue() and by_signal:
                signal.pthread_kill(thread, signal.SIGUSR2)
            elif overdue():
                raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                raise_in(ctypes.c_ulong(thread), ctypes.py_object(Overdue))

    previous = signal.signal(signal.SIGUSR2, interrupt) if by_signal else None
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
        if by_signal:
            signal.signal(signal.SIGUSR2, previous or signal.SIG_DFL)
