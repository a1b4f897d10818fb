"""Group strategy-proofness: no group can lie so that one member gains and none loses."""

from collections.abc import Iterator
from dataclasses import replace

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.claim import Case
from crawlerlab.models.claims.forms import (
    Formula,
    NoReportThat,
)
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.claims.properties.lies import SAME_DOMAIN, liars
from crawlerlab.models.claims.variation import ALL_REPORTS
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import (
    SymbolicOutcome,
    better,
    same_preference,
    unknown_reports,
)
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule


def gainers(a: Outcome, b: Outcome) -> list[int]:
    """The agents who truly prefer their object in b to the one in a."""
    pairs = enumerate(zip(a.allocation, b.allocation))
    return [i for i, (before, after) in pairs if a.instance.prefers(i, after, before)]


class GroupStrategyProof(PairProperty):
    """No group can lie so that one member gains and none loses (Pápai 2000).

    >>> from crawlerlab import check
    >>> [check("group-strategy-proof", r, n=3).verdict for r in ("crawler", "optimal")]
    ['holds', 'fails']
    """

    name = "group-strategy-proof"
    summary = "No group can lie so that one of its members gains and none loses."
    negation = "is not group strategy-proof"
    phrase = "is group strategy-proof"
    variant_label = "after the lies"
    variation = ALL_REPORTS
    forms = NoReportThat(gains=True, bosses=True), Formula()
    proof = proofs.GROUP_STRATEGY_PROOF
    terms = (SAME_DOMAIN, "a group deviates if one member gains and none loses")

    def copies(self, n: int) -> int:
        return 2

    def violated(self, a: Outcome, b: Outcome) -> bool:
        # The member who gains need not lie herself.
        loses = (a.instance.prefers(i, a.allocation[i], b.allocation[i]) for i in liars(a, b))
        return not any(loses) and bool(gainers(a, b))

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        problem, x, y = a.instance, a.allocation, b.allocation
        lying, gaining = liars(a, b), gainers(a, b)
        lies = " and ".join(
            f"agent {problem.agents[i]} reports {problem.spell(b.instance.rankings[i])}"
            for i in lying
        )
        gains = " and ".join(
            f"agent {problem.agents[i]} gets {problem.name(y[i])} instead of {problem.name(x[i])}"
            for i in gaining
        )
        marks = tuple((i, item) for i in (*lying, *gaining) for item in (x[i], y[i]))
        text = f"if {lies}, no liar loses, and {gains}, which is better"
        return Violation(text, marks, lying[0], b.instance.rankings[lying[0]])

    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem, x = a
        reports = unknown_reports(c, problem)
        variant, y = rule.symbolic(c, replace(problem, profile=reports))
        no_liar_loses = c.all(
            c.or_(-better(c, truth, x[i], y[i]), same_preference(c, truth, reports[i]))
            for i, truth in enumerate(problem.profile)
        )
        gains = c.any(better(c, truth, y[i], x[i]) for i, truth in enumerate(problem.profile))
        yield Case(c.and_(no_liar_loses, gains), variant)
