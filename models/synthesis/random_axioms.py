"""Axioms for random rules (Bogomolnaia and Moulin 2001), as tests and as linear conditions."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, permutations, product
from math import lcm

import numpy as np

from crawlerlab.models.logic.linear import Relation, Row, compare
from crawlerlab.models.lotteries.fairness import FAIRNESS, dominance
from crawlerlab.models.problems.instance import Allocation, Order, Outcome, standard
from crawlerlab.models.problems.trades import improving_trade
from crawlerlab.models.synthesis.amended import Amended
from crawlerlab.models.synthesis.chance_tables import Array, ChanceTable
from crawlerlab.models.synthesis.grid import Flags
from crawlerlab.models.synthesis.random_space import (
    Cases,
    Implied,
    Profile,
    RandomAxiom,
    RandomRule,
    RandomSpace,
)

Conditions = Iterator[tuple[Profile, Cases]]


@lru_cache(maxsize=1024)
def efficient_allocations(profile: Profile) -> list[Allocation]:
    instance = standard(profile)
    return [
        x for x in permutations(range(len(profile))) if not improving_trade(Outcome(instance, x))
    ]


def _tops(
    ranking: Order, own: tuple[Profile, int], relation: Relation, other: tuple[Profile, int]
) -> tuple[Row, ...]:
    """Two agents' chances of one of the k best objects, compared for each k below n."""
    return tuple(
        compare([(*own, o) for o in ranking[:k]], relation, [(*other, o) for o in ranking[:k]])
        for k in range(1, len(ranking))
    )


class ExPostEfficient(RandomAxiom):
    """Each matrix is that of a lottery over efficient allocations."""

    name = "ex-post-efficient"
    implies = ("efficiency",)
    only_implies = of_random_priority = True

    def passing(self, table: ChanceTable) -> Flags:
        return table.profiles.without_trade(table.counts > 0) | table.efficient_draws

    def test(self, space: RandomSpace, rule: RandomRule, profile: Profile) -> bool | None:
        # A trade that improves one allocation of a lottery would improve the matrix too.
        return None if FAIRNESS["sd-efficient"].test(standard(profile), rule(profile)) else True

    def conditions(self, space: RandomSpace, profile: Profile) -> Conditions:
        efficient = efficient_allocations(profile)
        rows = [compare([(profile, x)], ">=") for x in efficient]
        for cell in space.cells(profile):
            _, agent, item = cell
            rows.append(compare([cell], "=", [(profile, x) for x in efficient if x[agent] == item]))
        yield profile, (tuple(rows),)


class _OfMatrix(RandomAxiom):
    """An axiom that `check` knows as a property of one matrix."""

    def test(self, space: RandomSpace, rule: RandomRule, profile: Profile) -> bool:
        return FAIRNESS[self.name].test(standard(profile), rule(profile)) is None


class SdEfficient(_OfMatrix):
    """There is no cycle of objects in which each may go to someone who prefers the next."""

    name = "sd-efficient"
    implies = ("efficiency",)
    only_implies = True

    def passing(self, table: ChanceTable) -> Flags:
        return table.profiles.without_trade(table.counts > 0)

    def conditions(self, space: RandomSpace, profile: Profile) -> Conditions:
        # This much is linear: a chance above 0 is part of some efficient allocation.
        possible = {
            (profile, *pair) for x in efficient_allocations(profile) for pair in enumerate(x)
        }
        zeros = (compare([cell], "=") for cell in space.cells(profile) if cell not in possible)
        yield profile, (tuple(zeros),)
        wanting = {
            (a, b): [
                (profile, i, a)
                for i, ranking in enumerate(profile)
                if ranking.index(b) < ranking.index(a) and (profile, i, a) in possible
            ]
            for a, b in permutations(range(space.n), 2)
        }
        for length in range(2, space.n + 1):
            for cycle in permutations(range(space.n), length):
                steps = [wanting[step] for step in zip(cycle, (*cycle[1:], cycle[0]))]
                if cycle[0] == min(cycle) and all(steps):
                    yield profile, tuple((compare([], ">=", cells),) for cells in steps)


class EqualTreatment(_OfMatrix):
    name = "equal-treatment"
    implies = ("equal treatment",)
    only_implies = of_random_priority = True

    def passing(self, table: ChanceTable) -> Flags:
        unequal = np.diff(table.counts, axis=1).any(axis=2)
        fine: Flags = ~(unequal & (np.diff(table.profiles.rows) == 0)).any(axis=1)
        return fine

    def conditions(self, space: RandomSpace, profile: Profile) -> Conditions:
        equals = [(i, j) for i, j in combinations(range(space.n), 2) if profile[i] == profile[j]]
        cells = product(equals, range(space.n))
        rows = (compare([(profile, i, o)], "=", [(profile, j, o)]) for (i, j), o in cells)
        yield profile, (tuple(rows),)


class Anonymous(EqualTreatment):
    """If two agents exchange rankings, they exchange chances, and nothing else changes.

    Profiles are then listed in one order of the agents, so only equal treatment is left to ask.
    """

    name = "anonymous"
    anonymous = True

    def test(self, space: RandomSpace, rule: RandomRule, profile: Profile) -> bool:
        return EqualTreatment().test(space, rule, profile)


class EnvyFree(_OfMatrix):
    name = "envy-free"
    implies = ("equal treatment",)

    def passing(self, table: ChanceTable) -> Flags:
        rankings = table.profiles.ranking[table.profiles.rows]
        fine = np.ones(len(rankings), bool)
        for agent in range(table.profiles.n):
            tops = np.take_along_axis(table.counts, rankings[:, agent, None], axis=2).cumsum(axis=2)
            fine &= (tops <= tops[:, agent, None]).all(axis=(1, 2))
        return fine

    def conditions(self, space: RandomSpace, profile: Profile) -> Conditions:
        pairs = permutations(range(space.n), 2)
        rows = (
            row for i, j in pairs for row in _tops(profile[i], (profile, i), ">=", (profile, j))
        )
        yield profile, (tuple(rows),)


class StrategyProof(RandomAxiom):
    """An agent's chances stochastically dominate those that any lie would give her."""

    name = "strategy-proof"
    acceptable: tuple[str, ...] = ("first", "equal")
    implies: tuple[Implied, ...] = ("strategy-proofness",)
    only_implies = of_random_priority = True

    def _tempted(self, menus: Array, orders: Sequence[Order]) -> Flags:
        """Given her chances by each of her reports, whether some lie tempts her from each truth."""
        tempted = np.zeros(menus.shape[:2], bool)
        for truth, ranking in enumerate(orders):
            gains = (menus - menus[:, truth, None])[..., ranking].cumsum(axis=2)
            tempts = np.asarray((gains > 0).any(axis=2))
            if "incomparable" in self.acceptable:
                tempts &= (gains >= 0).all(axis=2)
            tempted[:, truth] = tempts.any(axis=1)
        return tempted

    def passing(self, table: ChanceTable) -> Flags:
        (profiles, places), fine = table.profiles.menus, np.ones(len(table.counts), bool)
        fine[profiles[self._tempted(table.counts[profiles, places], table.profiles.orders)]] = False
        return fine

    def test(self, space: RandomSpace, rule: RandomRule, profile: Profile) -> bool:
        honest = rule(profile)
        return all(
            dominance(honest[agent], rule(lie)[agent], profile[agent]) in self.acceptable
            for agent, lie in space.lies(profile)
        )

    def keeps(self, space: RandomSpace, rule: Amended) -> bool:
        """Compare all her reports, wherever an agent's chances have changed."""
        orders = space.domain.orders(space.n)
        menus = {
            rule.listed((*profile[:agent], *profile[agent + 1 :]))
            if rule.anonymous
            else (agent, profile): (agent, profile)
            for profile, chances in rule.changed.items()
            for agent, row in enumerate(rule.original(profile))
            if row != chances[agent]
        }
        for agent, profile in menus.values():
            rows = [rule((*profile[:agent], r, *profile[agent + 1 :]))[agent] for r in orders]
            whole = lcm(*(p.denominator for row in rows for p in row.values()))
            counts = [[int(row.get(o, 0) * whole) for o in range(space.n)] for row in rows]
            if self._tempted(
                np.array([counts], np.int64 if whole < 2**60 else object), orders
            ).any():
                return False
        return True

    def cases(self, ranking: Order, truth: tuple[Profile, int], lie: tuple[Profile, int]) -> Cases:
        yield _tops(ranking, truth, ">=", lie)

    def conditions(self, space: RandomSpace, profile: Profile) -> Conditions:
        for agent, lie in space.lies(profile):
            # Under anonymity, the first of several equals speaks for them all.
            if not space.anonymous or profile.index(profile[agent]) == agent:
                other, places = space.listed(lie)
                yield other, self.cases(profile[agent], (profile, agent), (other, places[agent]))


class WeaklyStrategyProof(StrategyProof):
    """No lie gives an agent other chances that stochastically dominate her own."""

    name = "weakly-strategy-proof"
    acceptable = ("first", "equal", "incomparable")
    implies = ()

    def cases(self, ranking: Order, truth: tuple[Profile, int], lie: tuple[Profile, int]) -> Cases:
        yield from super().cases(ranking, truth, lie)
        yield from ((loses_here,) for loses_here in _tops(ranking, truth, ">", lie))


RANDOM_AXIOMS: dict[str, RandomAxiom] = {
    axiom.name: axiom
    for axiom in (
        ExPostEfficient(),
        SdEfficient(),
        EqualTreatment(),
        Anonymous(),
        EnvyFree(),
        StrategyProof(),
        WeaklyStrategyProof(),
    )
}
