"""A property of lotteries as a claim about one of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import factorial

from crawlerlab.models.claims.claim import Case, ProfileClaim, Refutation
from crawlerlab.models.claims.subject import (
    ONE_LOTTERY,
)
from crawlerlab.models.logic.circuit import Circuit
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.lotteries.fairness import Fairness
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY, Drawn, LotteryRule
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.rules.base import AnyRule


class FairnessClaim(ProfileClaim):
    """A lottery rule has a property on every profile."""

    subject = ONE_LOTTERY

    def __init__(self, fairness: Fairness, lottery: LotteryRule = RANDOM_PRIORITY) -> None:
        self.name, self.summary = fairness.name, fairness.summary
        self.fairness, self.lottery = fairness, lottery

    def about(self, named: Sequence[LotteryRule]) -> tuple["FairnessClaim", tuple[AnyRule, ...]]:
        return FairnessClaim(self.fairness, named[0]), named[0].rules

    def denial(self, rules: Sequence[AnyRule]) -> str:
        return f"{self.lottery.name} {self.fairness.negation}"

    def statement(self, rules: Sequence[AnyRule]) -> str:
        return f"{self.lottery.name} {self.fairness.phrase}"

    def copies(self, n: int) -> int:
        return n * factorial(n)

    def cases(self, c: Circuit, problem: Symbolic, rules: Sequence[AnyRule]) -> Iterator[Case]:
        if not isinstance(self.lottery, Drawn):
            return super().cases(c, problem, rules)
        ways = self.fairness.model(c, problem, self.lottery.models(c, problem))
        return (Case(fails, problem) for fails in ways)

    def replay(
        self, rules: Sequence[AnyRule], instance: Instance, variant: Instance
    ) -> Refutation | None:
        violation = self.fairness.test(instance, self.lottery.chances(instance))
        return violation and Refutation(replace(instance, endowment=None), violation)
