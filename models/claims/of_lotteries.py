"""A property of lotteries as a claim about one of them."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from math import factorial
from typing import Self

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.claim import Case, ProfileClaim, Refutation, Rules
from crawlerlab.models.claims.properties.efficient import explain_trade
from crawlerlab.models.claims.traits import NAMES_MATTER, ONE_LOTTERY
from crawlerlab.models.domains import Domain
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.lotteries.axioms import EX_POST_EFFICIENT
from crawlerlab.models.lotteries.axioms.base import LotteryAxiom, OfOneMatrix
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY, Drawn, LotteryRule
from crawlerlab.models.lotteries.user import UserLottery
from crawlerlab.models.problems.instance import Allocation, Instance, Outcome
from crawlerlab.models.problems.trades import improving_trade
from crawlerlab.models.rules.base import AnyRule


class LotteryClaim(ProfileClaim):
    """A lottery rule has a property on every profile."""

    subject = ONE_LOTTERY
    lottery: LotteryRule = RANDOM_PRIORITY

    def about(self, named: Sequence[LotteryRule]) -> tuple[Self, tuple[AnyRule, ...]]:
        claim = copy(self)
        claim.lottery = lottery = named[0]
        claim.takes_ties = isinstance(lottery, Drawn | UserLottery)
        if isinstance(lottery, UserLottery):
            claim.functions = (lottery.function,)
        # Testing a user's lottery for anonymity would take longer than trying every profile.
        claim.symmetry = self.symmetry if lottery.anonymous else NAMES_MATTER
        return claim, lottery.rules

    def topic(self, rules: Rules) -> str:
        return self.lottery.name


class Stated(LotteryClaim):
    def __init__(self, axiom: LotteryAxiom) -> None:
        self.name, self.summary = axiom.name, axiom.summary
        self.phrase, self.negation = axiom.phrase, axiom.negation


class FairnessClaim(Stated):
    """A lottery's matrix of chances has a property, such as envy-freeness, at each profile."""

    def __init__(self, axiom: OfOneMatrix) -> None:
        super().__init__(axiom)
        self._axiom = axiom

    def scope(self, rules: Rules, domain: Domain) -> tuple[str, ...]:
        by_class = "chances are compared by class: objects that an agent ties count as one"
        return (by_class,) * domain.has_ties

    def copies(self, n: int) -> int:
        return n * factorial(n)

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        if not isinstance(self.lottery, Drawn):
            return super().cases(c, problem, rules)
        ways = self._axiom.model(c, problem, self.lottery.models(c, problem))
        return (Case(fails, problem) for fails in ways)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        violation = self._axiom.test(instance, self.lottery.chances(instance))
        return violation and Refutation(replace(instance, endowment=None), violation)


class ExPostClaim(Stated):
    """A lottery that draws an order or an endowment is judged by what it really draws."""

    def scope(self, rules: Rules, domain: Domain) -> tuple[str, ...]:
        if isinstance(self.lottery, Drawn):
            return (f"the allocation must be efficient for every {self.lottery.drawn} drawn",)
        return ("the matrix must be that of some lottery over efficient allocations",)

    def _inefficient(self, instance: Instance) -> Iterator[tuple[Allocation, str]]:
        """Inefficient allocations, each with why it cannot be avoided."""
        if isinstance(lottery := self.lottery, Drawn):
            for x, count in (counts := lottery.counts(instance)).items():
                if improving_trade(Outcome(instance, x)):
                    yield x, f"with {count} of the {counts.total()} {lottery.drawn}s it selects"
        elif found := EX_POST_EFFICIENT.test(instance, lottery.chances(instance)):
            yield tuple(o for _, o in found.marks), f"{found.text}; for example, the matrix allows"

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        for x, why in self._inefficient(instance):
            outcome = Outcome(replace(instance, endowment=None), x)
            trade = explain_trade(outcome, improving_trade(outcome), "they gain by trading")
            text = f"{why} {instance.spell_allocation(x)}, where {trade.text}"
            return Refutation(outcome.instance, trade._replace(text=text), (("one draw", outcome),))
        return None
