"""The time and memory that an exact method may use."""

from crawlerlab.models.errors import InputError, OutOfTime
from crawlerlab.solver.job import Job

SECONDS = 120.0
MEGABYTES = 3000


class Budget:
    def __init__(self, job: Job, megabytes: float = MEGABYTES) -> None:
        if not (isinstance(megabytes, int | float) and megabytes > 0):
            raise InputError(f"--memory must be a positive number of megabytes, not {megabytes!r}")
        self.job, self.megabytes = job, megabytes

    def portion(self, seconds: float) -> "Budget":
        return Budget(self.job.portion(seconds), self.megabytes)

    def hold(self, size: float) -> None:
        """Raise if the time is up, or if tables of this many bytes are too much."""
        self.job.pulse()
        if size > self.megabytes * 2**20:
            raise OutOfTime("the tables outgrow the memory allowed")
