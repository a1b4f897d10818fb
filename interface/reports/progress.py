"""The progress of long work, on standard error: a bar on a terminal, and else plain lines."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread, Timer
from time import monotonic

from crawlerlab.reports.document import visible
from crawlerlab.solver.job import MEGABYTES, Job, Progress

_LINE_EVERY = 10.0
"""Seconds. The wait grows to a tenth of the time so far, so that a log stays short."""


@contextmanager
def watched_job(
    timeout: float | None = None, default: float | None = None, megabytes: float = MEGABYTES
) -> Iterator[Job]:
    """Run a job that shows its progress."""
    on_terminal = sys.stderr and sys.stderr.isatty()
    with (
        (_progress_bar if on_terminal else _progress_lines)() as progress,
        Job(timeout, progress, default, megabytes) as job,
    ):
        yield job


def _so_far(done: int, total: int | None) -> str:
    return f", {done:,} so far" if done > 1 and not total else ""


@contextmanager
def _progress_lines() -> Iterator[Progress]:
    stream, started, finished = sys.stderr, monotonic(), Event()
    latest: tuple[str, int, int | None] = "working", 0, None

    def update(activity: str, done: int, total: int | None) -> None:
        nonlocal latest
        latest = activity, done, total

    def tell() -> None:
        while stream and not finished.wait(max(_LINE_EVERY, (monotonic() - started) / 10)):
            activity, done, total = latest
            count = f", {done:,} of {total:,}" if total and total > 1 else _so_far(done, total)
            # Nobody may be reading, and that must not spoil the answer.
            with suppress(OSError, ValueError):
                stream.write(visible(f"after {monotonic() - started:.0f} s: {activity}{count}\n"))
                stream.flush()

    teller = Thread(target=tell, daemon=True)
    teller.start()
    try:
        yield update
    finally:
        finished.set()
        teller.join()


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task("working", total=None)

    def update(activity: str, done: int, total: int | None) -> None:
        bar.tasks[0].total = total if total != 1 else None
        bar.update(task, description=activity + _so_far(done, total), completed=done)

    # Quick work shows nothing.
    delay = Timer(0.5, bar.start)
    delay.start()
    try:
        yield update
    finally:
        delay.cancel()
        delay.join()
        bar.stop()
