"""Non-bossiness: nobody changes the others' objects without changing her own."""

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.forms import (
    Formula,
    NoReportThat,
)
from crawlerlab.models.claims.properties.lies import LieProperty, liars
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import SymbolicOutcome, same_allocation, same_object
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.violation import Violation


class NonBossy(LieProperty):
    """No agent can change the others' objects without changing her own.

    >>> from crawlerlab import check
    >>> check("non-bossy", "crawler", n=3).verdict
    'holds'
    """

    name = "non-bossy"
    summary = "Nobody can change the others' objects without changing her own."
    negation = "is bossy"
    forms = NoReportThat(bosses=True), Formula()
    proof = proofs.NON_BOSSY

    def violated(self, a: Outcome, b: Outcome) -> bool:
        x, y = a.allocation, b.allocation
        return x != y and all(x[i] == y[i] for i in liars(a, b))

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        (agent,) = liars(a, b)
        problem, report = a.instance, b.instance.rankings[agent]
        x, y = a.allocation, b.allocation
        other = next(i for i in range(len(x)) if x[i] != y[i])
        text = (
            f"agent {problem.agents[agent]} still gets {problem.name(x[agent])} when she reports "
            f"{problem.spell(report)}, but agent {problem.agents[other]} then gets "
            f"{problem.name(y[other])} instead of {problem.name(x[other])}"
        )
        marks = ((agent, x[agent]), (other, x[other]), (other, y[other]))
        return Violation(text, marks, agent, report)

    def model_lie(self, c: Circuit, agent: int, a: SymbolicOutcome, b: SymbolicOutcome) -> Lit:
        x, y = a.allocation, b.allocation
        return c.and_(same_object(c, x[agent], y[agent]), -same_allocation(c, x, y))
