"""Repeating calls of a user's function: later, under other names, and in new processes."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import count
from random import Random
from typing import Any

from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError, OutOfTime
from crawlerlab.models.tracing.explore import Unrepeatable
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.models.user.function import AnyFunction, Call, is_stateful
from crawlerlab.solver.audit.new_process import NewProcesses
from crawlerlab.solver.audit.shared_runs import SharedRuns
from crawlerlab.solver.job import Job

KEPT = 300
"""How many of the calls at each size are repeated."""
_SEEDED = 24
_LEAST_PATIENCE = 1.0
"""Seconds that a call under other names may last, besides the time that all calls took."""

_batches = count(1)


def _namings(n: int) -> Iterator[dict[str, tuple[str, ...]]]:
    """Names that sort in other orders. They are new each time, so that no cache has seen them."""
    first = 100 * next(_batches)
    falling = [str(first + n - k) for k in range(n)]
    yield {"agents": tuple(falling), "objects": tuple(f"o{name}" for name in falling)}
    turned = [chr(ord("a") + (k + 1) % n % 26) * (1 + k % 3) + str(first + k) for k in range(n)]
    yield {"agents": tuple(name.upper() for name in turned)}
    yield {"objects": tuple(turned)}


class Replays(ExitStack):
    """Make this before the function's first call, so that new processes get it untouched."""

    def __init__(self, function: AnyFunction, job: Job) -> None:
        super().__init__()
        self._function, self._job, self._random = function, job, Random(0)
        self._elsewhere = self.enter_context(NewProcesses(function, job))
        self.shared_runs = self.enter_context(SharedRuns(function, self._elsewhere, job))
        self._answers: dict[Call, Any] = {}
        self._kept: list[Call] = []
        self._seen = self._repeated = 0
        self._all = True
        self._listens = False
        """Whether the preferences were seen to make a difference."""
        self.names_that_matter: set[tuple[str, ...]] = set()
        function.listen = self._keep
        self.callback(setattr, function, "listen", None)

    def _keep(self, call: Call, answer: Any) -> None:
        """Keep a uniform sample of the calls, by Vitter's reservoir method."""
        if call in self._answers:
            if self._answers[call] != answer:
                raise Unrepeatable(str(self._function.code), call.instance)
            return
        self._seen += 1
        if len(self._kept) < KEPT:
            self._kept.append(call)
        elif (place := int(self._random.random() * self._seen)) < KEPT:
            del self._answers[self._kept[place]]
            self._kept[place] = call
        else:
            return
        self._answers[call] = answer

    def _require_same_questions(self) -> None:
        """Refuse a function whose questions vary, unless new processes can show it is harmless."""
        example = self._function.strayed
        if example and (self._elsewhere.obstacle or not self._listens):
            raise Unrepeatable(str(self._function.code), example, "asks other questions")

    def begin(self, n: int, domain: Domain) -> None:
        """Refuse a function with state before a long search is spent on it."""
        function, random = self._function, Random(n)
        calls = [function.sample(n, domain, random) for _ in range(_SEEDED)]
        for call, other in zip(calls, [*calls[1:], calls[0]]):
            self._job.check_time()
            problems = call.instance, replace(call.instance, rankings=other.instance.rankings)
            one, two = (function(KnownOracle(each), call.allocation) for each in problems)
            self._listens |= one != two
        if n > 1:
            self._require_same_questions()
            if is_stateful(function.supplied.function) and not self._listens:
                raise InputError(
                    f"{function.code} behaved differently on a replay earlier, and now its answers "
                    "do not depend on the preferences. It seems to keep state between calls, such "
                    "as a cache; remove that, and define the function anew.\n"
                    f"Problem: {calls[0].instance.spell_profile()}"
                )

    def _renamed(
        self, calls: list[Call], names: dict[str, Any], patience: float
    ) -> list[tuple[Call, Any]]:
        """The calls under other names, each with its answer, or with None if it gets none."""
        record = [(Call(replace(instance, **names), x), None) for instance, x in calls]
        try:
            with Job(patience=patience):
                for k, (call, _) in enumerate(record):
                    self._job.check_time()
                    run = self._function if k < _SEEDED else self._function.once
                    record[k] = call, run(KnownOracle(call.instance), call.allocation)
        except Unrepeatable:
            raise
        except (InputError, OutOfTime):
            self._job.check_time()
        return record

    def finish(self) -> None:
        """Repeat the calls that were made since the last time. Raises if an answer differs."""
        function, answers, seen = self._function, self._answers, self._seen
        self._job.report(f"repeating calls of {function.name}")
        started = self._job.elapsed
        again = []
        for call in reversed(answers):
            self._job.check_time()
            again.append((call, function.once(KnownOracle(call.instance), call.allocation)))
        # A function that looks for one of the usual names may never find it.
        record, patience = list(answers.items()), _LEAST_PATIENCE + self._job.elapsed - started
        self.shared_runs.compare(again)
        for call, answer in again:
            if answer != answers[call]:
                raise Unrepeatable(str(function.code), call.instance)
        function.listen = None
        for n in sorted({len(call.instance.agents) for call in answers}):
            calls = [call for call in answers if len(call.instance.agents) == n]
            for names in () if function.about_names else _namings(n):
                renamed = self._renamed(calls, names, patience)
                if any(answer != answers[call] for call, (_, answer) in zip(calls, renamed)):
                    self.names_that_matter.add(tuple(names))
                record += (entry for entry in renamed if entry[1] is not None)
        function.listen = self._keep
        self._elsewhere.compare(record)
        if any(len(call.instance.agents) > 1 for call in answers):
            self._require_same_questions()
        self._repeated += len(answers)
        self._all &= seen <= KEPT
        self._answers, self._kept, self._seen = {}, [], 0

    def scope(self) -> Iterator[str]:
        name = self._function.name
        yield from filter(None, [self._function.slowed_by])
        if is_stateful(self._function.supplied.function):
            yield f"{name} keeps state between calls, which is assumed not to change its answers"
        if self.names_that_matter:
            alone = [names[0] for names in sorted(self.names_that_matter) if len(names) == 1]
            yield (
                f"{name} depends on the names of the {' and '.join(alone) or 'agents or objects'} "
                "(on how they sort, say), so this covers only agents named 1, 2, ... and objects "
                "named o1, o2, ..."
            )
        if self._elsewhere.obstacle:
            yield (
                f"{name} could not be replayed in a new process ({self._elsewhere.obstacle}), so "
                "the order of a set, and state from earlier calls, are assumed not to matter"
            )
        if self._repeated:
            ways = [
                *["under other names"]
                * (not self.names_that_matter and not self._function.about_names),
                *["under other hash seeds"] * (not self._elsewhere.obstacle),
            ]
            yield (
                f"{name} gave the same answers when {'all' if self._all else 'a sample of'} "
                f"{self._repeated:,} calls were replayed {' and '.join(ways) or 'later'}, and it "
                "is assumed to do so on every problem"
            )
