"""Ex-post efficiency: the lottery draws only Pareto-efficient allocations."""

from dataclasses import replace
from itertools import permutations

from crawlerlab.models.claims.claim import Refutation, Rules
from crawlerlab.models.claims.of_lotteries import LotteryClaim
from crawlerlab.models.claims.properties.efficient import explain_trade
from crawlerlab.models.domains import Domain
from crawlerlab.models.lotteries.mixtures import largest_share
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY, Drawn, divided, marginals
from crawlerlab.models.problems.instance import Allocation, Instance, Outcome
from crawlerlab.models.problems.trades import improving_trade


class ExPostEfficient(LotteryClaim):
    name = "ex-post-efficient"
    summary = "The lottery draws only allocations that are Pareto efficient."
    phrase, negation = "is ex-post efficient", "is not ex-post efficient"

    def scope(self, rules: Rules, domain: Domain) -> tuple[str, ...]:
        if isinstance(self.lottery, Drawn):
            return (f"the allocation must be efficient for every {self.lottery.drawn} drawn",)
        return ("the matrix must be that of some lottery over efficient allocations",)

    def _drawn(self, instance: Instance) -> tuple[Allocation, str] | None:
        """An inefficient allocation, and why it cannot be avoided."""

        def wasteful(x: Allocation) -> bool:
            return bool(improving_trade(Outcome(instance, x)))

        if isinstance(self.lottery, Drawn):
            counts = self.lottery.counts(instance)
            x = next(filter(wasteful, counts), None)
            if x is None:
                return None
            return x, f"with {counts[x]} of the {counts.total()} {self.lottery.drawn}s it selects"
        chances = self.lottery.chances(instance)
        # A lottery that is close to random priority mostly has this one as its witness.
        drawn = RANDOM_PRIORITY.counts(instance)
        n = len(chances)
        if chances == divided(marginals(drawn, n), drawn.total()) and not any(map(wasteful, drawn)):
            return None
        every = permutations(range(len(chances)))
        possible = [x for x in every if all(item in row for item, row in zip(x, chances))]
        # Every matrix is a mixture of the allocations that it allows (Birkhoff).
        if not (bad := list(filter(wasteful, possible))):
            return None
        share = largest_share(chances, [x for x in possible if x not in bad])
        if share == 1:
            return None
        return bad[0], (
            f"every lottery with this matrix is inefficient with chance at least {1 - share}; "
            "for example, the matrix allows"
        )

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        if not (found := self._drawn(instance)):
            return None
        outcome = Outcome(replace(instance, endowment=None), found[0])
        trade = explain_trade(outcome, improving_trade(outcome), "they gain by trading")
        text = f"{found[1]} {instance.spell_allocation(found[0])}, where {trade.text}"
        return Refutation(outcome.instance, trade._replace(text=text), (("one draw", outcome),))
