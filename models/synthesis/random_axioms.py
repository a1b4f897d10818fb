"""The built-in axioms about chances, applied to all the profiles of a random rule."""

from collections.abc import Sequence
from functools import reduce
from math import lcm
from operator import and_, or_

import numpy as np

from crawlerlab.models.lotteries import axioms
from crawlerlab.models.lotteries.axioms.base import OfOneMatrix
from crawlerlab.models.lotteries.axioms.comparisons import BetweenAgents, Comparing, StrategyProof
from crawlerlab.models.problems.instance import Order, standard
from crawlerlab.models.synthesis.amended import Amended
from crawlerlab.models.synthesis.chance_tables import Array, ChanceTable
from crawlerlab.models.synthesis.grid import Flags
from crawlerlab.models.synthesis.random_space import (
    Conditions,
    Profile,
    RandomAxiom,
    RandomRule,
    RandomSpace,
)


def _accepted(axiom: Comparing, own: Array, other: Array) -> Flags:
    """Compare many pairs of rows. Their last axis has the objects, best first."""
    places = tuple(range(own.shape[-1]))
    sums = (axiom.sums({k: rows[..., k] for k in places}, places) for rows in (own, other))
    return np.asarray(reduce(or_, (reduce(and_, case) for case in axiom.cases(*sums))), bool)


class _OfMatrices(RandomAxiom):
    def __init__(self, axiom: OfOneMatrix) -> None:
        super().__init__(axiom)
        self._axiom = axiom

    def passing(self, table: ChanceTable) -> Flags:
        axiom, rows = self._axiom, table.profiles.rows
        if not isinstance(axiom, BetweenAgents):
            draws = axiom is axioms.EX_POST_EFFICIENT and table.efficient_draws
            return table.profiles.without_trade(table.counts > 0) | draws
        fine = np.ones(len(rows), bool)
        for agent, ranking in enumerate(table.profiles.ranking[rows.T]):
            chances = np.take_along_axis(table.counts, ranking[:, None], axis=2)
            exempt = axiom.only_equals & (rows != rows[:, agent, None])
            fine &= (_accepted(axiom, chances[:, agent, None], chances) | exempt).all(axis=1)
        return fine

    def test(self, space: RandomSpace, rule: RandomRule, profile: Profile) -> bool:
        return self._axiom.test(standard(profile), rule(profile)) is None

    def conditions(self, space: RandomSpace, profile: Profile) -> Conditions:
        return ((profile, cases) for cases in self._axiom.conditions(profile))


class Anonymous(_OfMatrices):
    """If two agents exchange rankings, they exchange chances, and nothing else changes.

    Profiles are then listed in one order of the agents, so only equal treatment is left to ask.
    """

    anonymous = True

    def __init__(self) -> None:
        super().__init__(axioms.EQUAL_TREATMENT)
        self.name = "anonymous"


class _OfLies(RandomAxiom):
    def __init__(self, axiom: StrategyProof) -> None:
        super().__init__(axiom)
        self._axiom = axiom

    def _tempted(self, menus: Array, orders: Sequence[Order]) -> Flags:
        """Given her chances by each of her reports, whether some lie tempts her from each truth."""
        tempted = np.zeros(menus.shape[:2], bool)
        for truth, ranking in enumerate(orders):
            chances = menus[..., ranking]
            tempted[:, truth] = ~_accepted(self._axiom, chances[:, truth, None], chances).all(1)
        return tempted

    def passing(self, table: ChanceTable) -> Flags:
        (profiles, places), fine = table.profiles.menus, np.ones(len(table.counts), bool)
        fine[profiles[self._tempted(table.counts[profiles, places], table.profiles.orders)]] = False
        return fine

    def test(self, space: RandomSpace, rule: RandomRule, profile: Profile) -> bool:
        axiom = self._axiom
        honest = list(map(axiom.sums, rule(profile), profile))
        return all(
            axiom.accepts(honest[agent], axiom.sums(rule(lie)[agent], profile[agent]))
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

    def conditions(self, space: RandomSpace, profile: Profile) -> Conditions:
        for agent, lie in space.lies(profile):
            # Under anonymity, the first of several equals speaks for them all.
            if not space.anonymous or profile.index(profile[agent]) == agent:
                other, places = space.listed(lie)
                whose = (profile, agent), (other, places[agent])
                yield other, self._axiom.rows(profile[agent], *whose)


RANDOM_AXIOMS: dict[str, RandomAxiom] = {
    axiom.name: axiom
    for axiom in (
        *map(_OfMatrices, (axioms.EX_POST_EFFICIENT, axioms.SD_EFFICIENT, axioms.EQUAL_TREATMENT)),
        Anonymous(),
        _OfMatrices(axioms.ENVY_FREE),
        *map(_OfLies, (axioms.STRATEGY_PROOF, axioms.WEAKLY_STRATEGY_PROOF)),
    )
}
