"""Claims 2, 4 and 5 about the printed mapping g, and the claim that ours is a bijection."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from typing import ClassVar

from crawlerlab.models.appendix.envy import EnvyGraph
from crawlerlab.models.appendix.mappings import MAPPINGS
from crawlerlab.models.appendix.printed import READINGS, printed_order
from crawlerlab.models.claims.claim import ProfileClaim, Refutation, Rules
from crawlerlab.models.claims.properties.efficient import Efficient
from crawlerlab.models.claims.traits import NO_RULE
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.problems.instance import Allocation, Instance, Order, Outcome
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules import CRAWLER

Pairings = Sequence[tuple[Outcome, Order]]
"""For each endowment: the rule's outcome, and the order that it is mapped to."""


def _spell(instance: Instance, order: Order) -> str:
    return ", ".join(instance.agents[agent] for agent in order)


def _unequal_allocations(table: Pairings) -> Iterator[Refutation]:
    for (instance, x), order in table:
        if (y := RANDOM_PRIORITY.outcome(instance, order)) != x:
            text = (
                f"the endowment is mapped to the order {_spell(instance, order)}, which gives "
                f"{instance.spell_allocation(y)} instead of {instance.spell_allocation(x)}"
            )
            yield Refutation(
                instance, Violation(text), (("from the endowment", Outcome(instance, x)),)
            )


def _collisions(table: Pairings) -> Iterator[Refutation]:
    first: dict[Order, Outcome] = {}
    for b, order in table:
        if (a := first.setdefault(order, b)) is not b:
            one, other = (a.instance.spell_allocation(o.instance.owns) for o in (a, b))
            image = _spell(a.instance, order)
            text = f"the endowments {one} and {other} are both mapped to the order {image}"
            marks = tuple(
                (i, o)
                for i, pair in enumerate(zip(a.instance.owns, b.instance.owns))
                if pair[0] != pair[1]
                for o in pair
            )
            yield Refutation(
                a.instance, Violation(text, marks), ((f"from {one}", a), (f"from {other}", b))
            )


class MappingClaim(ProfileClaim):
    domain = SINGLE_PEAKED
    terms = ("the mapping is applied to every endowment",)

    @abstractmethod
    def order(self, outcome: Outcome) -> Order: ...

    @abstractmethod
    def flaws(self, table: Pairings) -> Iterator[Refutation]: ...

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        rule, endowments = next(iter(rules), CRAWLER), permutations(range(len(instance.agents)))
        outcomes = [rule.outcome(instance.endowed(endowment)) for endowment in endowments]
        distinct: dict[Allocation, Outcome] = {outcome.allocation: outcome for outcome in outcomes}
        for outcome in distinct.values():
            if violation := Efficient().test(outcome):
                text = f"no order gives an inefficient allocation, and here {violation.text}"
                return Refutation(
                    outcome.instance, violation._replace(text=text), ((rule.name, outcome),)
                )
        return next(self.flaws([(outcome, self.order(outcome)) for outcome in outcomes]), None)


class PrintedClaim(MappingClaim):
    options: ClassVar = {"reading": READINGS}
    reading = "both"

    def order(self, outcome: Outcome) -> Order:
        return printed_order(EnvyGraph(outcome), READINGS[self.reading])

    def topic(self, rules: Rules) -> str:
        rule = "" if tuple(rules) == self.subject.defaults else f" for {rules[0].name}"
        return f"g as printed{rule} (reading {self.reading})"


class Claim2(PrintedClaim):
    name = "claim-2"
    summary = "The paper's mapping g turns an endowment into an order with the same allocation."
    phrase = "keeps the allocation"
    negation = "does not keep the allocation"

    def flaws(self, table: Pairings) -> Iterator[Refutation]:
        return _unequal_allocations(table)


class Claim4(PrintedClaim):
    name = "claim-4"
    summary = "The paper's mapping g never gives two endowments the same order."
    phrase = "is one-to-one"
    negation = "is not one-to-one"

    def flaws(self, table: Pairings) -> Iterator[Refutation]:
        return _collisions(table)


class Claim5(PrintedClaim):
    name = "claim-5"
    summary = "The paper's mapping g reaches every order."
    phrase = "is onto"
    negation = "is not onto"

    def flaws(self, table: Pairings) -> Iterator[Refutation]:
        instance, reached = replace(table[0][0].instance, endowment=None), {f for _, f in table}
        for order in permutations(range(len(instance.agents))):
            if order not in reached:
                text = f"no endowment is mapped to the order {_spell(instance, order)}"
                yield Refutation(instance, Violation(text))


class IsBijection(MappingClaim):
    name = "bijection"
    summary = "Our mapping from endowments to orders is a bijection that keeps the allocation."
    subject = NO_RULE
    options: ClassVar = {"mapping": MAPPINGS}
    mapping = "envy"

    def statement(self, rules: Rules) -> str:
        return f"{MAPPINGS[self.mapping].title} is a bijection that keeps the crawler's allocation"

    def order(self, outcome: Outcome) -> Order:
        return MAPPINGS[self.mapping].order_for(outcome)

    def flaws(self, table: Pairings) -> Iterator[Refutation]:
        yield from _unequal_allocations(table)
        yield from _collisions(table)
        for outcome, order in table:
            back = MAPPINGS[self.mapping].endowment_for(outcome, order)
            if back != outcome.instance.owns:
                text = f"the inverse leads back to {outcome.instance.spell_allocation(back)}"
                yield Refutation(outcome.instance, Violation(text))
