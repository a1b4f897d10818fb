"""Calling a user's function in new processes, where sets have other orders and no state is left."""

from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from random import Random
from typing import Any

from crawlerlab.models.errors import Bug, InputError
from crawlerlab.models.user.function import AnyFunction, Call, is_stateful, mark_stateful
from crawlerlab.solver.audit import pickling
from crawlerlab.solver.audit.in_worker import Replayer
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import Batch
from crawlerlab.solver.pieces.local import LocalPool

HASH_SEEDS = ("2", "30")
"""These two put small sets of the standard names in nearly opposite orders."""
MORE_SEEDS = ("1", "3", "4", "5", "6", "7")
"""These are added for code that makes sets of its own strings, whose order no renaming changes."""
_AFRESH = 24
"""How many calls of a function that keeps state are each put to a copy that has had no other."""

Record = Sequence[tuple[Call, Any]]
"""Calls, each with its answer in this process."""


def _packed(function: AnyFunction) -> tuple[bytes, bool]:
    """The function for another process, and whether it may hold a set of its own strings."""
    code, name, reload, _ = function.supplied
    packed, has_sets = pickling.dumps((type(function), name, None if reload else code, reload))
    if reload:
        with suppress(Exception):
            has_sets = pickling.makes_sets(
                compile(Path(function.code.file).read_bytes(), "", "exec")
            )
            has_sets = has_sets or pickling.dumps(code)[1]
    return packed, has_sets


def _cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).partition(chr(10))[0][:200]}"


def require_same(function: AnyFunction, record: Record, elsewhere: Sequence[Any]) -> None:
    """Raise unless another process has given the recorded answers."""
    for (call, answer), other in zip(record, elsewhere, strict=True):
        if answer != other:
            mark_stateful(function.supplied.function)
            here, there = (function.spell(each, call.instance) for each in (answer, other))
            raise InputError(
                f"{function.code} answers {here} here, but {there} on a replay in a new process "
                "with another hash seed. Either the order of a set decides something (use a list, "
                "or sorted), or it keeps state between calls, such as a cache.\n"
                f"Problem: {call.instance.spell_profile()}"
            )


class NewProcesses(ExitStack):
    def __init__(self, function: AnyFunction, job: Job) -> None:
        super().__init__()
        self._function, self._job = function, job
        self.obstacle: str | None = None
        """Why the function cannot be run elsewhere, if it cannot."""
        try:
            packed, has_sets = _packed(function)
        except Exception as error:
            self.obstacle = _cause(error)
            return
        self.batch = Batch("the replay", Replayer, (packed,), ())
        self._pools = [
            self.enter_context(LocalPool(1, {"PYTHONHASHSEED": seed}))
            for seed in HASH_SEEDS + MORE_SEEDS * has_sets
        ]
        # They load the function while the search runs.
        for pool in self._pools:
            pool.submit(self.batch, [])

    def compare(self, record: Record) -> None:
        """Raise unless these calls get these answers there too."""
        if self.obstacle:
            return
        # Other orders, so that a function that remembers its first call remembers another one.
        orders = [
            record[::-1],
            *(Random(k).sample(record, len(record)) for k in range(len(self._pools) - 1)),
        ]
        futures = [
            pool.submit(self.batch, [call for call, _ in order])
            for pool, order in zip(self._pools, orders)
        ]
        if is_stateful(self._function.supplied.function):
            for k, pool, entry in zip(range(_AFRESH), cycle(self._pools), orders[-1]):
                # A worker loads the function anew for each batch of other data.
                batch = replace(self.batch, data=(*self.batch.data, k))
                orders.append([entry])
                futures.append(pool.submit(batch, [entry[0]]))
        for order, future in zip(orders, futures):
            self._job.wait_for(future)
            try:
                answers = future.result()
            except Bug:
                raise
            except Exception as error:
                self.obstacle = _cause(error)
            else:
                require_same(self._function, order, answers)
