"""A user's yes-or-no function of a market, as a direct test and as a formula."""

from functools import lru_cache

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.domains import Domain
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.models.tracing.diagram import END, YES, Diagram
from crawlerlab.models.tracing.explore import Probe, explore
from crawlerlab.models.tracing.oracle import Oracle
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.user.function import Extra, Supplied, UserFunction


class Predicate(UserFunction[bool]):
    def __init__(self, supplied: Supplied) -> None:
        super().__init__(supplied)
        self._diagram = lru_cache(maxsize=1024)(self._explore)

    def interpret(self, returned: object, oracle: Oracle) -> bool:
        if not isinstance(returned, bool):
            raise self.code.refuse(f"returned {repr(returned)[:200]}, not True or False", oracle)
        return returned

    def recast(self, answer: bool, roles: Order) -> bool:
        return answer

    def spell(self, answer: bool, instance: Instance) -> str:
        return str(answer)

    def _explore(self, instance: Instance, domain: Domain, allocation: Extra) -> Diagram:
        def run(probe: Probe) -> int:
            return YES if self(probe, allocation) else END

        diagram, orders = Diagram(), orders_along(domain, instance.line)
        diagram.root = explore(diagram, instance, orders, run, str(self.code))
        return diagram

    def model(
        self, c: Circuit, problem: Symbolic, instance: Instance, allocation: Extra = None
    ) -> Lit:
        """True on the profiles where the answer is yes, at this instance's endowment."""
        diagram = self._diagram(instance, problem.domain, allocation)
        return diagram.reached(c, problem.profile)[YES]
