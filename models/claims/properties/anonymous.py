"""Anonymity: agents' names do not matter.

Only consecutive agents exchange names. Every renaming is a chain of such exchanges.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.claim import Case
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.claims.properties.swap_invariant import swappers
from crawlerlab.models.claims.traits import NOTHING_ASSUMED
from crawlerlab.models.claims.variation import EXCHANGE_OF_NAMES
from crawlerlab.models.logic.symbolic import SymbolicOutcome, same_allocation
from crawlerlab.models.problems.instance import Outcome, swapped
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule


class Anonymous(PairProperty):
    """Two agents who exchange their rankings and endowments exchange what they get.

    >>> from crawlerlab import check
    >>> [check("anonymous", r, n=2).verdict for r in ("crawler", "priority")]
    ['holds', 'fails']
    """

    name = "anonymous"
    summary = "What an agent gets depends on her ranking and endowment, and not on her name."
    variant_label = "after the exchange"
    symmetry = NOTHING_ASSUMED
    variation = EXCHANGE_OF_NAMES

    def violated(self, a: Outcome, b: Outcome) -> bool:
        return swapped(a.allocation, *swappers(a, b)) != b.allocation

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        problem, (i, j) = a.instance, swappers(a, b)
        text = (
            f"if agents {problem.agents[i]} and {problem.agents[j]} exchange both preferences and "
            f"endowments, the outcome should be "
            f"{problem.spell_allocation(swapped(a.allocation, i, j))}, but it is "
            f"{problem.spell_allocation(b.allocation)}"
        )
        return Violation(text, ((i, a.allocation[i]), (j, a.allocation[j])))

    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem, x = a
        for i, j in pairwise(range(problem.n)):
            variant = replace(problem.with_swap(i, j), profile=swapped(problem.profile, i, j))
            yield Case(-same_allocation(c, swapped(x, i, j), rule.model(c, variant)), variant)
