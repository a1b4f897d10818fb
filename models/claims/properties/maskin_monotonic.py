"""Maskin monotonicity: the outcome stays when no object rises above what an agent gets.

Agents change one at a time. That loses nothing, since a change by several is a chain of these.
"""

from collections.abc import Iterator
from dataclasses import replace

from crawlerlab.models.circuit import Circuit, Lit, transpose
from crawlerlab.models.claims.claim import Case
from crawlerlab.models.claims.properties.lies import LieProperty, liars
from crawlerlab.models.claims.variation import ALL_REPORTS, ONE_REPORT_AT_A_TIME
from crawlerlab.models.logic.symbolic import SymbolicOutcome, same_allocation, unknown_reports
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule


def _only_rises(c: Circuit, agent: int, a: SymbolicOutcome, b: SymbolicOutcome) -> Lit:
    old, new = a.instance.profile[agent], b.instance.profile[agent]
    overtaken = [
        c.pick((-was for was in before), now) for before, now in zip(transpose(old), transpose(new))
    ]
    return -c.pick(a.allocation[agent], overtaken)


class MaskinMonotonic(LieProperty):
    """The outcome stays if no object rises above what an agent gets (Maskin 1999).

    >>> from crawlerlab import check
    >>> [check("maskin-monotonic", r, n=3).verdict for r in ("ttc", "optimal")]
    ['holds', 'fails']
    """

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
        return c.and_(_only_rises(c, agent, a, b), -same_allocation(c, a.allocation, b.allocation))

    def counted(self) -> "MaskinMonotonic":
        return _AllAtOnce()


class _AllAtOnce(MaskinMonotonic):
    """For a count: a profile also fails if it takes several agents' changes to show it."""

    variation = ALL_REPORTS

    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem, everyone = a.instance, range(a.instance.n)
        b = rule.symbolic(c, replace(problem, profile=unknown_reports(c, problem)))
        rises = c.all(_only_rises(c, agent, a, b) for agent in everyone)
        yield Case(c.and_(rises, -same_allocation(c, a.allocation, b.allocation)), b.instance)
