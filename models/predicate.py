"""A user's yes-or-no function of a market, as a direct test and as a formula."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.diagram import END, YES, Diagram
from crawlerlab.models.domains import Domain
from crawlerlab.models.instance import Allocation, Instance
from crawlerlab.models.knowledge import orders_along
from crawlerlab.models.market import KnownOracle, Oracle
from crawlerlab.models.paths import Probe, Unrepeatable, estimate_paths, explore
from crawlerlab.models.symbolic import Symbolic
from crawlerlab.models.user_code import UserCode
from crawlerlab.models.user_market import Market


class Predicate:
    def __init__(self, function: Callable[..., Any], name: str) -> None:
        self._function, self._code = function, UserCode.of(function, name)
        self._diagram = lru_cache(maxsize=1024)(self._explore)

    def test(self, oracle: Oracle, allocation: Allocation | None = None) -> bool:
        """Call the function on the market, and on the allocation if there is one."""
        instance = oracle.instance
        arguments: list[object] = [Market(oracle)]
        if allocation is not None:
            arguments.append(dict(zip(instance.agents, map(instance.name, allocation))))
        answer = self._code.call(lambda: self._function(*arguments), oracle)
        if not isinstance(answer, bool):
            raise self._code.refuse(f"returned {repr(answer)[:200]}, not True or False", oracle)
        return answer

    def paths(self, instance: Instance, domain: Domain, allocation: Allocation | None) -> int:
        orders = orders_along(domain, instance.line)
        return estimate_paths(instance, orders, lambda probe: self.test(probe, allocation))

    def _explore(
        self,
        instance: Instance,
        domain: Domain,
        allocation: Allocation | None,
        pulse: Callable[[], None],
    ) -> Diagram:
        def run(probe: Probe) -> int:
            pulse()
            answer, example = self.test(probe, allocation), probe.example()
            if self.test(KnownOracle(example), allocation) != answer:
                raise Unrepeatable(str(self._code), example)
            return YES if answer else END

        diagram, orders = Diagram(), orders_along(domain, instance.line)
        diagram.root = explore(diagram, instance, orders, run, str(self._code))
        return diagram

    def model(
        self,
        c: Circuit,
        problem: Symbolic,
        instance: Instance,
        allocation: Allocation | None = None,
    ) -> Lit:
        """True on the profiles where the answer is yes, at this instance's endowment."""
        diagram = self._diagram(instance, problem.domain, allocation, c.pulse)
        return diagram.reached(c, problem.profile)[YES]
