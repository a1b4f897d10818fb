"""No two agents both gain by swapping their endowments before the rule is applied."""

from collections.abc import Iterator
from itertools import combinations
from math import comb

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.claim import Case
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.claims.properties.swap_invariant import swappers
from crawlerlab.models.claims.variation import ANY_SWAP
from crawlerlab.models.logic.symbolic import SymbolicOutcome, better
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule


class EndowmentSwapProof(PairProperty):
    """No two agents both gain by swapping what they own before the rule is applied.

    >>> from crawlerlab import check
    >>> check("endowment-swap-proof", "ttc", n=3).verdict
    'holds'
    """

    name = "endowment-swap-proof"
    summary = "No two agents both gain by swapping their endowments first."
    phrase = "lets no two agents both gain by swapping endowments"
    variant_label = "after the swap"
    variation = ANY_SWAP

    def copies(self, n: int) -> int:
        return comb(n, 2) + 1

    def violated(self, a: Outcome, b: Outcome) -> bool:
        return all(a.instance.prefers(i, b.allocation[i], a.allocation[i]) for i in swappers(a, b))

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        problem, pair, x, y = a.instance, swappers(a, b), a.allocation, b.allocation
        gains = " and ".join(
            f"agent {problem.agents[i]} gets {problem.name(y[i])} instead of {problem.name(x[i])}"
            for i in pair
        )
        names = " and ".join(problem.agents[i] for i in pair)
        marks = tuple((i, item) for i in pair for item in (x[i], y[i]))
        return Violation(f"agents {names} both gain by swapping endowments first: {gains}", marks)

    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem, x = a
        for pair in combinations(range(problem.n), 2):
            variant, y = rule.symbolic(c, problem.with_swap(*pair))
            yield Case(c.all(better(c, problem.profile[i], y[i], x[i]) for i in pair), variant)
