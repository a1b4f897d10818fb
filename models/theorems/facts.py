"""Facts 1 and 2: each states one property of both crawlers."""

from collections.abc import Iterator, Sequence

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claim import Case, Claim, Refutation
from crawlerlab.models.instance import Instance
from crawlerlab.models.properties.base import Property
from crawlerlab.models.rules import CRAWLER, DESCENDING
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.symbolic import Symbolic


class Fact(Claim):
    defaults = (CRAWLER, DESCENDING)
    any_number_of_rules = True

    def __init__(self, name: str, fact: Property) -> None:
        self.name, self.fact, self.variation = name, fact, fact.variation

    def statement(self, rules: Sequence[AnyRule]) -> str:
        if tuple(rules) == self.defaults:
            return f"each crawler {self.fact.phrase}"
        return " and ".join(self.fact.statement([rule]) for rule in rules)

    def copies(self, n: int) -> int:
        return 2 * self.fact.copies(n)

    def cases(self, c: Circuit, problem: Symbolic, rules: Sequence[AnyRule]) -> Iterator[Case]:
        for rule in rules:
            yield from self.fact.cases(c, problem, [rule])

    def replay(
        self, rules: Sequence[AnyRule], instance: Instance, variant: Instance
    ) -> Refutation | None:
        return next(filter(None, (self.fact.replay([r], instance, variant) for r in rules)), None)
