"""Theorem 3 and Lemma 1: a rule from random endowments against random priority.

Both sides are run in full, once for each endowment and once for each order, and an unknown
allocation is counted on each side. So whole lotteries are compared, not only their marginals.
With ties, allocations that are equally good for everyone count as one.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import factorial
from operator import getitem

from crawlerlab.models.circuit import Circuit, Lit, Matrix
from crawlerlab.models.claims.claim import Case, Claim, Refutation, Rules
from crawlerlab.models.claims.forms import (
    AsManyEndowmentsAsOrders,
    Formula,
)
from crawlerlab.models.claims.traits import BY_ALLOCATION
from crawlerlab.models.domains import Domain
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import Symbolic, equally_good
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY, Drawn, FromRandomEndowments
from crawlerlab.models.problems.instance import Allocation, Instance
from crawlerlab.models.problems.violation import Violation


class Theorem3(Claim):
    name = "theorem-3"
    summary = "The crawler from a random endowment is the same lottery as random priority."
    forms = AsManyEndowmentsAsOrders(), Formula()
    proof = proofs.THEOREM_3
    ranges_over = "profiles"
    symmetry = BY_ALLOCATION
    takes_ties = by_classes = True
    phrase = "from random endowments = random priority"
    negation = "from random endowments is not random priority"
    terms = ("every endowment and every priority order is counted; whole lotteries are compared",)

    def scope(self, rules: Rules, domain: Domain) -> tuple[str, ...]:
        alike = "allocations that are equally good for everyone count as one"
        return (*self.terms, *[alike] * domain.has_ties)

    def copies(self, n: int) -> int:
        return factorial(n)

    def differ(self, c: Circuit, endowments: list[Lit], orders: list[Lit]) -> Lit:
        return c.any(map(c.differ, c.count(endowments), c.count(orders)))

    def agree(self, endowments: int, orders: int) -> bool:
        return endowments == orders

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        # The claim has no endowment of its own, so that matrix stands for the allocation counted.
        # Where it is the identity, each agent is named after the object that she gets.
        def selects(x: Matrix) -> Lit:
            if problem.domain.has_ties:
                agents = zip(problem.profile, problem.endowment, x)
                return c.all(equally_good(c, *agent) for agent in agents)
            return c.all(map(c.pick, problem.endowment, x))

        endowments = [selects(x) for x in FromRandomEndowments(rules[0]).models(c, problem)]
        orders = [selects(x) for x in RANDOM_PRIORITY.models(c, problem)]
        yield Case(self.differ(c, endowments, orders), problem)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        shown: dict[tuple[int, ...], Allocation] = {}

        def counts(lottery: Drawn) -> Counter[Allocation]:
            """Allocations that are equally good for everyone count as one."""
            every = lottery.counts(instance).elements()
            return Counter(
                shown.setdefault(tuple(map(getitem, instance.ranks, x)), x) for x in every
            )

        endowments, orders = counts(FromRandomEndowments(rules[0])), counts(RANDOM_PRIORITY)
        alike = " or an allocation that is as good for everyone" * instance.has_ties
        for x in sorted(endowments | orders):
            if not self.agree(endowments[x], orders[x]):
                text = (
                    f"{rules[0].name} selects {instance.spell_allocation(x)}{alike} from "
                    f"{endowments[x]} of the {orders.total()} endowments, but priority selects it "
                    f"under {orders[x]} of the {orders.total()} orders"
                )
                violation = Violation(text, tuple(enumerate(x)))
                return Refutation(replace(instance, endowment=None), violation)
        return None


class Lemma1(Theorem3):
    name = "lemma-1"
    summary = (
        "The crawler from some endowment and priority in some order reach the same allocations."
    )
    forms = AsManyEndowmentsAsOrders(exactly=False), Formula()
    proof = proofs.LEMMA_1
    phrase = "and priority reach the same allocations"
    negation = "and priority do not reach the same allocations"
    terms = ("every endowment and every priority order is counted",)

    def differ(self, c: Circuit, endowments: list[Lit], orders: list[Lit]) -> Lit:
        return c.differ(c.any(endowments), c.any(orders))

    def agree(self, endowments: int, orders: int) -> bool:
        return bool(endowments) == bool(orders)
