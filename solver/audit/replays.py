"""Repeating a search's calls of a user's function: later, under other names, and elsewhere."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import count
from random import Random
from typing import Any

from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError
from crawlerlab.models.tracing.explore import Unrepeatable
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.models.user.function import AnyFunction, Call
from crawlerlab.solver.audit.new_process import NewProcesses
from crawlerlab.solver.job import Job

KEPT = 300
"""How many of the calls at each size are repeated."""
_SEEDED = 24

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
        self._answers: dict[Call, Any] = {}
        self._kept: list[Call] = []
        self._seen = self._repeated = 0
        self._all = True
        self.names_that_matter: set[tuple[str, ...]] = set()
        function.listen = self._keep
        self.callback(setattr, function, "listen", None)

    def _keep(self, call: Call, answer: Any) -> None:
        """A uniform sample, by Vitter's reservoir method."""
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
        if example := self._function.strayed:
            raise Unrepeatable(str(self._function.code), example, "asks other questions")

    def begin(self, n: int, domain: Domain) -> None:
        """Refuse a function with state before a long search is spent on it."""
        random = Random(n)
        for call in dict.fromkeys(self._function.sample(n, domain, random) for _ in range(_SEEDED)):
            self._job.pulse()
            self._function(KnownOracle(call.instance), call.allocation)
            self._require_same_questions()

    def _renamed(self, call: Call, names: dict[str, Any], twice: bool) -> tuple[Call, Any]:
        """The answer is None if the function fails under these names."""
        self._job.pulse()
        instance = replace(call.instance, **names)
        try:
            run = self._function if twice else self._function.once
            answer = run(KnownOracle(instance), call.allocation)
        except Unrepeatable:
            raise
        except InputError:
            answer = None
        return Call(instance, call.allocation), answer

    def finish(self) -> None:
        """Repeat the calls that were made since the last time. Raises if they went otherwise."""
        function, answers, seen = self._function, self._answers, self._seen
        self._job.report(f"repeating calls of {function.name}")
        self._require_same_questions()
        for call, answer in reversed(answers.items()):
            self._job.pulse()
            if function.once(KnownOracle(call.instance), call.allocation) != answer:
                raise Unrepeatable(str(function.code), call.instance)
        record = list(answers.items())
        function.listen = None
        for n in sorted({len(call.instance.agents) for call in answers}):
            calls = [call for call in answers if len(call.instance.agents) == n]
            for names in () if function.about_names else _namings(n):
                renamed = [self._renamed(call, names, k < _SEEDED) for k, call in enumerate(calls)]
                if any(answer != answers[call] for call, (_, answer) in zip(calls, renamed)):
                    self.names_that_matter.add(tuple(names))
                record += (entry for entry in renamed if entry[1] is not None)
        function.listen = self._keep
        self._require_same_questions()
        self._elsewhere.compare(record)
        self._repeated += len(answers)
        self._all &= seen <= KEPT
        self._answers, self._kept, self._seen = {}, [], 0

    def scope(self) -> Iterator[str]:
        name = self._function.name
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
