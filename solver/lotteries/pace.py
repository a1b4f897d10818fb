"""Giving up early on work whose measured pace shows that it cannot finish."""

from crawlerlab.models.errors import OutOfTime
from crawlerlab.solver.job import Job

_TRIAL = 0.025
"""The share of the time allowed that passes before the pace is trusted."""
_MARGIN = 1.5


class Pace:
    def __init__(self, job: Job) -> None:
        self._job, self._started = job, job.elapsed

    def check(self, done: float, at_least: float) -> None:
        """`at_least` is the work known to be needed, with what is done."""
        job, spent = self._job, self._job.elapsed - self._started
        if done and spent > _TRIAL * job.timeout:
            needed = self._started + spent * at_least / done
            if needed > _MARGIN * job.timeout:
                raise OutOfTime(f"at its pace so far it would take over {needed:,.0f} s")
