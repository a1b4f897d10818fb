"""The property in Fact 1: an agent who owns her favourite object keeps it."""

from collections.abc import Iterator, Sequence

from crawlerlab.models.circuit import TRUE, Circuit, Lit
from crawlerlab.models.claims.properties.base import PointProperty
from crawlerlab.models.domains import Preference
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import SymbolicOutcome, favourite
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.violation import Violation


class KeepsPeak(PointProperty):
    """An agent who owns her favourite object keeps it. This is Fact 1 of the paper.

    >>> from crawlerlab import check
    >>> [check("keeps-peak", r, n=2).verdict for r in ("crawler", "priority")]
    ['holds', 'fails']
    """

    name = "keeps-peak"
    summary = "An agent who owns her favourite object keeps it."
    negation = "does not always let an owner of her peak keep it"
    phrase = "lets an owner of her peak keep it"
    by_classes = True
    proof = proofs.FACT_1

    def test(self, outcome: Outcome) -> Violation | None:
        instance, x = outcome
        for agent, (own, got) in enumerate(zip(instance.owns, x)):
            if not instance.above(agent, own) and instance.prefers(agent, own, got):
                text = (
                    f"agent {instance.agents[agent]} owns her favourite, {instance.name(own)}, "
                    f"but gets {instance.name(got)}"
                )
                return Violation(text, ((agent, own), (agent, got)), agent)
        return None

    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        problem, x = outcome

        def losses(prefers: Preference, owns: Sequence[Lit], gets: Sequence[Lit]) -> Iterator[Lit]:
            peaks = favourite(c, prefers, [TRUE] * problem.n)
            keeps = [c.pick(peaks, gets)] * problem.n if problem.domain.has_ties else gets
            return (c.and_(peak, own, -kept) for peak, own, kept in zip(peaks, owns, keeps))

        return c.any(
            loss for agent in zip(problem.profile, problem.endowment, x) for loss in losses(*agent)
        )
