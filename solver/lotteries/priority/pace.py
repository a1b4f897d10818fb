"""Giving up early on work that cannot finish in the time that is left."""

from math import ceil
from time import process_time

from crawlerlab.models.errors import OutOfTime
from crawlerlab.solver.job import Job

_WARM_UP = 2.0
"""Seconds of work before the measured pace is trusted."""
_MARGIN = 1.25


def require_time(job: Job, seconds: float) -> None:
    """Raise unless there is time for work that surely takes this long."""
    if seconds > job.remaining:
        total = job.elapsed + seconds
        amount = f"{ceil(total):,}" if 10 <= total < 1e6 else f"{total:.2g}"
        raise OutOfTime(f"it would take an estimated {amount} s or more")


class Pace:
    def __init__(self, job: Job, fastest: float) -> None:
        """`fastest` is the seconds that a unit of work takes at the very least."""
        self._job, self._fastest = job, fastest
        self._started = job.elapsed, process_time()

    def check(self, done: float, at_least: float) -> None:
        """`at_least` is the work known to be needed, with what is done."""
        # A machine that is busy for a moment must not make the work look slow.
        spent = min(self._job.elapsed - self._started[0], process_time() - self._started[1])
        measured = spent / done / _MARGIN if done and spent > _WARM_UP else 0
        require_time(self._job, (at_least - done) * max(measured, self._fastest))
