"""Maskin monotonicity: the outcome stays when no object rises above what an agent gets.

Agents change one at a time. That loses nothing, since a change by several is a chain of these.
"""

from crawlerlab.models.claims.properties.lies import LieProperty, liars
from crawlerlab.models.claims.variation import ONE_REPORT_AT_A_TIME
from crawlerlab.models.logic.circuit import Circuit, Lit
from crawlerlab.models.logic.symbolic import SymbolicOutcome, same_allocation
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.violation import Violation


class MaskinMonotonic(LieProperty):
    name = "maskin-monotonic"
    summary = "The outcome stays the same if each agent's object only rises in her ranking."
    negation = "is not Maskin monotonic"
    phrase = "is Maskin monotonic"
    variant_label = "after the change"
    variation = ONE_REPORT_AT_A_TIME

    def violated(self, a: Outcome, b: Outcome) -> bool:
        x = a.allocation
        return x != b.allocation and all(
            a.instance.prefers(i, other, x[i])
            for i in liars(a, b)
            for other in x
            if b.instance.prefers(i, other, x[i])
        )

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        (agent,) = liars(a, b)
        problem, report, x = a.instance, b.instance.rankings[agent], a.allocation
        text = (
            f"agent {problem.agents[agent]} gets {problem.name(x[agent])}; in "
            f"{problem.spell(report)} nothing new is above it, yet with that preference the "
            f"outcome is {problem.spell_allocation(b.allocation)}, "
            f"not {problem.spell_allocation(x)}"
        )
        return Violation(text, ((agent, x[agent]),), agent, report)

    def model_lie(self, c: Circuit, agent: int, a: SymbolicOutcome, b: SymbolicOutcome) -> Lit:
        old, new = a.instance.profile[agent], b.instance.profile[agent]
        overtaken = [c.pick(was, (-now for now in stays)) for was, stays in zip(old, new)]
        changes = -same_allocation(c, a.allocation, b.allocation)
        return c.and_(-c.pick(a.allocation[agent], overtaken), changes)
