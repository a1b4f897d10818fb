"""The core: no group does better by trading its own endowments.

`core` is the strict core of Roth and Postlewaite (1977), where one member must gain and none may
lose. In the `weak-core`, every member must gain.
"""

from collections import deque

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.properties.base import PointProperty
from crawlerlab.models.logic.symbolic import SymbolicOutcome, better, gaining_cycle
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.problems.violation import Violation


class Core(PointProperty):
    """No group can share out what it owns so that one member gains and none loses.

    >>> from crawlerlab import check
    >>> [check("core", r, n=3).verdict for r in ("ttc", "crawler")]
    ['holds', 'fails']
    """

    name = "core"
    summary = "No group can trade its own endowments so that one member gains and none loses."
    phrase = "selects from the core"
    negation = "does not always select from the core"
    by_classes = True
    all_gain = False
    terms = ("a group blocks if one member gains and none loses",)

    def _cycle(self, outcome: Outcome, first: int) -> list[int] | None:
        """Agents who each take the next one's endowment, such that the first one gains."""
        instance, x = outcome
        paths, seen = deque([[first]]), set()
        while paths:
            path = paths.popleft()
            agent = path[-1]
            for owner, item in enumerate(instance.owns):
                may_tie = agent != first and not self.all_gain
                content = may_tie and not instance.prefers(agent, x[agent], item)
                if owner not in seen and (content or instance.prefers(agent, item, x[agent])):
                    if owner == first:
                        return path
                    seen.add(owner)
                    paths.append([*path, owner])
        return None

    def test(self, outcome: Outcome) -> Violation | None:
        instance, x = outcome
        cycle = next(filter(None, (self._cycle(outcome, i) for i in range(len(x)))), None)
        if cycle is None:
            return None
        trade = [(i, instance.owns[j]) for i, j in zip(cycle, [*cycle[1:], cycle[0]])]
        results = "; ".join(
            f"agent {instance.agents[i]} gets {instance.name(item)} "
            + ("as before" if item == x[i] else f"instead of {instance.name(x[i])}")
            for i, item in trade
        )
        group = ", ".join(instance.agents[i] for i in sorted(cycle))
        text = f"the group {{{group}}} does better with its own endowments: {results}"
        return Violation(text, (*trade, *((i, x[i]) for i in cycle)))

    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        problem, x = outcome
        agents = list(zip(problem.profile, x))
        gains = [[better(c, p, item, got) for item in problem.endowment] for p, got in agents]
        accepts = [[-better(c, p, got, item) for item in problem.endowment] for p, got in agents]
        return gaining_cycle(c, gains, gains if self.all_gain else accepts)


class WeakCore(Core):
    """No group can share out what it owns so that every member gains.

    >>> from crawlerlab import check
    >>> [check("weak-core", r, n=2).verdict for r in ("ttc", "priority")]
    ['holds', 'fails']
    """

    name = "weak-core"
    summary = "No group can trade its own endowments so that every member gains."
    phrase = "selects from the weak core"
    negation = "does not always select from the weak core"
    all_gain = True
    terms = ("a group blocks if every member gains",)
