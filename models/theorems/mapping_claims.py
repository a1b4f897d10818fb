"""Claims 2, 4 and 5 about the printed mapping g, and the claim that ours is a bijection."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from crawlerlab.models.appendix.bijection import endowment_for, order_for
from crawlerlab.models.appendix.envy import EnvyGraph
from crawlerlab.models.appendix.printed import READINGS, printed_order
from crawlerlab.models.claim import ProfileClaim, Refutation, Violation
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.instance import Allocation, Instance, Order, Outcome
from crawlerlab.models.lotteries import RANDOM_PRIORITY
from crawlerlab.models.properties.efficient import Efficient
from crawlerlab.models.rules import CRAWLER
from crawlerlab.models.rules.base import AnyRule

Table = Sequence[tuple[Outcome, Order]]
"""For each endowment: the rule's outcome, and the order that it is mapped to."""


def _spell(instance: Instance, order: Order) -> str:
    return ", ".join(instance.agents[agent] for agent in order)


def _unequal_allocations(table: Table) -> Iterator[Refutation]:
    for (instance, x), order in table:
        if (y := RANDOM_PRIORITY.outcome(instance, order)) != x:
            text = (
                f"the endowment is mapped to the order {_spell(instance, order)}, which gives "
                f"{instance.spell_allocation(y)} instead of {instance.spell_allocation(x)}"
            )
            yield Refutation(
                instance, Violation(text), (("from the endowment", Outcome(instance, x)),)
            )


def _collisions(table: Table) -> Iterator[Refutation]:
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

    @abstractmethod
    def order(self, outcome: Outcome) -> Order: ...

    @abstractmethod
    def flaws(self, table: Table) -> Iterator[Refutation]: ...

    def scope(self, rules: Sequence[AnyRule]) -> tuple[str, ...]:
        return ("every endowment is mapped",)

    def replay(
        self, rules: Sequence[AnyRule], instance: Instance, variant: Instance
    ) -> Refutation | None:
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


@dataclass
class PrintedClaim(MappingClaim):
    reading: str = "both"

    def order(self, outcome: Outcome) -> Order:
        return printed_order(EnvyGraph(outcome), READINGS[self.reading])

    def subject(self, rules: Sequence[AnyRule]) -> str:
        rule = "" if tuple(rules) == self.defaults else f" for {rules[0].name}"
        return f"g as printed{rule} (reading {self.reading})"


class Claim2(PrintedClaim):
    name = "claim-2"

    def statement(self, rules: Sequence[AnyRule]) -> str:
        return f"{self.subject(rules)} keeps the allocation"

    def flaws(self, table: Table) -> Iterator[Refutation]:
        return _unequal_allocations(table)


class Claim4(PrintedClaim):
    name = "claim-4"

    def statement(self, rules: Sequence[AnyRule]) -> str:
        return f"{self.subject(rules)} is one-to-one"

    def flaws(self, table: Table) -> Iterator[Refutation]:
        return _collisions(table)


class Claim5(PrintedClaim):
    name = "claim-5"

    def statement(self, rules: Sequence[AnyRule]) -> str:
        return f"{self.subject(rules)} is onto"

    def flaws(self, table: Table) -> Iterator[Refutation]:
        instance, reached = replace(table[0][0].instance, endowment=None), {f for _, f in table}
        for order in permutations(range(len(instance.agents))):
            if order not in reached:
                text = f"no endowment is mapped to the order {_spell(instance, order)}"
                yield Refutation(instance, Violation(text))


class IsBijection(MappingClaim):
    name = "bijection"
    defaults = ()

    def statement(self, rules: Sequence[AnyRule]) -> str:
        return "the repaired mapping is a bijection that keeps the crawler's allocation"

    def order(self, outcome: Outcome) -> Order:
        return order_for(outcome)

    def flaws(self, table: Table) -> Iterator[Refutation]:
        yield from _unequal_allocations(table)
        yield from _collisions(table)
        for outcome, order in table:
            if (back := endowment_for(outcome, order)) != outcome.instance.owns:
                text = f"the inverse leads back to {outcome.instance.spell_allocation(back)}"
                yield Refutation(outcome.instance, Violation(text))
