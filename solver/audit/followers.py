"""Following a user's rule on all cores of this machine, each of which loads it from its file.

The audit hears of every call that a worker makes, as if it had been made in this process. In the
end each worker repeats the audit's sample, since any state that the calls left is with them.
"""

import os
import pickle
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import cycle, islice
from typing import Any, NamedTuple

from crawlerlab.models.domains import Domain, PackedDomain, unpacked
from crawlerlab.models.errors import InputError, OutOfTime
from crawlerlab.models.problems.instance import Allocation, Instance, Order, blank, standard
from crawlerlab.models.tracing.diagram import END, Ask, Diagram, Give
from crawlerlab.models.tracing.explore import Probe, estimate_paths, explore
from crawlerlab.models.tracing.ranking_sets import Orders, orders_along
from crawlerlab.models.tracing.stems import Crown, Stem, graft, questions
from crawlerlab.models.user.function import AnyFunction, Call
from crawlerlab.models.user.suspects import suspect
from crawlerlab.solver.audit.new_process import NewProcesses, Record, Replayer, require_same
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import Batch
from crawlerlab.solver.pieces.local import LocalPool
from crawlerlab.solver.watchdog import watchdog

Pulse = Callable[[], None]

_FEWEST_PATHS = 10_000
"""Until this many paths have been asked for, starting workers does not pay."""
_PATHS_OF_A_STEM = 64
_MOST_STEMS = 4096
_AHEAD = 32
"""How many stems a worker may be ahead of the one that is waited for."""
_LAST_WORDS = 1.0
"""Seconds past the time-out in which a worker may still say at which line the function hangs."""


class _Deadline(Job):
    """A job's time limit without its progress, for processes that share this machine's clock."""

    def __init__(self, job: Job) -> None:
        vars(self).update(vars(job), _progress=None)


class _Task(NamedTuple):
    domain: PackedDomain
    instance: Instance
    stem: Stem


class _Part(NamedTuple):
    """What follows a stem, and all that was seen of the function on the way."""

    nodes: list[Ask | Give | None]
    root: int
    calls: list[tuple[tuple[Order, ...], Allocation]]
    strayed: Instance | None
    reads_objects: bool


def _below(
    function: AnyFunction, task: _Task, orders: Orders, diagram: Diagram, pulse: Pulse
) -> int:
    def run(probe: Probe) -> int:
        pulse()
        return diagram.add(Give(tuple(enumerate(function(probe))), END))

    return explore(diagram, task.instance, orders, run, str(function.code), stem=task.stem)


def _require_unchanged(files: Sequence[object], since: float) -> None:
    """Otherwise one diagram could be joined from two versions of a rule."""
    for file in files:
        if isinstance(file, str) and os.path.isfile(file) and not file.endswith(".pyc"):
            status = os.stat(file)
            if max(status.st_mtime, status.st_ctime) > since:
                raise InputError(f"{file} has changed during the search; run the search again")


class Follower(Replayer):
    """Runs in a worker. A piece is a task, or calls to repeat."""

    def __init__(self, search_path: list[str], packed: bytes, more: bytes) -> None:
        code, self._job, since = pickle.loads(more)
        opened: list[object] = []

        def note(event: str, arguments: tuple[Any, ...]) -> None:
            if loading and event == "open":
                opened.append(arguments[0])

        # This sees the modules and the data that her file reads, as well as the file itself.
        loading = True
        sys.addaudithook(note)
        super().__init__(search_path, packed)
        loading = False
        _require_unchanged(opened, since)
        self._function.code = code
        self._domains: dict[PackedDomain, Domain] = {}

    def search(self, piece: Any, job: Job) -> Any:
        if isinstance(piece, _Task):
            return self._follow(piece)
        return super().search(piece, self._job)

    def _follow(self, task: _Task) -> _Part | None:
        function, diagram = self._function, Diagram()
        domain = self._domains.setdefault(task.domain, unpacked(task.domain))
        orders = orders_along(domain, task.instance.line)
        calls: list[tuple[tuple[Order, ...], Allocation]] = []
        function.listen = lambda call, answer: calls.append((call.instance.rankings, answer))
        with watchdog(self._job):
            # Sets have other orders here, so a sound function may ask its questions in another.
            if questions(task.instance, orders, function, task.stem) is None:
                return None
            root = _below(function, task, orders, diagram, self._job.pulse)
        return _Part(diagram.nodes, root, calls, function.strayed, function.reads_objects)


def _result(future: "Future[Any]", pulse: Pulse) -> Any:
    try:
        while not wait([future], 0.05).done:
            pulse()
    except OutOfTime:
        if not wait([future], _LAST_WORDS).done:
            raise
    return future.result()


class Followers(ExitStack):
    """The workers of one function. They run nothing else, since it may change them."""

    def __init__(self, function: AnyFunction, elsewhere: NewProcesses, job: Job) -> None:
        super().__init__()
        self._function, self._elsewhere, self._job = function, elsewhere, job
        self._since = time.time() - job.elapsed
        self._workers, self._asked_for = 1, 0
        self._paths: dict[tuple[Domain, int], int] = {}
        self._pools: list[LocalPool] | None = None
        self._batch: Batch

    def offer(self, workers: int) -> None:
        """Take over the function's large diagrams, if other processes can load it."""
        if workers > 1 and self._function.supplied.reload and not self._elsewhere.obstacle:
            self._workers, self._function.follow = workers, self._diagram
            self.callback(setattr, self._function, "follow", None)

    def _start(self, pulse: Pulse) -> list[LocalPool]:
        """A pool for each worker, so that each can be addressed. None if one fails to load."""
        more = pickle.dumps((self._function.code, _Deadline(self._job), self._since))
        replay, label = self._elsewhere.batch, f"the calls of {self._function.name}"
        self._batch = replace(replay, label=label, searcher=Follower, data=(*replay.data, more))
        with ExitStack() as stack:
            pools = [stack.enter_context(closing(LocalPool(1))) for _ in range(self._workers)]
            loads = [pool.submit(self._batch, ()) for pool in pools]
            while wait(loads, 0.05).not_done:
                pulse()
            if any(load.exception() for load in loads):
                return []
            self.enter_context(stack.pop_all())
        return pools

    def _parts(self, tasks: Sequence[_Task], pulse: Pulse) -> Iterator[tuple[_Task, _Part | None]]:
        """In the order of the stems, so that an error is that of the earliest one."""
        assert self._pools
        futures = (pool.submit(self._batch, task) for pool, task in zip(cycle(self._pools), tasks))
        pending: deque[Future[Any]] = deque()
        try:
            for done, task in enumerate(tasks):
                pulse()
                self._job.report(f"following {self._batch.label}", done, len(tasks))
                pending += islice(futures, _AHEAD * self._workers - len(pending))
                yield task, _result(pending.popleft(), pulse)
        finally:
            for future in pending:
                future.cancel()

    def _take_note(self, part: _Part, instance: Instance) -> None:
        function = self._function
        function.reads_objects |= part.reads_objects
        if part.strayed:
            function.strayed = function.strayed or part.strayed
            suspect(function.supplied.function)
        if function.listen:
            for rankings, answer in part.calls:
                function.listen(Call(standard(rankings, instance.owns, instance.axis)), answer)

    def _stems(self, domain: Domain, instance: Instance, orders: Orders) -> int:
        """Into how many parts a diagram is worth cutting."""
        n = len(instance.agents)
        if len(orders.orders) ** n < _FEWEST_PATHS:
            return 1
        if (domain, n) not in self._paths:
            self._paths[domain, n] = estimate_paths(instance, orders, self._function)
        self._asked_for += (paths := self._paths[domain, n])
        return 1 if self._asked_for < _FEWEST_PATHS else min(paths // _PATHS_OF_A_STEM, _MOST_STEMS)

    def _diagram(
        self, domain: Domain, endowment: Allocation, axis: Order, pulse: Pulse
    ) -> Diagram | None:
        function, diagram = self._function, Diagram()
        instance, orders = blank(endowment, axis), orders_along(domain, axis)
        if (size := self._stems(domain, instance, orders)) < 2:
            return None
        if self._pools is None:
            self._pools = self._start(pulse)
        if not self._pools:
            return None

        def run(probe: Probe) -> None:
            pulse()
            function(probe)

        crown, packed = (
            Crown(instance, orders, run, str(function.code), size),
            domain.packed(len(axis)),
        )
        tasks = [_Task(packed, instance, stem) for stem in crown.stems()]

        def roots() -> Iterator[int]:
            for task, part in self._parts(tasks, pulse):
                if part is None:
                    yield _below(function, task, orders, diagram, pulse)
                else:
                    self._take_note(part, instance)
                    yield graft(diagram, part.nodes, part.root)

        diagram.root = crown.join(diagram, roots())
        return diagram

    def compare(self, record: Record) -> None:
        """Raise unless these calls get these answers in every worker."""
        calls = [call for call, _ in record]
        for future in [pool.submit(self._batch, calls) for pool in self._pools or ()]:
            require_same(self._function, record, _result(future, self._job.pulse))
