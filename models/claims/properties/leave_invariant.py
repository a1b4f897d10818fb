"""Leave: an agent who owns her peak keeps it, and the others get what they would without her."""

from collections.abc import Iterator

from crawlerlab.models.circuit import Circuit, Lit, Matrix
from crawlerlab.models.claims.properties.smaller_markets import OfSmallerMarkets, leavers
from crawlerlab.models.logic.symbolic import SymbolicOutcome, same_object
from crawlerlab.models.problems.changes import Change, groups, withdrawal
from crawlerlab.models.problems.instance import Allocation, Outcome
from crawlerlab.models.problems.violation import Violation


class LeaveInvariant(OfSmallerMarkets):
    """An owner of her peak keeps it, and the others get what they would without her.

    >>> from crawlerlab import check
    >>> [check("leave-invariant", r, n=2).verdict for r in ("crawler", "priority")]
    ['holds', 'fails']
    """

    name = "leave-invariant"
    summary = (
        "An agent who owns her peak keeps it, and the others get what they would get without her."
    )
    phrase = "is invariant to the leaving of an owner of her peak"
    negation = "is not invariant to the leaving of an owner of her peak"
    terms = ("in the second problem, one agent has left with what she owns",)

    def changes(self, endowment: Allocation) -> Iterator[Change]:
        n = len(endowment)
        return (withdrawal(endowment, group) for group in groups(n, min(1, n - 1)))

    def accepts(self, a: Outcome, change: Change, y: Allocation) -> bool:
        (agent,), (problem, x) = change.agents, a
        own = problem.owns[agent]
        return problem.at_least(agent, own) != (own,) or x == (*y[:agent], own, *y[agent + 1 :])

    def model_change(
        self, c: Circuit, a: SymbolicOutcome, endowment: Allocation, change: Change, y: Matrix
    ) -> Lit:
        (agent,), (problem, x) = change.agents, a
        own = endowment[agent]
        peak = c.all(p for item, p in enumerate(problem.profile[agent][own]) if item != own)
        others = (same_object(c, x[i], y[i]) for i in range(problem.n) if i != agent)
        return c.and_(peak, -c.all(others))

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        (agent,), (problem, x) = leavers(a, b), a
        own = problem.owns[agent]
        text = (
            f"{problem.who(agent)} owns her peak, {problem.name(own)}; the outcome is "
            f"{problem.spell_allocation(x)}, but without her and that object the others get "
            f"{b.instance.spell_allocation(b.allocation)}"
        )
        return Violation(text, ((agent, own),), agent)
