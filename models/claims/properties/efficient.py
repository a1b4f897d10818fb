"""Pareto efficiency: no trade makes someone better off and nobody worse off."""

from crawlerlab.models.circuit import FALSE, Circuit, Lit, Matrix
from crawlerlab.models.claims.forms import (
    Formula,
    NoOutcomeWith,
)
from crawlerlab.models.claims.properties.base import PointProperty
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import SymbolicOutcome, better, closure, gaining_cycle
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.trades import improving_trade
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import Moves


def explain_trade(outcome: Outcome, trade: Moves, ending: str) -> Violation:
    instance, x = outcome
    gains = "; ".join(
        f"agent {instance.agents[i]} gets {instance.name(x[i])} "
        f"{'and ties it with' if o in instance.level_with(i, x[i]) else 'but prefers'} "
        f"{instance.name(o)}"
        for i, o in trade
    )
    return Violation(f"{gains}: {ending}", (*trade, *((i, x[i]) for i, _ in trade)))


def envy(c: Circuit, outcome: SymbolicOutcome) -> Matrix:
    """Entry [i][j] says that agent i prefers j's object to her own."""
    problem, x = outcome
    return [
        [FALSE if i == j else better(c, prefers, other, x[i]) for j, other in enumerate(x)]
        for i, prefers in enumerate(problem.profile)
    ]


class Efficient(PointProperty):
    """No other allocation makes someone better off and nobody worse off.

    >>> from crawlerlab import check
    >>> def no_trade(market):
    ...     return market.endowment
    >>> [check("efficient", r, n=2).verdict for r in ("crawler", no_trade)]
    ['holds', 'fails']
    """

    name = "efficient"
    aliases = ("pareto-efficient", "pareto-optimal")
    summary = "No trade makes some agent better off and none worse off (Pareto efficiency)."
    by_classes = True
    forms = NoOutcomeWith("a trade"), Formula()
    proof = proofs.EFFICIENT

    def test(self, outcome: Outcome) -> Violation | None:
        trade = improving_trade(outcome)
        if not trade:
            return None
        ending = "they gain by trading" if len(trade) > 1 else "nobody has it"
        if len(trade) > 1 and outcome.instance.has_ties:
            ending = "these moves help one and hurt nobody"
        return explain_trade(outcome, trade, ending)

    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        problem, x = outcome
        if problem.domain.has_ties:
            accepts = [[-better(c, p, own, o) for o in x] for p, own in zip(problem.profile, x)]
            return gaining_cycle(c, envy(c, outcome), accepts)
        reaches = closure(c, envy(c, outcome))
        return c.any(reaches[i][i] for i in range(len(reaches)))
