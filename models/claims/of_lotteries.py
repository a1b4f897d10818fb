"""A property of lotteries as a claim about one of them."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from math import factorial
from typing import Self

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.claim import Case, ProfileClaim, Refutation, Rules
from crawlerlab.models.claims.subject import ONE_LOTTERY
from crawlerlab.models.claims.symmetry import NAMES_MATTER
from crawlerlab.models.domains import Domain
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.lotteries.fairness import Fairness
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY, Drawn, LotteryRule
from crawlerlab.models.lotteries.user import UserLottery
from crawlerlab.models.problems.instance import Instance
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


class FairnessClaim(LotteryClaim):
    """A lottery's matrix of chances has a property, such as envy-freeness, at each profile."""

    def __init__(self, fairness: Fairness) -> None:
        self.name, self.summary, self.fairness = fairness.name, fairness.summary, fairness
        self.phrase, self.negation = fairness.phrase, fairness.negation

    def scope(self, rules: Rules, domain: Domain) -> tuple[str, ...]:
        by_class = "chances are compared by class: objects that an agent ties count as one"
        return (by_class,) * domain.has_ties

    def copies(self, n: int) -> int:
        return n * factorial(n)

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        if not isinstance(self.lottery, Drawn):
            return super().cases(c, problem, rules)
        ways = self.fairness.model(c, problem, self.lottery.models(c, problem))
        return (Case(fails, problem) for fails in ways)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        violation = self.fairness.test(instance, self.lottery.chances(instance))
        return violation and Refutation(replace(instance, endowment=None), violation)
