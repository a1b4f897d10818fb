"""Individual rationality: nobody ends up with less than her endowment."""

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.forms import (
    Formula,
    NoOutcomeWith,
)
from crawlerlab.models.claims.properties.base import PointProperty
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import SymbolicOutcome, better
from crawlerlab.models.problems.instance import Instance, Outcome
from crawlerlab.models.problems.violation import Violation


def is_loss(instance: Instance, agent: int, own: int, got: int) -> bool:
    """Whether a tenant likes `got` less than `own`, which is her last choice if unlisted."""
    return got != own and got not in instance.at_least(agent, own)


class IndividuallyRational(PointProperty):
    """Each agent likes what she gets at least as much as what she owns.

    >>> from crawlerlab import check
    >>> [check("individually-rational", r, n=2).verdict for r in ("crawler", "priority")]
    ['holds', 'fails']
    """

    name = "individually-rational"
    summary = "Nobody gets an object that she likes less than her endowment."
    negation = "is not individually rational"
    by_classes = True
    forms = NoOutcomeWith("a loss"), Formula()
    proof = proofs.INDIVIDUALLY_RATIONAL
    phrase = "is individually rational"

    def test(self, outcome: Outcome) -> Violation | None:
        instance, x = outcome
        for agent, (own, got) in enumerate(zip(instance.owns, x)):
            if is_loss(instance, agent, own, got):
                text = (
                    f"agent {instance.agents[agent]} owns {instance.name(own)} but gets "
                    f"{instance.name(got)}, which she likes less"
                )
                return Violation(text, ((agent, own), (agent, got)), agent)
        return None

    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        problem, x = outcome
        return c.any(better(c, *agent) for agent in zip(problem.profile, problem.endowment, x))
