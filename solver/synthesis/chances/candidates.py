"""Random rules to try before any search, and the test of a rule."""

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache, partial
from math import factorial
from random import Random

import numpy as np

from crawlerlab.models import limits
from crawlerlab.models.errors import ensure
from crawlerlab.models.lotteries.random_rules import LOTTERIES, SIMPLE, Chances, divided
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.synthesis.amended import Amended
from crawlerlab.models.synthesis.chance_tables import ChanceTable, Profiles, table_of
from crawlerlab.models.synthesis.grid import Flags
from crawlerlab.models.synthesis.multisets import every_multiset
from crawlerlab.models.synthesis.random_axioms import Anonymous
from crawlerlab.models.synthesis.random_space import (
    Profile,
    RandomAxiom,
    RandomRule,
    RandomSpace,
)
from crawlerlab.models.synthesis.rule_space import is_defined
from crawlerlab.solver.job import Job

_SPOT_CHECKS = 6

Candidate = tuple[str, RandomRule, Iterable[Profile]]
"""A name, a rule, and profiles enough to tell it from each earlier candidate."""


@lru_cache(maxsize=limits.TESTED_PROFILES)
def _simple(name: str, profile: Profile) -> Chances:
    return SIMPLE[name].chances(standard(profile))


class Tester:
    def __init__(self, space: RandomSpace, job: Job) -> None:
        self._space, self._job = space, job
        self._sorted = RandomSpace([Anonymous()], space.n, space.domain)
        self._tables: dict[RandomRule, ChanceTable] = {}
        self.within_reach = self._sorted.size <= limits.TESTED_PROFILES

    @cached_property
    def _profiles(self) -> Profiles:
        orders = sorted(self._space.domain.orders(self._space.n))
        rows = every_multiset(len(orders), self._space.n)
        return Profiles(orders, rows)

    def _in_order(self, flags: Flags) -> list[Profile]:
        return sorted(map(self._profiles.__getitem__, np.flatnonzero(flags).tolist()))

    def _holds(self, axioms: Iterable[RandomAxiom], rule: RandomRule, profile: Profile) -> bool:
        values, n = tuple(self._space.values(rule, [profile]).values()), self._space.n
        sums = (sum(line) for k in range(n) for line in (values[k::n], values[k * n : k * n + n]))
        if min(values) < 0 or any(total != 1 for total in sums):
            return False
        return all(axiom.test(self._space, rule, profile) for axiom in axioms)

    def passes(self, name: str, rule: RandomRule, profiles: Iterable[Profile]) -> bool:
        every = self._job.track(profiles, f"testing {name}", None)
        return all(self._holds(self._space.axioms, rule, profile) for profile in every)

    def keeps_the_axioms(self, rule: Amended) -> bool:
        """Whether the changes to a lottery that has the axioms keep them."""
        self._job.report("testing the rule found")
        kept = {axiom: axiom.keeps(self._space, rule) for axiom in self._space.axioms}
        rest = [axiom for axiom in kept if kept[axiom] is None]
        every = self._job.track(rule.changed, "testing the rule found", len(rule.changed))
        return False not in kept.values() and all(
            rule.is_symmetric_at(profile) and self._holds(rest, rule, profile) for profile in every
        )

    def _passes_on(self, name: str, rule: RandomRule, table: ChanceTable | None) -> bool:
        """Test an anonymous rule. The definitions decide wherever the arrays leave a doubt."""
        if table is None:
            return self.passes(name, rule, self._sorted.profiles())
        for axiom in sorted(self._space.axioms, key=lambda axiom: bool(axiom.functions)):
            doubts = self._in_order(~axiom.passing(table))
            every = self._job.track(doubts, f"testing {name}", len(doubts))
            if not all(self._holds([axiom], rule, profile) for profile in every):
                return False
        for k in Random(0).choices(range(len(table.counts)), k=_SPOT_CHECKS):
            profile, same = (
                self._profiles[k],
                divided(map(dict, map(enumerate, table.counts[k].tolist())), table.whole),
            )
            ensure(same == rule(profile), f"the arrays for {name} contradict its definition")
        ensure(self.passes(name, rule, [profile]), "the arrays contradict an axiom's direct test")
        self._tables[rule] = table
        return True

    def difference(self, a: RandomRule, b: RandomRule, among: Iterable[Profile]) -> Profile | None:
        if (one := self._tables.get(a)) and (two := self._tables.get(b)):
            unequal = one.counts * two.whole != two.counts * one.whole
            among = self._in_order(unequal.any(axis=(1, 2)))
        every = self._job.track(among, "comparing rules", None)
        return next((profile for profile in every if a(profile) != b(profile)), None)

    def built_in(self) -> Iterator[Candidate]:
        """The built-in lotteries that meet the axioms. Each is anonymous by its definition."""
        n = self._space.n
        for name, lottery in LOTTERIES.items():
            if all(is_defined(rule, self._profiles.orders) for rule in lottery.rules):
                self._job.count(f"working out {name}", factorial(n))
                rule, table = Amended(lottery), table_of(lottery, self._profiles)
                if self._passes_on(name, rule, table):
                    yield name, rule, self._sorted.profiles()

    def simple(self) -> Iterator[Candidate]:
        """Equal chances for all, and serving the agents in a fixed order, if they qualify."""
        size, n = self._profiles.rows.shape
        table = ChanceTable(self._profiles, np.ones((size, n, n), np.int64), n)
        if self._passes_on("uniform", rule := partial(_simple, "uniform"), table):
            yield "uniform", rule, self._sorted.profiles()
        testable = not self._space.anonymous and self._space.size <= limits.TESTED_PROFILES
        if testable and self.passes(
            "priority", rule := partial(_simple, "priority"), self._space.profiles()
        ):
            yield "priority", rule, self._space.profiles()
