"""Rules whose constraint model is derived from their direct form."""

from contextlib import nullcontext
from functools import cache, cached_property
from typing import Any

from crawlerlab.models import limits
from crawlerlab.models.circuit import FALSE, Circuit, Matrix, matrix_of, transpose
from crawlerlab.models.domains import Domain
from crawlerlab.models.logic.symbolic import Symbolic, possibilities
from crawlerlab.models.problems.instance import Allocation, Order, blank
from crawlerlab.models.rules.base import AnyRule, Rule, Run, State
from crawlerlab.models.tracing.diagram import END, Diagram, Give, no_collection
from crawlerlab.models.tracing.explore import Probe, estimate_paths, explore
from crawlerlab.models.tracing.ranking_sets import orders_along


def rule_diagram(rule: AnyRule, domain: Domain, endowment: Allocation, axis: Order) -> Diagram:
    """Every run of a rule. Runs that reach the same state between two steps merge there."""
    rule = rule.algorithm(Run(domain.has_ties))
    follow = rule.functions[0].follow if rule.functions else None
    if follow and (joined := follow(domain, endowment, axis)):
        return joined
    diagram, instance, orders = Diagram(), blank(endowment, axis), orders_along(domain, axis)

    @cache
    def from_state(state: Any) -> int:
        def step(probe: Probe) -> int:
            moves, following = rule.step(probe, state)
            return diagram.add(Give(moves, END if following is None else from_state(following)))

        return explore(diagram, instance, orders, step, rule.source)

    # A user's code may leave cycles behind.
    with nullcontext() if rule.functions else no_collection():
        diagram.root = from_state(rule.start(instance))
    from_state.cache_clear()
    return diagram


class Diagrams:
    """The diagrams of one rule, kept while they fit in memory."""

    def __init__(self, rule: AnyRule) -> None:
        self._rule = rule
        self._kept: dict[tuple[Domain, Allocation, Order], Diagram] = {}
        self._nodes = 0

    def get(self, domain: Domain, endowment: Allocation, axis: Order) -> Diagram:
        key = domain, endowment, axis
        if key not in self._kept:
            if self._nodes > limits.NODES // 3:
                self._kept, self._nodes = {}, 0
            self._kept[key] = rule_diagram(self._rule, *key)
            self._nodes += len(self._kept[key].nodes)
        return self._kept[key]

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        """Follow the rule for each endowment and each axis that the problem leaves open."""
        x: Matrix = [[FALSE] * problem.n] * problem.n
        for endowment, owned in possibilities(c, problem.endowment):
            for axis, aligned in possibilities(c, problem.axis):
                diagram = self.get(problem.domain, endowment, axis)
                x = [
                    [c.or_(old, c.and_(owned, aligned, new)) for old, new in zip(*rows)]
                    for rows in zip(x, diagram.allocation(c, problem.profile))
                ]
        return x

    def anonymous_model(self, c: Circuit, problem: Symbolic) -> Matrix:
        """Follow the rule for one endowment only, with each agent renamed after her object."""
        everyone = range(problem.n)
        profile = [
            [
                [c.pick(owner, (p[a][b] for p in problem.profile)) for b in everyone]
                for a in everyone
            ]
            for owner in transpose(problem.endowment)
        ]
        renamed = Symbolic(problem.domain, profile, matrix_of(everyone), problem.axis)
        return c.product(problem.endowment, self.model(c, renamed))


class TracedRule(Rule[State]):
    """A rule whose model is made from its decision diagram."""

    @cached_property
    def diagrams(self) -> Diagrams:
        return Diagrams(self)

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        return self.diagrams.model(c, problem)

    def paths(self, n: int, domain: Domain) -> int:
        identity, run = tuple(range(n)), self.algorithm(Run(domain.has_ties)).run
        return estimate_paths(blank(identity, identity), orders_along(domain, identity), run)
