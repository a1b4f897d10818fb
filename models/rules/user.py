"""A user's Python function as a rule."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from crawlerlab.models.axes import find_axis
from crawlerlab.models.circuit import Circuit, Matrix
from crawlerlab.models.domains import SINGLE_DIPPED, SINGLE_PEAKED, Domain
from crawlerlab.models.errors import listing
from crawlerlab.models.instance import Allocation, Instance
from crawlerlab.models.knowledge import orders_along
from crawlerlab.models.market import KnownOracle, Oracle
from crawlerlab.models.paths import Unrepeatable, estimate_paths
from crawlerlab.models.requirements import require_square, with_axis, with_dipped_axis
from crawlerlab.models.rules.base import Detail, Moves, Rule
from crawlerlab.models.rules.explored import Diagrams, blank
from crawlerlab.models.symbolic import Symbolic
from crawlerlab.models.user_code import UserCode
from crawlerlab.models.user_market import Market


class UserRule(Rule[int]):
    """Made anew for each question, since the function's globals may change in between."""

    reads_axis = True
    stepwise = False

    def __init__(
        self, function: Callable[[Market], Any], name: str, anonymous: bool, domain: Domain | None
    ) -> None:
        self.function, self.name, self.anonymous, self.domain = function, name, anonymous, domain
        self.declared = anonymous
        self._code = UserCode.of(function, name)
        self._diagrams = Diagrams(self)

    @property
    def source(self) -> str:
        return str(self._code)

    def undeclared(self) -> "UserRule":
        return UserRule(self.function, self.name, False, self.domain)

    def prepare(self, instance: Instance) -> Instance:
        require_square(instance, self.name)
        if self.domain is SINGLE_PEAKED:
            return with_axis(instance, self.name)
        if self.domain is SINGLE_DIPPED:
            return with_dipped_axis(instance, self.name)
        return replace(instance, axis=instance.axis or find_axis(instance))

    def start(self, instance: Instance) -> int:
        return 0

    def step(self, oracle: Oracle, state: int) -> tuple[Moves, None]:
        x = self._decide(oracle)
        # A function that draws lots without asking anything would otherwise go unnoticed.
        example = oracle.example()
        if self._decide(KnownOracle(example)) != x:
            raise Unrepeatable(self.source, example)
        return tuple(enumerate(x)), None

    def detail(self, instance: Instance, state: int, moves: Moves) -> Detail:
        return Detail(f"{self.name} returns ({instance.spell((o for _, o in moves), ', ')}).")

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        if self.anonymous:
            return self._diagrams.anonymous_model(c, problem)
        return self._diagrams.model(c, problem)

    def paths(self, n: int, domain: Domain) -> int:
        identity = tuple(range(n))
        orders = orders_along(domain, identity)
        return estimate_paths(blank(identity, identity), orders, self._decide)

    def _decide(self, oracle: Oracle) -> Allocation:
        market = Market(oracle)
        returned = self._code.call(lambda: self.function(market), oracle)
        agents, objects = oracle.instance.agents, oracle.instance.objects
        number = {name: k for k, name in enumerate(objects)}
        try:
            x = tuple(number[returned[agent]] for agent in agents if agent in returned)
            if isinstance(returned, Mapping) and len(set(x)) == len(returned) == len(agents):
                return x
        except (KeyError, TypeError, IndexError):
            pass
        flaw = _flaw(returned, agents, objects)
        raise self._code.refuse(
            f"returned {repr(returned)[:200]}, which is no allocation: {flaw}", oracle
        )


def _flaw(returned: object, agents: tuple[str, ...], objects: tuple[str, ...]) -> str:
    if not isinstance(returned, Mapping):
        return "a rule returns a dict from each agent to her object"
    if strangers := [repr(key) for key in returned if key not in agents]:
        return f"{listing(strangers)} is not among market.agents"
    if missing := [agent for agent in agents if agent not in returned]:
        return f"agent {listing(missing)} gets nothing"
    items = list(returned.values())
    if strangers := [repr(item) for item in items if item not in objects]:
        return f"{listing(strangers)} is not among market.objects"
    return f"{next(item for item in items if items.count(item) > 1)} is given out twice"
