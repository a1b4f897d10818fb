"""A user's axiom: a yes-or-no function of a market and its allocation, and its decision diagram.

While the function is followed, a stand-in for an allocation decides what an agent gets only when
it is asked. So one run covers all allocations that agree on what the function has looked at. Only a
function that provably cannot notice is given stand-ins. Any other is run on every allocation.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any, TypeVar

from crawlerlab.models import limits
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError, TooLarge
from crawlerlab.models.problems.changes import Change
from crawlerlab.models.problems.generators import unrestricted
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Names, blank
from crawlerlab.models.tracing.allocations import Unknowns
from crawlerlab.models.tracing.diagram import END, YES, Diagram
from crawlerlab.models.tracing.explore import Probe, Unrepeatable, estimate_paths, explore
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.user.function import Call, Extra, Supplied
from crawlerlab.models.user.market import Market
from crawlerlab.models.user.only_reads import might_notice
from crawlerlab.models.user.predicate import Predicate

T = TypeVar("T")

_SAMPLED = 8


class _Allocation(Mapping[str, str]):
    """Stands in for the dict from each agent to her object, as far as `only_reads` allows."""

    def __init__(
        self, unknown: Unknowns, second: bool, instance: Instance, owns: Allocation
    ) -> None:
        self._unknown, self._second, self._objects = unknown, second, instance.objects
        self._agents = {a: i for i, a in enumerate(instance.agents) if owns[i] != NOTHING}
        self._told: dict[str, str] = {}

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return dict

    def __getitem__(self, agent: str) -> str:
        if agent not in self._told:
            self._told[agent] = self._objects[self._unknown.gets(self._second, self._agents[agent])]
        return self._told[agent]

    def __contains__(self, agent: object) -> bool:
        return agent in self._agents

    def __iter__(self) -> Iterator[str]:
        return iter(self._agents)

    def __len__(self) -> int:
        return len(self._agents)

    def __eq__(self, other: object) -> bool:
        if type(other) is _Allocation and other._unknown is self._unknown:
            return other is self or self._unknown.same()
        return dict(self.items()) == other

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return dict, (dict(self.items()),)  # A copy must not ask questions of its own.

    def __repr__(self) -> str:
        return repr(dict(self.items()))


class _NeedsDicts(Exception):
    """The function does something to an allocation that only a real dict allows."""


class Axiom(Predicate):
    """An axiom about one problem. `two_markets` has those about two."""

    own_reports = False
    """Whether the agents who change have a second ranking, which follows the n true ones."""
    has_second = False

    def __init__(self, supplied: Supplied) -> None:
        super().__init__(supplied)
        doubt = might_notice(supplied.function, (1, 3) if self.has_second else (1,))
        self.slowed_by = doubt and f"{self.name} {doubt}, so it is run on every allocation"
        self._takes_stand_ins = not doubt
        self._diagrams: dict[tuple[Any, ...], Diagram] = {}
        self._paths: dict[tuple[int, Domain], int] = {}

    def try_stand_ins(self) -> None:
        """Make the diagrams that a resume file before version 4 has, wherever they are right."""
        self._takes_stand_ins = True

    def changes(self, endowment: Allocation) -> Iterator[Change]:
        """The ways in which the second problem may differ. Each has a diagram."""
        yield Change((), endowment)

    def change_count(self, n: int) -> int:
        return 1

    def admit(self, n: int) -> None:
        if (count := self.change_count(n)) > limits.CHANGES:
            raise TooLarge(
                f"{self.name} compares a problem with {count:,} others at n={n}, and the limit is "
                f"{limits.CHANGES:,}"
            )

    def looks_alike_at_all_endowments(self) -> bool:
        """Whether the diagrams made so far at one endowment serve all the others."""
        return not self.reads_endowment

    def argument(self, change: Change, x: Allocation, y: Allocation) -> Extra:
        """The extra argument of a call."""
        return x

    def sample(self, n: int, domain: Domain, random: Random) -> Call:
        return Call(domain.sample_problem(n, random), unrestricted(n, random))

    def _given(self, oracle: Oracle, change: Change, x: object, y: object) -> list[object]:
        """What the user's function is called with."""
        return [Market(oracle), x]

    def _is_void(self, oracle: Oracle, change: Change) -> bool:
        """Whether the answers lead to no second problem, so that an error means nothing."""
        return False

    def _with_stand_ins(self, oracle: Oracle, change: Change, unknown: Unknowns) -> Any:
        """The answer and the questions, or None after an error."""
        instance = oracle.instance
        x = _Allocation(unknown, False, instance, instance.owns)
        y = self.has_second and _Allocation(unknown, True, instance, change.endowment)
        with suppress(InputError):
            return self._call(oracle, self._given(oracle, change, x, y))
        return None

    def _with_dicts(self, probe: Probe, change: Change, unknown: Unknowns) -> bool:
        for agent, owns in enumerate(change.endowment):
            unknown.gets(False, agent)
            if self.has_second and owns != NOTHING:
                unknown.gets(True, agent)
        return self(probe, self.argument(change, *unknown.settle()))

    def _follow(self, probe: Probe, change: Change, in_full: bool = False) -> bool:
        """Run the function along one path of its diagram, and return its answer.

        Take `market.prefers("1", x["1"], "o2")`. The stand-in x first has the probe pick agent 1's
        object, say o3, and the probe then picks whether she prefers that to o2. This one run stands
        for every problem and allocation that agree with those two answers. One of these is then
        given to the function as real values, to see that it does the same.

        With `in_full`, the path goes on until it has a single allocation, so that none is left out.
        """
        unknown = Unknowns(probe, change.endowment)
        if any(unknown.gets(False, i) != item for i, item in zip(change.agents, change.takes)):
            return True  # The change is for other allocations.
        if not self._takes_stand_ins:
            return self._with_dicts(probe, change, unknown)
        traced = self._with_stand_ins(probe, change, unknown)
        if traced is None and self._is_void(probe, change):
            return True
        if in_full and traced and traced[0] != self._with_dicts(probe, change, unknown):
            raise _NeedsDicts
        call = Call(probe.example(), self.argument(change, *unknown.settle()))
        known = KnownOracle(call.instance)
        if (real := self._run(known, call.allocation)) != traced:
            self._find_cause(call, traced, real, self._with_stand_ins(known, change, unknown))
        self._compare(call, traced, real)
        return real[0]

    def _find_cause(self, call: Call, traced: Any, real: Any, traced_again: Any) -> None:
        """Two runs differ. Raise, unless the function only keeps state such as a cache."""
        answers_anew = self(KnownOracle(call.instance), call.allocation) != real[0]
        if answers_anew or (traced and traced_again and traced[0] != traced_again[0]):
            raise Unrepeatable(str(self.code), call.instance)
        if not traced or traced_again != real:
            raise _NeedsDicts

    def _retried(self, work: Callable[[], T]) -> T:
        try:
            return work()
        except _NeedsDicts:
            self._takes_stand_ins, self._paths = False, {}
            return work()

    def blank(self, endowment: Allocation, axis: Allocation) -> Instance:
        return replace(blank(endowment, axis), rankings=((),) * len(axis) * (1 + self.own_reports))

    def diagram(
        self,
        domain: Domain,
        endowment: Allocation,
        change: Change,
        names: Names | None = None,
    ) -> Diagram:
        """The diagram for one change. `names` are those of a smaller market."""
        anywhere = domain, names, change.agents, change.takes, frozenset(change.endowment)
        here = (*anywhere, endowment, change.endowment)
        if found := self._diagrams.get(anywhere) or self._diagrams.get(here):
            return found
        line = tuple(range(len(endowment)))
        instance, orders = self.blank(endowment, line).named(names), orders_along(domain, line)

        def run(probe: Probe, in_full: bool = False) -> int:
            return YES if self._follow(probe, change, in_full) else END

        def explored() -> Diagram:
            if self._takes_stand_ins and self.slowed_by:
                explore(Diagram(), instance, orders, partial(run, in_full=True), str(self.code))
            diagram = Diagram()
            diagram.root = explore(diagram, instance, orders, run, str(self.code))
            return diagram

        found = self._retried(explored)
        # A function that has never looked at an endowment does the same at each.
        self._diagrams[here if self.reads_endowment else anywhere] = found
        return found

    def paths_at(self, n: int, domain: Domain) -> int:
        """About how many runs make the diagrams at one endowment."""
        line = tuple(range(n))

        def estimate() -> int:
            every, instance = list(self.changes(line)), self.blank(line, line)
            # The last change has the most agents, and often the most paths.
            some = every[:: -max(1, len(every) // _SAMPLED)]
            total = sum(
                estimate_paths(
                    instance, orders_along(domain, line), partial(self._follow, change=c)
                )
                for c in some
            )
            return total * len(every) // max(1, len(some))

        if (n, domain) not in self._paths:
            self.admit(n)
            paths = self._retried(estimate)
            self._paths[n, domain] = paths
        return self._paths[n, domain]
