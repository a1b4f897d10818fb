"""What a worker process does with a user's function: repeat calls, or take a share of its runs."""

import os
import pickle
import sys
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from crawlerlab.models.domains import Domain, PackedDomain, unpacked
from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.instance import Allocation, Instance, Order
from crawlerlab.models.tracing.diagram import END, Diagram, Give
from crawlerlab.models.tracing.explore import Probe, explore
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.tracing.subtrees import Prefix, questions
from crawlerlab.models.user.anonymity import mismatches
from crawlerlab.models.user.function import AnyFunction, Call, Supplied
from crawlerlab.solver.audit import pickling
from crawlerlab.solver.job import Job


class Subtree(NamedTuple):
    """The task of making the part of a rule's diagram whose paths begin with this prefix."""

    instance: Instance
    prefix: Prefix

    def add(self, diagram: Diagram, function: AnyFunction, domain: Domain) -> int:
        def run(probe: Probe) -> int:
            return diagram.add(Give(tuple(enumerate(function(probe))), END))

        orders = orders_along(domain, self.instance.line)
        return explore(diagram, self.instance, orders, run, str(function.code), prefix=self.prefix)

    def run(self, function: AnyFunction, domain: Domain) -> Any:
        """The nodes and their root, or None if the function's questions begin otherwise here."""
        orders, diagram = orders_along(domain, self.instance.line), Diagram()
        # Sets have other orders here, so a sound function may ask its questions in another.
        if questions(self.instance, orders, function, self.prefix) is None:
            return None
        return diagram.nodes, self.add(diagram, function, domain)


class Renamings(NamedTuple):
    """The task of finding the first problem at which one of these renamings of agents matters."""

    call: Call
    box: Sequence[int]
    renamings: Sequence[Order]

    def run(self, function: AnyFunction, domain: Domain) -> Any:
        return next(mismatches(function, domain, self.call, self.box, self.renamings), None)


class Report(NamedTuple):
    """A task's result, with what the audit needs to know of the calls that it made."""

    result: Any
    calls: list[tuple[tuple[Order, ...], Allocation | None, Order | None, Any]]
    """The rankings, endowment, axis and answer of each call that the audit listens for."""
    strayed: Instance | None
    reads_objects: bool


class Replayer:
    """Loads the function. A piece is a list of calls, and its result is their answers."""

    def __init__(self, packed: bytes, copy: int = 0) -> None:
        # What the function prints has been shown once already.
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        kind, name, function, reload = pickling.loads(packed)
        self._function: AnyFunction = kind(Supplied(reload() if reload else function, name))

    def search(self, calls: list[Call], job: Job) -> list[Any]:
        with job:
            return [self._function.once(KnownOracle(problem), x) for problem, x in calls]


class TaskRunner(Replayer):
    """Also runs tasks. `more` holds the function's place in its file, the job and its start."""

    def __init__(self, packed: bytes, more: bytes) -> None:
        code, self._job, since = pickle.loads(more)
        opened: list[object] = []

        def note(event: str, arguments: tuple[Any, ...]) -> None:
            if loading and event == "open":
                opened.append(arguments[0])

        # This sees the modules and the data that the user's file reads, as well as the file itself.
        loading = True
        sys.addaudithook(note)
        super().__init__(packed)
        loading = False
        # One verdict must not rest on two versions of a function.
        for file in opened:
            if isinstance(file, str) and os.path.isfile(file) and not file.endswith(".pyc"):
                status = os.stat(file)
                if max(status.st_mtime, status.st_ctime) > since:
                    raise InputError(f"{file} has changed during the search; run the search again")
        self._function.code, self._domain = code, cache(unpacked)

    def search(self, piece: list[Call] | tuple[PackedDomain, Any], job: Job) -> Any:
        if isinstance(piece, list):
            return super().search(piece, self._job)
        (domain, task), function, calls = piece, self._function, []

        def listen(call: Call, answer: Any) -> None:
            problem = call.instance
            calls.append((problem.rankings, problem.endowment, problem.axis, answer))

        function.listen = listen
        with self._job:
            result = task.run(function, self._domain(domain))
        return Report(result, calls, function.strayed, function.reads_objects)
