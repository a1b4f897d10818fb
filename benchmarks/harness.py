"""Measuring a call in a process of its own, and judging ratios against targets."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter
from typing import Any, NamedTuple

missed: list[str] = []


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    """Peak resident memory, set-up included: the process's own plus its largest child's."""
    value: Any


def _timed(prepare: Callable[..., Callable[[], Any]], arguments: tuple[Any, ...]) -> Measured:
    work = prepare(*arguments)
    started = perf_counter()
    value = work()
    seconds = perf_counter() - started
    who = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    peak = sum(resource.getrusage(part).ru_maxrss for part in who)
    return Measured(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), value)


def measure(prepare: Callable[..., Callable[[], Any]], *arguments: Any) -> Measured:
    """Time the function that `prepare(*arguments)` returns."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_timed, prepare, arguments).result()


def target(what: str, figures: str, met: bool) -> None:
    print(f"{'ok    ' if met else 'MISSED'} {what}: {figures}", flush=True)
    if not met:
        missed.append(what)


def faster(
    what: str, ours: Measured, theirs: Measured, times: float | None, megabytes: float
) -> None:
    ratio = theirs.seconds / ours.seconds
    figures = f"{ours.seconds:.3f} s against {theirs.seconds:.2f} s, {ratio:.3g}x"
    if times is None:
        print(f"       {what}: {figures}", flush=True)
    else:
        figures += f" (target {times:g}x), {ours.megabytes:.0f} MB (limit {megabytes:g})"
        target(what, figures, ratio >= times and ours.megabytes < megabytes)


def within(what: str, ours: Measured, megabytes: float, seconds: float = 600) -> None:
    figures = (
        f"{ours.seconds:.2f} s (limit {seconds:g}), {ours.megabytes:.0f} MB (limit {megabytes:g})"
    )
    target(what, figures, ours.seconds < seconds and ours.megabytes < megabytes)
