"""Calling a user's function, so that whatever goes wrong names her line and the problem."""

import sys
import traceback
from collections.abc import Callable
from threading import get_ident
from time import monotonic
from types import FrameType
from typing import Any, TypeVar

from crawlerlab.models.errors import Bug, InputError, OutOfTime
from crawlerlab.models.time_limit import no_limit, time_check
from crawlerlab.models.tracing.oracle import Oracle
from crawlerlab.models.user.market import NoSuchPart

T = TypeVar("T")

running_since: dict[int, float] = {}
"""For each thread that is inside a user's code, when the call began. The job reads this."""

stopped: dict[int, BaseException] = {}
"""The exception that was sent to end each such call. The user's code may have caught it."""


class Overdue(BaseException):
    """Raised into a call that lasts too long. `except Exception` does not swallow it."""


def raise_at_next_line(frame: FrameType | None) -> None:
    """Get out of a loop that catches everything, by raising again inside its `except` block."""

    def trace(frame: FrameType, event: str, argument: object) -> Any:
        if event == "line":
            raise Overdue
        return trace

    while frame and frame.f_code is not UserCode.call.__code__:
        frame.f_trace, frame = trace, frame.f_back
    if frame and sys.gettrace() is None:
        sys.settrace(_untraced)


def _untraced(*_: object) -> None:
    """Frames are traced only while the thread has some trace function."""


class UserCode:
    def __init__(self, name: str, file: str, line: int) -> None:
        self.name, self.file, self.line = name, file, line

    @classmethod
    def of(cls, function: Callable[..., Any], name: str) -> "UserCode":
        while not hasattr(function, "__code__") and hasattr(function, "func"):
            function = function.func
        code = getattr(function, "__code__", None)
        return cls(name, code.co_filename, code.co_firstlineno) if code else cls(name, "?", 0)

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {self.name}"

    def _at(self, error: BaseException) -> tuple[str, str]:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == self.file]
        if not frames:
            return str(self), ""
        source = f"\n    {frames[-1].line}" if frames[-1].line else ""
        return f"{self.file}, line {frames[-1].lineno}: {self.name}", source

    def call(self, work: Callable[[], T], oracle: Oracle | None = None) -> T:
        thread, started = get_ident(), monotonic()
        outermost = running_since.setdefault(thread, started) is started
        # Her code could swallow OutOfTime from a rule that it calls, so the job interrupts instead.
        outside = time_check.set(no_limit)
        try:
            try:
                return work()
            finally:
                time_check.reset(outside)
                if outermost:
                    del running_since[thread]
                if thread in stopped:
                    if sys.gettrace() is _untraced:
                        sys.settrace(None)
                    raise stopped.pop(thread) if outermost else stopped[thread]
        except (Exception, SystemExit, Overdue) as error:
            running_since.pop(thread, None)
            if isinstance(error, Bug):
                raise
            place, source = self._at(error)
            if isinstance(error, NoSuchPart):
                raise InputError(f"{place}: {error}") from None
            problem = f"\nProblem: {oracle.example().spell_profile()}" if oracle else ""
            if isinstance(error, Overdue | OutOfTime):
                raise OutOfTime(
                    f"{place} was still running after {monotonic() - started:.1f} s and may "
                    f"never end (--timeout sets the limit){source}{problem}"
                ) from None
            kind = "failed" if isinstance(error, InputError) else f"raised {type(error).__name__}"
            raise InputError(f"{place} {kind}: {error}{source}{problem}") from error

    def refuse(self, what: str, oracle: Oracle) -> InputError:
        return InputError(f"{self} {what}\nProblem: {oracle.example().spell_profile()}")
