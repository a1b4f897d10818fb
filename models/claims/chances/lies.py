"""Strategy-proofness of a lottery, by stochastic dominance (Bogomolnaia and Moulin 2001)."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache

from crawlerlab.models.claims.claim import Judge, Refutation, Rules, Unconfirmed
from crawlerlab.models.claims.of_lotteries import LotteryClaim, Stated
from crawlerlab.models.claims.properties.lies import SAME_DOMAIN
from crawlerlab.models.claims.variation import ONE_REPORT
from crawlerlab.models.domains import Domain
from crawlerlab.models.lotteries.axioms.comparisons import StrategyProof
from crawlerlab.models.problems.instance import Instance, Order, standard

Profile = tuple[Order, ...]


class _Rows:
    """Each agent's chances at each profile, computed once. Equal rows get one number."""

    def __init__(self, claim: LotteryClaim, renaming: bool) -> None:
        self._lottery, self._renaming = claim.lottery, renaming
        self.rows: list[dict[int, Fraction]] = []
        self._number, self._matrix = cache(self._add), lru_cache(maxsize=2**20)(self._compute)

    def _add(self, row: frozenset[tuple[int, Fraction]]) -> int:
        self.rows.append(dict(row))
        return len(self.rows) - 1

    def _compute(self, profile: Profile) -> list[int]:
        chances = self._lottery.chances(standard(profile))
        return [self._number(frozenset(row.items())) for row in chances]

    def number(self, profile: Profile, agent: int) -> int:
        if not self._renaming:
            return self._matrix(profile)[agent]
        in_order = tuple(sorted(profile))
        return self._matrix(in_order)[in_order.index(profile[agent])]


class LieClaim(Stated):
    variation = ONE_REPORT

    def __init__(self, axiom: StrategyProof) -> None:
        super().__init__(axiom)
        self._axiom, self.terms = axiom, (SAME_DOMAIN, axiom.term)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        (agent,) = (i for i, r in enumerate(instance.rankings) if r != variant.rankings[i])
        rows = (self.lottery.chances(each)[agent] for each in (instance, variant))
        sums = [self._axiom.sums(row, instance.rankings[agent]) for row in rows]
        if self._axiom.accepts(*sums):
            return None
        violation = self._axiom.explain(instance, agent, variant.rankings[agent], *sums)
        return Refutation(replace(instance, endowment=None), violation)

    def judge(self, rules: Rules, domain: Domain, renaming: bool) -> Judge:
        table = _Rows(self, renaming)

        @lru_cache(maxsize=2**20)
        def tempts(truth: Order, honest: int, lying: int) -> bool:
            sums = (self._axiom.sums(table.rows[k], truth) for k in (honest, lying))
            return not self._axiom.accepts(*sums)

        def refute(instance: Instance) -> Refutation | None:
            profile = instance.rankings
            for agent, truth in enumerate(profile):
                honest = table.number(profile, agent)
                for report in domain.orders(len(truth)):
                    lie = (*profile[:agent], report, *profile[agent + 1 :])
                    if tempts(truth, honest, table.number(lie, agent)):
                        return self._confirmed(rules, instance, replace(instance, rankings=lie))
            return None

        return refute

    def _confirmed(self, rules: Rules, instance: Instance, lie: Instance) -> Refutation:
        if found := lie != instance and self.replay(rules, instance, lie):
            return found
        raise Unconfirmed(instance)
