"""Pair efficiency: no two agents both gain by trading what they get."""

from itertools import combinations

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.properties.base import PointProperty
from crawlerlab.models.claims.properties.efficient import envy, explain_trade
from crawlerlab.models.logic.symbolic import SymbolicOutcome
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.violation import Violation


class PairEfficient(PointProperty):
    """No two agents both gain by trading what they get (Ekici 2024).

    >>> from crawlerlab import check
    >>> check("pair-efficient", "crawler", n=3).verdict
    'holds'
    """

    name = "pair-efficient"
    summary = "No two agents both gain by trading the objects that they get."
    negation = "is not pair efficient"
    phrase = "is pair efficient"

    def test(self, outcome: Outcome) -> Violation | None:
        instance, x = outcome
        for i, j in combinations(range(len(x)), 2):
            if instance.prefers(i, x[j], x[i]) and instance.prefers(j, x[i], x[j]):
                return explain_trade(outcome, ((i, x[j]), (j, x[i])), "they gain by trading")
        return None

    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        envies = envy(c, outcome)
        pairs = combinations(range(len(envies)), 2)
        return c.any(c.and_(envies[i][j], envies[j][i]) for i, j in pairs)
