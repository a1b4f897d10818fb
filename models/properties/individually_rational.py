"""Individual rationality: nobody ends up with less than her endowment."""

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claim import Violation
from crawlerlab.models.instance import Outcome
from crawlerlab.models.properties.base import PointProperty
from crawlerlab.models.symbolic import SymbolicOutcome, better


class IndividuallyRational(PointProperty):
    name = "individually-rational"
    phrase = "is individually rational"

    def test(self, outcome: Outcome) -> Violation | None:
        instance, x = outcome
        for agent, (own, got) in enumerate(zip(instance.owns, x)):
            if instance.prefers(agent, own, got):
                text = (
                    f"agent {instance.agents[agent]} owns {instance.name(own)} but gets "
                    f"{instance.name(got)}, which she likes less"
                )
                return Violation(text, ((agent, own), (agent, got)), agent)
        return None

    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        problem, x = outcome
        return c.any(better(c, *agent) for agent in zip(problem.profile, problem.endowment, x))
