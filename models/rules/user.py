"""A user's Python function as a rule."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import listing
from crawlerlab.models.logic.circuit import Circuit, Matrix
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.axes import find_axis
from crawlerlab.models.problems.instance import Allocation, Instance, Order, blank
from crawlerlab.models.problems.preconditions import require_square
from crawlerlab.models.rules.base import Detail, Moves, Rule
from crawlerlab.models.rules.explored import Diagrams
from crawlerlab.models.tracing.explore import estimate_paths
from crawlerlab.models.tracing.oracle import Oracle
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.user.function import Supplied, UserFunction


class _Allocator(UserFunction[Allocation]):
    def interpret(self, returned: Any, oracle: Oracle) -> Allocation:
        agents, objects = oracle.instance.agents, oracle.instance.objects
        number = {name: k for k, name in enumerate(objects)}
        try:
            x = tuple(number[returned[agent]] for agent in agents if agent in returned)
            if isinstance(returned, Mapping) and len(set(x)) == len(returned) == len(agents):
                return x
        except (KeyError, TypeError, IndexError):
            pass
        flaw = _flaw(returned, agents, objects)
        raise self.code.refuse(
            f"returned {repr(returned)[:200]}, which is no allocation: {flaw}", oracle
        )

    def recast(self, answer: Allocation, roles: Order) -> Allocation:
        return tuple(answer[k] for k in roles)

    def spell(self, answer: Allocation, instance: Instance) -> str:
        return instance.spell_allocation(answer)


class UserRule(Rule[int]):
    """Made anew for each question, since the function's globals may change in between."""

    reads_axis = True
    stepwise = False

    def __init__(self, supplied: Supplied, anonymous: bool, domain: Domain | None) -> None:
        self.name, self.anonymous, self.domain = supplied.name, anonymous, domain
        self._function = _Allocator(supplied)
        self.functions = (self._function,)
        self.diagrams = Diagrams(self)

    @property
    def source(self) -> str:
        return str(self._function.code)

    @property
    def sways_with_axis(self) -> bool:
        return self._function.reads_objects

    def assuming(self, anonymous: bool) -> "UserRule":
        other = copy(self)
        other.anonymous = anonymous
        return other

    def prepare(self, instance: Instance) -> Instance:
        require_square(instance, self.name)
        if self.domain is not None:
            return self.domain.prepare(instance, self.name)
        return replace(instance, axis=instance.axis or find_axis(instance))

    def start(self, instance: Instance) -> int:
        return 0

    def step(self, oracle: Oracle, state: int) -> tuple[Moves, None]:
        return tuple(enumerate(self._function(oracle))), None

    def detail(self, instance: Instance, state: int, moves: Moves) -> Detail:
        return Detail(f"{self.name} returns ({instance.spell((o for _, o in moves), ', ')}).")

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        if self.anonymous:
            return self.diagrams.anonymous_model(c, problem)
        return self.diagrams.model(c, problem)

    def paths(self, n: int, domain: Domain) -> int:
        identity = tuple(range(n))
        orders = orders_along(domain, identity)
        return estimate_paths(blank(identity, identity), orders, self._function)


def _flaw(returned: object, agents: tuple[str, ...], objects: tuple[str, ...]) -> str:
    if not isinstance(returned, Mapping):
        return "a rule returns a dict from each agent to her object"
    if strangers := [repr(key) for key in returned if key not in agents]:
        return f"{listing(strangers)} is not among market.agents"
    if missing := [agent for agent in agents if agent not in returned]:
        return f"agent {listing(missing)} gets nothing"
    items = list(returned.values())
    if all(isinstance(item, Mapping) for item in items):
        return "a function that returns chances needs the decorator @random_rule"
    if strangers := [repr(item) for item in items if item not in objects]:
        return f"{listing(strangers)} is not among market.objects"
    return f"{next(item for item in items if items.count(item) > 1)} is given out twice"
