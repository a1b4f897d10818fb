"""The time allowed for a piece of work, and where its progress is reported."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from itertools import count
from math import inf
from time import monotonic
from typing import Any, TypeVar

from crawlerlab.models.errors import InputError, OutOfTime

T = TypeVar("T")

Progress = Callable[[str, int, int | None], None]
"""Receives what is being done, the parts finished, and their number if it is known."""


class Job:
    def __init__(
        self,
        timeout: float | None = None,
        progress: Progress | None = None,
        default: float | None = None,
    ) -> None:
        if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
            raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
        self.timeout = timeout or default or inf
        self.user_set_timeout = timeout is not None
        self._started = monotonic()
        self._progress = progress

    def __getstate__(self) -> dict[str, Any]:
        """A worker on this machine shares our clock and time limit, but shows no progress."""
        return vars(self) | {"_progress": None}

    @property
    def elapsed(self) -> float:
        return monotonic() - self._started

    @property
    def remaining(self) -> float:
        return self.timeout - self.elapsed

    def pulse(self) -> None:
        """Raise once the time is up. Long loops call this."""
        if monotonic() - self._started > self.timeout:
            raise OutOfTime(f"no answer within the time-out of {self.timeout:g} s")

    def wait_for(self, future: "Future[Any]") -> None:
        while not wait([future], 0.05).done:
            self.pulse()

    def portion(self, seconds: float) -> "Job":
        """A job that ends after this long, or with this one."""
        self.pulse()
        return Job(progress=self._progress, default=min(seconds, self.remaining) or 1e-9)

    def report(self, activity: str, done: int = 0, total: int | None = None) -> None:
        self.pulse()
        if self._progress:
            self._progress(activity, done, total)

    def counting(self, activity: str, about: int) -> Callable[[], None]:
        """A pulse that also reports how many of about so many steps have been taken."""
        steps = count(1)

        def pulse() -> None:
            if (done := next(steps)) % 64 == 1:
                self.report(activity, done, about if done < about else None)
            else:
                self.pulse()

        return pulse

    def track(self, items: Iterable[T], activity: str, total: int | None) -> Iterator[T]:
        every = 1 + (total or 0) // 1000
        for done, item in enumerate(items):
            if done % every == 0:
                self.report(activity, done, total)
            else:
                self.pulse()
            yield item
