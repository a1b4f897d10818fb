"""Properties about what one agent can do by changing her report."""

from abc import abstractmethod
from collections.abc import Iterator

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.claim import Case
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.claims.variation import ONE_REPORT
from crawlerlab.models.logic.symbolic import SymbolicOutcome
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.rules.base import AnyRule

SAME_DOMAIN = "reports range over the same domain, on the same axis"


def liars(a: Outcome, b: Outcome) -> list[int]:
    """The agents whose reports differ."""
    pairs = zip(a.instance.rankings, b.instance.rankings)
    return [agent for agent, (truth, report) in enumerate(pairs) if truth != report]


class LieProperty(PairProperty):
    variant_label = "after the lie"
    variation = ONE_REPORT
    terms = (SAME_DOMAIN,)

    @abstractmethod
    def model_lie(self, c: Circuit, agent: int, a: SymbolicOutcome, b: SymbolicOutcome) -> Lit:
        """True when the agent's move from a to b violates the property, whoever owns what."""

    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem = a.instance
        report = problem.domain.unknown(c, problem.n, "the false report")
        for agent in range(problem.n):
            b = rule.symbolic(c, problem.with_report(agent, report))
            yield Case(self.model_lie(c, agent, a, b), b.instance)
