"""How a job stops a user's function that does not return, even if it catches every exception."""

import ctypes
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from math import inf
from time import monotonic
from types import FrameType
from typing import Any

from crawlerlab.models.user.code import Overdue, raise_at_next_line, running_since, stopped

Handler = Callable[[int, FrameType | None], Any]


@contextmanager
def _handling(number: int, handler: Handler) -> Iterator[None]:
    previous = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, signal.SIG_DFL if previous is None else previous)


def _remembered(handler: Handler) -> Handler:
    """What the handler raises into a user's code is raised again once that code returns."""

    def handle(number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            if (thread := threading.get_ident()) in running_since:
                stopped.setdefault(thread, error)
            raise

    return handle


@contextmanager
def interrupting(is_overdue: Callable[[float], bool]) -> Iterator[None]:
    """`is_overdue` is told for how many seconds the present call has lasted."""
    thread, finished = threading.get_ident(), threading.Event()
    # A signal also ends sleep() and input(), but only the main thread can receive one.
    on_main = threading.current_thread() is threading.main_thread()
    by_signal = on_main and hasattr(signal, "SIGUSR2")

    def overdue() -> bool:
        lasted = monotonic() - running_since.get(thread, inf)
        return lasted > 0 and (thread in stopped or is_overdue(lasted))

    def interrupt(number: int, frame: FrameType | None) -> None:
        if overdue():
            if thread in stopped:
                raise_at_next_line(frame)
            raise Overdue

    def watch() -> None:
        while not finished.wait(0.05):
            if overdue() and by_signal:
                signal.pthread_kill(thread, signal.SIGUSR2)
            elif overdue():
                stopped.setdefault(thread, Overdue())
                raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                raise_in(ctypes.c_ulong(thread), ctypes.py_object(Overdue))

    with ExitStack() as stack:
        if by_signal:
            stack.enter_context(_handling(signal.SIGUSR2, _remembered(interrupt)))
        if on_main and callable(on_ctrl_c := signal.getsignal(signal.SIGINT)):
            stack.enter_context(_handling(signal.SIGINT, _remembered(on_ctrl_c)))
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()
            if thread not in running_since:
                stopped.pop(thread, None)
