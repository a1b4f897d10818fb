"""The time, work and memory that a computation may use, and where its progress is reported.

Inside `with job:`, our own loops look at the clock by `check_time`, native solvers are stopped by
`supervise`, and a user's function that does not return is interrupted.

Work is measured in seconds too, but no clock is read for it: a method charges a fixed time for each
step. So a problem gets the same method, or the same refusal, however busy the machine is.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from math import ceil, inf
from numbers import Real
from threading import Event, Lock, Thread
from time import monotonic
from typing import Any, NamedTuple, Self, TypeVar

from crawlerlab.models.errors import InputError, OutOfTime
from crawlerlab.models.time_limit import check_time, no_limit, time_check
from crawlerlab.solver.interrupting import interrupting

T = TypeVar("T")

Progress = Callable[[str, int, int | None], None]
"""Receives what is being done, the parts finished, and their number if it is known."""

MEGABYTES = 3000

PATIENCE = 10.0
"""Seconds that one call of a user's function may last when no time-out is given."""

_GRACE = 0.25
"""Past the time-out, a call that returns this soon is left to the ordinary check."""


class OverBudget(Exception):
    """A method needs more work or memory than it may use. Another method may need less."""


def _positive(value: object, what: str, unit: str) -> float:
    if not (isinstance(value, Real) and float(value) > 0):
        raise InputError(f"{what} must be a positive number of {unit}, not {value!r}")
    return float(value)


class Job:
    def __init__(
        self,
        timeout: float | None = None,
        progress: Progress | None = None,
        default: float | None = None,
        megabytes: float = MEGABYTES,
        patience: float | None = None,
    ) -> None:
        """`default` is the time limit, and `patience` that of one call, if the user gives none."""
        self.user_set_timeout = timeout is not None
        self.timeout = (
            default or inf if timeout is None else _positive(timeout, "the timeout", "seconds")
        )
        self.megabytes = _positive(megabytes, "--memory", "megabytes")
        self.spent, self._most_work, self._ends_sooner = 0.0, self.timeout, inf
        self._started, self._progress, self._patience = monotonic(), progress, patience
        self._counted: tuple[str, int] | None = None
        self._steps = 0
        self._outer: Callable[[], None] = no_limit

    def __getstate__(self) -> dict[str, Any]:
        """A worker on this machine shares our clock and time limit, and nothing else."""
        local = {"_progress": None, "_outer": no_limit, "_ends_sooner": inf, "_running": None}
        return vars(self) | local

    def __enter__(self) -> Self:
        """A job that begins inside another ends with that one at the latest."""
        self._running, self._outer = ExitStack(), time_check.get()
        self._running.enter_context(interrupting(self._is_overdue))
        self._running.callback(time_check.reset, time_check.set(self.check_time))
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()

    def _is_overdue(self, lasted: float) -> bool:
        if self.user_set_timeout:
            return self.remaining < 0 and lasted > _GRACE
        return lasted > (self._patience or PATIENCE)

    @property
    def elapsed(self) -> float:
        return monotonic() - self._started

    @property
    def remaining(self) -> float:
        return self.timeout - self.elapsed

    def rest(self) -> "TimeLeft":
        return TimeLeft(self.timeout if self.user_set_timeout else None, self.elapsed)

    def check_time(self) -> None:
        """Raise once the time is up. Long loops call this."""
        self._outer()
        if (elapsed := monotonic() - self._started) > self.timeout or elapsed > self._ends_sooner:
            raise OutOfTime(f"no answer within the time-out of {self.timeout:g} s")
        if (counted := self._counted) and self._progress:
            self._steps = done = self._steps + 1
            if done % 64 == 1:
                self._progress(counted[0], done, counted[1] if done < counted[1] else None)

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """Allow no more than this much further time inside the `with` block."""
        outer = self._ends_sooner
        self._ends_sooner = min(outer, self.elapsed + seconds)
        try:
            yield
        finally:
            self._ends_sooner = outer

    def wait_for(self, future: "Future[Any]") -> None:
        while not wait([future], 0.05).done:
            self.check_time()

    @property
    def work_left(self) -> float:
        return self._most_work - self.spent

    @contextmanager
    def at_most(self, work: float) -> Iterator[None]:
        """Allow no more than this much further work inside the `with` block."""
        outer, self._most_work = self._most_work, min(self._most_work, self.spent + work)
        try:
            yield
        finally:
            self._most_work = outer

    def expect(self, work: float) -> None:
        """Raise unless this much further work is allowed."""
        self.check_time()
        if work > self.work_left:
            total = self.spent + work
            amount = f"{ceil(total):,}" if 10 <= total < 1e6 else f"{total:.2g}"
            raise OverBudget(f"it would take an estimated {amount} s or more")

    def spend(self, work: float) -> None:
        self.expect(work)
        self.spent += work

    def hold(self, size: float) -> None:
        """Raise unless this many bytes of memory are allowed."""
        self.check_time()
        if size > self.megabytes * 2**20:
            raise OverBudget("it would need more memory")

    def report(self, activity: str, done: int = 0, total: int | None = None) -> None:
        self._counted = None
        self.check_time()
        if self._progress:
            self._progress(activity, done, total)

    def count(self, activity: str, about: int) -> None:
        """Until the next report, show each look at the clock as one of about so many steps."""
        self.report(activity)
        self._counted, self._steps = (activity, about), 0

    def track(self, items: Iterable[T], activity: str, total: int | None) -> Iterator[T]:
        every = 1 + (total or 0) // 1000
        for done, item in enumerate(items):
            if done % every == 0:
                self.report(activity, done, total)
            else:
                self.check_time()
            yield item


class TimeLeft(NamedTuple):
    """What remains of the user's time-out, for the parts of a result that are worked out later."""

    timeout: float | None
    used: float

    def job(self) -> Job:
        job = Job(self.timeout, patience=inf)
        job._started -= self.used
        return job


def supervise(work: Callable[[], T], stop: Callable[[], None]) -> T:
    """Run native code on a thread, so that Ctrl-C and the time-out can stop it at once."""
    results: list[T] = []
    errors: list[BaseException] = []
    finished, unclaimed = Event(), Lock()

    def run() -> None:
        try:
            if unclaimed.acquire(blocking=False):
                results.append(work())
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    check_time()
    try:
        Thread(target=run, daemon=True).start()
        while not finished.wait(0.05):
            check_time()
    finally:
        # Ctrl-C may come before the thread has taken up the work, which is then never begun.
        begun = not unclaimed.acquire(blocking=False)
        # A solver that is only starting would miss a single request to stop.
        while begun and not finished.is_set():
            # Z3's interrupt raises whatever error the solver's own thread has just met.
            with suppress(Exception):
                stop()
            finished.wait(0.01)
    if errors:
        raise errors[0]
    return results[0]
