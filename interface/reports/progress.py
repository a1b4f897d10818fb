"""A progress bar on standard error, for long work on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Timer

from crawlerlab.solver.job import Job, Progress
from crawlerlab.solver.watchdog import watchdog


@contextmanager
def watched_job(timeout: float | None = None, default: float | None = None) -> Iterator[Job]:
    """A job that shows its progress, and that stops a user's function which does not return."""
    with _progress_bar() as progress:
        job = Job(timeout, progress, default)
        with watchdog(job):
            yield job


@contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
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
        bar.update(task, description=activity, completed=done)

    # Quick work shows nothing.
    delay = Timer(0.5, bar.start)
    delay.start()
    try:
        yield update
    finally:
        delay.cancel()
        delay.join()
        bar.stop()
