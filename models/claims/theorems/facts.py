"""Facts 1 and 2 each state one property of both crawlers. Fact 2 is due to Tamura (2021)."""

from collections.abc import Iterator

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.claim import Case, Claim, Refutation, Rules
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.claims.traits import BOTH_CRAWLERS
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.instance import Instance


class Fact(Claim):
    subject = BOTH_CRAWLERS._replace(number=None)
    takes_ties = True
    fact: Property

    def statement(self, rules: Rules) -> str:
        if tuple(rules) == self.subject.defaults:
            return f"each crawler {self.fact.phrase}"
        return " and ".join(self.fact.statement([rule]) for rule in rules)

    def denial(self, rules: Rules) -> str:
        return " or ".join(self.fact.denial([rule]) for rule in rules)

    def copies(self, n: int) -> int:
        return 2 * self.fact.copies(n)

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        for rule in rules:
            yield from self.fact.cases(c, problem, [rule])

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        return next(filter(None, (self.fact.replay([r], instance, variant) for r in rules)), None)


class Fact1(Fact):
    name = "fact-1"
    summary = "Under both crawlers, an agent who owns her favourite object keeps it."
    fact = PROPERTIES["keeps-peak"]
    proof = fact.proof


class Fact2(Fact):
    name = "fact-2"
    summary = "Under both crawlers, a swap that neighbours both want changes nothing (Tamura 2021)."
    fact = PROPERTIES["swap-invariant"]
    proof = fact.proof
    variation = fact.variation
