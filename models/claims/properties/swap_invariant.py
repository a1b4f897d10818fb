"""The property in Fact 2 (Tamura 2021): a swap that two neighbours both want changes nothing."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from crawlerlab.models.circuit import Circuit, matrix_of
from crawlerlab.models.claims.claim import Case
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.claims.variation import NEIGHBOURS_SWAP
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import SymbolicOutcome, same_allocation
from crawlerlab.models.problems.instance import Outcome, swapped
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule


def swappers(a: Outcome, b: Outcome) -> list[int]:
    """The agents whose endowments differ."""
    return [i for i, (x, y) in enumerate(zip(a.instance.owns, b.instance.owns)) if x != y]


class SwapInvariant(PairProperty):
    """A swap that two neighbours both want changes nothing. This is Fact 2 of the paper.

    >>> from crawlerlab import check
    >>> [check("swap-invariant", r, n=3).verdict for r in ("crawler", "ttc")]
    ['holds', 'fails']
    """

    name = "swap-invariant"
    summary = "If two neighbours each prefer the other's object, swapping first changes nothing."
    negation = "is not invariant to neighbours' swaps"
    phrase = "is invariant to neighbours' swaps"
    variant_label = "after the swap"
    variation = NEIGHBOURS_SWAP
    proof = proofs.FACT_2

    def violated(self, a: Outcome, b: Outcome) -> bool:
        before, after = a.instance.owns, b.instance.owns
        wanted = all(a.instance.prefers(i, after[i], before[i]) for i in swappers(a, b))
        return wanted and a.allocation != b.allocation

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        problem = a.instance
        i, j = swappers(a, b)
        text = (
            f"neighbours {problem.agents[i]} and {problem.agents[j]} each prefer the other's "
            f"endowment; if they swap first, the outcome is "
            f"{problem.spell_allocation(b.allocation)} instead of "
            f"{problem.spell_allocation(a.allocation)}"
        )
        return Violation(text, tuple((k, problem.owns[m]) for k in (i, j) for m in (i, j)))

    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem = a.instance
        for left, right in pairwise(range(problem.n)):
            wanted = c.all(
                c.any(
                    c.and_(e[own], p[other][own])
                    for e, p in zip(problem.endowment, problem.profile)
                )
                for own, other in ((left, right), (right, left))
            )
            swap = matrix_of(swapped(tuple(range(problem.n)), left, right))
            b = rule.symbolic(c, replace(problem, endowment=c.product(problem.endowment, swap)))
            yield Case(c.and_(wanted, -same_allocation(c, a.allocation, b.allocation)), b.instance)
