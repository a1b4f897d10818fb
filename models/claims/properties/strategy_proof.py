"""Strategy-proofness: nobody gains by misreporting."""

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.forms import (
    Formula,
    NoReportThat,
)
from crawlerlab.models.claims.properties.lies import LieProperty, liars
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import SymbolicOutcome, better
from crawlerlab.models.problems.instance import Instance, Outcome
from crawlerlab.models.problems.violation import Violation


class StrategyProof(LieProperty):
    """No agent gets a better object by reporting a false ranking.

    >>> from crawlerlab import check
    >>> [check("strategy-proof", r, n=3).verdict for r in ("crawler", "optimal")]
    ['holds', 'fails']
    """

    name = "strategy-proof"
    summary = (
        "Nobody gets a better object by reporting a false ranking (or better chances, by lottery)."
    )
    forms = NoReportThat(gains=True), Formula()
    proof = proofs.STRATEGY_PROOF

    def watched(self, a: Instance, b: Instance) -> int:
        return next(i for i, truth in enumerate(a.rankings) if truth != b.rankings[i])

    def violated(self, a: Outcome, b: Outcome) -> bool:
        return any(a.instance.prefers(i, b.allocation[i], a.allocation[i]) for i in liars(a, b))

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        (agent,) = liars(a, b)
        problem, report = a.instance, b.instance.rankings[agent]
        honest, gained = a.allocation[agent], b.allocation[agent]
        text = (
            f"agent {problem.agents[agent]} gets {problem.name(honest)}; reporting "
            f"{problem.spell(report)} gets her {problem.name(gained)}, which she prefers"
        )
        return Violation(text, ((agent, honest), (agent, gained)), agent, report)

    def model_lie(self, c: Circuit, agent: int, a: SymbolicOutcome, b: SymbolicOutcome) -> Lit:
        return better(c, a.instance.profile[agent], b.allocation[agent], a.allocation[agent])
