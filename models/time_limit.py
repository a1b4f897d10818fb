"""How code that is not handed a job, such as a rule, answers to the time limit."""

from collections.abc import Callable
from contextvars import ContextVar


def no_limit() -> None:
    """The check that applies outside any job."""


time_check: ContextVar[Callable[[], None]] = ContextVar("time_check", default=no_limit)
"""The running job's check of its clock."""


def check_time() -> None:
    """Raise OutOfTime once the running job's time is up. Long loops call this."""
    time_check.get()()
