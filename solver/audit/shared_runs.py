"""Sharing the runs of a user's function among workers, each of which loads it from its file.

The audit hears of every call that a worker makes, as if it had been made in this process. In the
end each worker repeats the audit's sample, since any state that the calls left is with them.
"""

import pickle
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from crawlerlab.models.domains import Domain, PackedDomain
from crawlerlab.models.errors import Bug
from crawlerlab.models.problems.instance import Allocation, Order, blank, standard
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.diagram import Diagram
from crawlerlab.models.tracing.explore import Probe, estimate_paths
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.tracing.subtrees import TreeTop, copy_into
from crawlerlab.models.user.anonymity import mismatches
from crawlerlab.models.user.function import AnyFunction, Call, mark_stateful
from crawlerlab.solver.audit.in_worker import Renamings, Report, Subtree, TaskRunner
from crawlerlab.solver.audit.new_process import NewProcesses, Record, require_same
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import Batch
from crawlerlab.solver.pieces.local import LocalPool
from crawlerlab.solver.pieces.runner import Runner

_FEWEST_PATHS = 10_000
"""Starting workers does not pay until a search needs this many runs of the function."""
_PATHS_OF_A_TASK = 64
_MOST_TASKS = 4096
_RENAMINGS_OF_A_TASK = 16
_LAST_WORDS = 1.0
"""Seconds past the time-out in which a worker may still say at which line the function hangs."""


class _Lenient(Job):
    """A job that, at its time-out, first leaves it to the workers to stop and to say why."""

    def __init__(self, job: Job) -> None:
        vars(self).update(vars(job))
        self._job = job

    def check_time(self) -> None:
        if not -_LAST_WORDS < self.remaining < 0:
            self._job.check_time()


class SharedRuns(ExitStack):
    """The workers of one function. They run nothing else, since it may change them."""

    def __init__(self, function: AnyFunction, elsewhere: NewProcesses, job: Job) -> None:
        super().__init__()
        self._function, self._elsewhere, self._job = function, elsewhere, job
        self._since = time.time() - job.elapsed
        self._workers, self._asked_for = 1, 0
        self._paths: dict[tuple[Domain, int], int] = {}
        self._pool: LocalPool | None = None

    def offer(self, workers: int) -> None:
        """Take over the function's large diagrams, if other processes can load it."""
        if workers > 1 and self._function.supplied.reload and not self._elsewhere.obstacle:
            self._workers, self._function.follow = workers, self._diagram
            self.callback(setattr, self._function, "follow", None)

    def _start(self) -> None:
        """Start the workers. If one cannot load the function, all its runs stay here."""
        more = pickle.dumps((self._function.code, self._job, self._since))
        label, data = f"the calls of {self._function.name}", (*self._elsewhere.batch.data, more)
        self._batch = Batch(label, TaskRunner, data, ())
        pool = self.enter_context(LocalPool(self._workers))
        for load in pool.submit_to_each(self._batch, []):
            _Lenient(self._job).wait_for(load)
            if isinstance(error := load.exception(), Bug):
                raise error
            if error:
                self._workers = 1
                return pool.close()
        self._pool = pool
        return None

    def _paths_of(self, domain: Domain, call: Call) -> int:
        """About how many paths the function has, or 0 if workers are out of the question."""
        orders, n = orders_along(domain, call.instance.line), len(call.instance.agents)
        if self._workers < 2 or len(orders.orders) ** n < _FEWEST_PATHS:
            return 0
        if (domain, n) not in self._paths:
            self._paths[domain, n] = estimate_paths(call.instance, orders, self._function)
        return self._paths[domain, n]

    def _take_on(self, paths: int, tasks: int) -> bool:
        """Decide whether these runs go to workers, and start the workers if so."""
        self._asked_for += paths
        if not paths or tasks < 2 or self._asked_for < _FEWEST_PATHS:
            return False
        if self._pool is None:
            self._start()
        return self._pool is not None

    def _take_note(self, report: Report) -> None:
        function = self._function
        function.reads_objects |= report.reads_objects
        if report.strayed:
            function.strayed = function.strayed or report.strayed
            mark_stateful(function.supplied.function)
        if function.listen:
            for rankings, endowment, axis, answer in report.calls:
                function.listen(Call(standard(rankings, endowment, axis)), answer)

    def _results(self, domain: PackedDomain, tasks: Sequence[Any]) -> Iterator[Any]:
        batch = replace(self._batch, pieces=[(domain, task) for task in tasks])
        for report in Runner(_Lenient(self._job), pool=self._pool).results([batch]):
            self._take_note(report)
            yield report.result

    def _diagram(self, domain: Domain, endowment: Allocation, axis: Order) -> Diagram | None:
        function, diagram, instance = self._function, Diagram(), blank(endowment, axis)
        paths = self._paths_of(domain, Call(instance))
        size = min(paths // _PATHS_OF_A_TASK, _MOST_TASKS)
        if not self._take_on(paths, size):
            return None

        def run(probe: Probe) -> None:
            check_time()
            function(probe)

        top = TreeTop(instance, orders_along(domain, axis), run, str(function.code), size)
        tasks = [Subtree(instance, prefix) for prefix in top.prefixes()]
        roots = (
            copy_into(diagram, *part) if part else task.add(diagram, function, domain)
            for task, part in zip(tasks, self._results(domain.packed(len(axis)), tasks))
        )
        diagram.root = top.join(diagram, roots)
        return diagram

    def mismatches(
        self, domain: Domain, call: Call, box: Sequence[int], renamings: Sequence[Order]
    ) -> Iterator[tuple[Call, Order]]:
        """Calls whose answers change with a renaming. The first is the same as without workers."""
        starts = range(0, len(renamings), _RENAMINGS_OF_A_TASK)
        tasks = [Renamings(call, box, renamings[k : k + _RENAMINGS_OF_A_TASK]) for k in starts]
        if not self._take_on(self._paths_of(domain, call) * len(renamings), len(tasks)):
            return mismatches(self._function, domain, call, box, renamings)
        return filter(None, self._results(domain.packed(len(call.instance.agents)), tasks))

    def compare(self, record: Record) -> None:
        """Raise unless these calls get these answers in every worker."""
        calls = [call for call, _ in record]
        for future in self._pool.submit_to_each(self._batch, calls) if self._pool else ():
            _Lenient(self._job).wait_for(future)
            require_same(self._function, record, future.result())
