"""A user's axiom about two markets and their allocations.

One oracle serves both markets. Where reports may differ, the problem has a second ranking for each
agent after the n true ones, and the second market reads it for the agents who changed.
"""

from collections.abc import Collection, Iterator, Set
from dataclasses import replace
from itertools import permutations
from math import comb, factorial, perm
from random import Random
from typing import NamedTuple

from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.changes import (
    Change,
    departure,
    groups,
    remaining,
    widened,
    withdrawal,
)
from crawlerlab.models.problems.generators import unrestricted
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order
from crawlerlab.models.tracing.oracle import Oracle
from crawlerlab.models.user.axiom import Axiom
from crawlerlab.models.user.function import Call, Extra, by_name
from crawlerlab.models.user.market import Market


class Fate(NamedTuple):
    """What one agent gets in each problem, what she owns in the second, and if she changed."""

    gets: int
    then_gets: int
    second_owns: int
    changed: bool


def _parts(fates: Extra) -> tuple[Change, Allocation, Allocation]:
    x, y, owns, changed = zip(*fates or ())
    return Change(tuple(i for i, did in enumerate(changed) if did), owns), x, y


class _Second:
    """The second problem, answered by the oracle of the first."""

    def __init__(self, oracle: Oracle, change: Change, own_reports: bool) -> None:
        self._oracle, self._owns, n = oracle, change.endowment, len(change.endowment)
        self.instance, self.orders = remaining(oracle.instance, self._owns), oracle.orders
        self._objects = sorted(set(self._owns) - {NOTHING})
        self._slots = [i + n * (own_reports and i in change.agents) for i in range(n)]
        self._staying = [s for s, item in zip(self._slots, self._owns) if item != NOTHING]

    @property
    def has_ties(self) -> bool:
        return self._oracle.has_ties

    def prefers(self, agent: int, a: int, b: int) -> bool:
        return self._oracle.prefers(self._staying[agent], self._objects[a], self._objects[b])

    def best(self, agent: int, objects: Collection[int]) -> int:
        among = frozenset(self._objects[item] for item in objects)
        return self._objects.index(self._oracle.best(self._staying[agent], among))

    def favourites(self, agent: int, objects: Set[int]) -> Order:
        among = frozenset(self._objects[item] for item in objects)
        return tuple(map(self._objects.index, self._oracle.favourites(self._staying[agent], among)))

    def example(self) -> Instance:
        whole = self._oracle.example()
        rankings = tuple(whole.rankings[slot] for slot in self._slots)
        return remaining(replace(whole, rankings=rankings), self._owns)


class OfTwoMarkets(Axiom):
    has_second = True

    def argument(self, change: Change, x: Allocation, y: Allocation) -> Extra:
        each = enumerate(zip(x, y, change.endowment))
        return tuple(Fate(*fate, i in change.agents) for i, fate in each)

    def _given(self, oracle: Oracle, change: Change, x: object, y: object) -> list[object]:
        changed = tuple(oracle.instance.agents[i] for i in change.agents)
        return [Market(oracle), x, Market(_Second(oracle, change, self.own_reports)), y, changed]

    def arguments(self, oracle: Oracle, argument: Extra) -> list[object]:
        (change, x, y), instance = _parts(argument), oracle.instance
        then = {a: instance.objects[o] for a, o in zip(instance.agents, y) if o != NOTHING}
        return self._given(oracle, change, by_name(instance, x), then)

    def _is_void(self, oracle: Oracle, change: Change) -> bool:
        # Following every answer also leads to "changed" reports that equal the truth.
        n = len(change.endowment)
        pairs = list(permutations(range(n), 2))
        return self.own_reports and any(
            all(oracle.prefers(i, *ab) == oracle.prefers(n + i, *ab) for ab in pairs)
            for i in change.agents
        )

    def _run(self, oracle: Oracle, argument: Extra) -> tuple[bool, list[list[int]]]:
        try:
            return super()._run(oracle, argument)
        except InputError as error:
            if self._is_void(oracle, change := _parts(argument)[0]):
                return True, []
            if "\nProblem: " not in str(error):
                raise
            second = _Second(oracle, change, self.own_reports).example()
            raise InputError(f"{error}\nSecond problem: {second.spell_profile()}") from error

    def spell_argument(self, argument: Extra, instance: Instance) -> str:
        _, x, y = _parts(argument)
        return f" for {instance.spell_allocation(x)} and then {instance.spell_allocation(y)}"

    def sample(self, n: int, domain: Domain, random: Random) -> Call:
        instance, x = domain.sample_problem(n, random), unrestricted(n, random)
        reports = tuple(domain.sample(n, random) for _ in range(n * self.own_reports))
        # One agent alone may have no second problem. The function then gets the first one twice.
        change = random.choice([*self.changes_at(instance.owns, x)] or [Change((), instance.owns)])
        y = widened(unrestricted(n - change.endowment.count(NOTHING), random), change.endowment)
        both = replace(instance, rankings=instance.rankings + reports)
        return Call(both, self.argument(change, x, y))

    def changes_at(self, endowment: Allocation, x: Allocation) -> Iterator[Change]:
        """The changes that apply if the first problem has the allocation x."""
        return self.changes(endowment)

    def __call__(self, oracle: Oracle, allocation: Extra = None) -> bool:
        return not any(f.changed for f in allocation or ()) or super().__call__(oracle, allocation)


class OneReport(OfTwoMarkets):
    own_reports = True

    def changes(self, endowment: Allocation) -> Iterator[Change]:
        return (Change(group, endowment) for group in groups(len(endowment), 1))

    def change_count(self, n: int) -> int:
        return n


class AllReports(OfTwoMarkets):
    own_reports = True

    def changes(self, endowment: Allocation) -> Iterator[Change]:
        return (Change(group, endowment) for group in groups(len(endowment), len(endowment)))

    def change_count(self, n: int) -> int:
        return (1 << n) - 1


class OtherEndowment(OfTwoMarkets):
    def changes(self, endowment: Allocation) -> Iterator[Change]:
        for other in permutations(range(len(endowment))):
            if other != endowment:
                yield Change(tuple(i for i, o in enumerate(other) if o != endowment[i]), other)

    def change_count(self, n: int) -> int:
        return factorial(n) - 1


class Departure(OfTwoMarkets):
    def changes(self, endowment: Allocation) -> Iterator[Change]:
        for group in groups(n := len(endowment), n - 1):
            yield from (departure(endowment, group, o) for o in permutations(range(n), len(group)))

    def changes_at(self, endowment: Allocation, x: Allocation) -> Iterator[Change]:
        for group in groups(len(x), len(x) - 1):
            yield departure(endowment, group, tuple(x[i] for i in group))

    def change_count(self, n: int) -> int:
        return sum(comb(n, k) * perm(n, k) for k in range(1, n))


class Withdrawal(OfTwoMarkets):
    def changes(self, endowment: Allocation) -> Iterator[Change]:
        n = len(endowment)
        return (withdrawal(endowment, group) for group in groups(n, n - 1))

    def change_count(self, n: int) -> int:
        return (1 << n) - 2

    def looks_alike_at_all_endowments(self) -> bool:
        return False  # The objects that remain show who owned what.
