"""A user's Python function as a rule."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import lru_cache
from typing import Any

from crawlerlab.models.circuit import Circuit, Matrix
from crawlerlab.models.domains import Domain, without_ties
from crawlerlab.models.errors import InputError, listing
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.axes import find_axis
from crawlerlab.models.problems.instance import (
    NOTHING,
    Allocation,
    Instance,
    Order,
    overfull,
)
from crawlerlab.models.problems.preconditions import require_square, require_strict
from crawlerlab.models.rules.base import AnyRule, Detail, Moves, Run
from crawlerlab.models.rules.explored import Diagrams, TracedRule
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle
from crawlerlab.models.tracing.ranking_sets import Orders
from crawlerlab.models.user.function import Supplied, UserFunction
from crawlerlab.models.user.market import Market, behind


class _Allocator(UserFunction[Allocation]):
    def interpret(self, returned: Any, oracle: Oracle) -> Allocation:
        instance = oracle.instance
        number: dict[object, int] = {name: k for k, name in enumerate(instance.objects)}
        if not instance.square:
            number[None] = NOTHING
        try:
            x = tuple(number[returned[agent]] for agent in instance.agents if agent in returned)
            n = len(instance.agents)
            whole = isinstance(returned, Mapping) and len(x) == len(returned) == n
            if whole and (len(set(x)) == len(x) if instance.square else not overfull(instance, x)):
                return x
        except (KeyError, TypeError, IndexError):
            pass
        flaw = _flaw(returned, instance)
        raise self.code.refuse(
            f"returned {repr(returned)[:200]}, which is no allocation: {flaw}", oracle
        )

    def recast(self, answer: Allocation, roles: Order) -> Allocation:
        return tuple(answer[k] for k in roles)

    def spell(self, answer: Allocation, instance: Instance) -> str:
        return instance.spell_allocation(answer)


class UserRule(TracedRule[int]):
    """Each call of `check` or `solve` makes a new one, since the function's globals may change."""

    reads_axis = True
    reads_priorities = True
    stepwise = False

    def __init__(self, supplied: Supplied, anonymous: bool, domain: Domain | None) -> None:
        self.name, self.anonymous, self.domain = supplied.name, anonymous, domain
        self._function = _Allocator(supplied)
        self.functions = (self._function,)
        self.diagrams = Diagrams(self)  # Made now, so that the copies of `assuming` share it.
        self.takes_ties = domain is None or domain.has_ties

    @property
    def source(self) -> str:
        return str(self._function.code)

    @property
    def depends_on_axis(self) -> bool:
        return self._function.reads_objects

    def assuming(self, anonymous: bool) -> "UserRule":
        other = copy(self)
        other.anonymous = anonymous
        return other

    def prepare(self, instance: Instance) -> Instance:
        if self.domain is not None:
            if not self.takes_ties:
                require_strict(instance, f"{self.name}, whose domain is {self.domain.name},")
            require_square(instance, self.name)
            return self.domain.prepare(instance, self.name)
        if not instance.complete:
            return instance.with_own_objects()
        return replace(instance, axis=instance.axis or find_axis(instance.ties_broken()))

    def start(self, instance: Instance) -> int:
        return 0

    def step(self, oracle: Oracle, state: int) -> tuple[Moves, None]:
        return tuple(enumerate(self._function(oracle))), None

    def detail(self, instance: Instance, state: int, moves: Moves) -> Detail:
        return Detail(f"{self.name} returns ({instance.spell((o for _, o in moves), ', ')}).")

    def details(self, instance: Instance, steps: Sequence[Moves]) -> Iterator[Detail]:
        """The user's function is not run again."""
        yield self.detail(instance, 0, steps[0])

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        if self.anonymous:
            return self.diagrams.anonymous_model(c, problem)
        return self.diagrams.model(c, problem)


def _flaw(returned: object, instance: Instance) -> str:
    agents, objects = instance.agents, instance.objects
    if not isinstance(returned, Mapping):
        return "a rule returns a dict from each agent to her object"
    if strangers := [repr(key) for key in returned if key not in agents]:
        return f"{listing(strangers)} is not among market.agents"
    if missing := [agent for agent in agents if agent not in returned]:
        hint = "" if instance.square else "; say so with None"
        return f"agent {listing(missing)} gets nothing{hint}"
    if all(isinstance(item, Mapping) for item in returned.values()):
        return "a function that returns chances needs the decorator @random_rule"
    items = [item for item in returned.values() if item is not None or instance.square]
    if strangers := [repr(item) for item in items if item not in objects]:
        return f"{listing(strangers)} is not among market.objects"
    item = overfull(instance, tuple(map(objects.index, items)))[0]
    if instance.places[item] == 1:
        return f"{objects[item]} is given out twice"
    return f"{objects[item]} has {instance.places[item]} places, and is given to more agents"


@lru_cache(maxsize=64)
def _takes_all(orders: Orders, domain: Domain | None, takes_ties: bool) -> bool:
    strict, n = without_ties(orders.domain), len(orders.beats)
    within = domain is None or without_ties(domain).covers(strict, n)
    return within and takes_ties >= orders.has_ties


def run_on(rule: AnyRule, market: Market) -> dict[str, Any]:
    """A built-in rule's allocation in a user's market. It asks its questions of that market."""
    oracle = (inquiry := behind(market)).oracle
    inquiry.endowment_read |= rule.reads_endowment
    inquiry.objects_read |= rule.reads_axis
    inquiry.require_aware()
    # Where the rule refuses some problems, the function may catch that, so no example will do.
    if oracle.orders and not _takes_all(oracle.orders, rule.domain, rule.takes_ties):
        oracle = KnownOracle(inquiry.revealed())
    given = inquiry.example()
    if given.has_ties and not rule.takes_ties:
        raise InputError(f"{rule.name} is not defined for ties")
    try:
        prepared = rule.prepare(given)
    except InputError:
        # Its advice is about a problem file, which a search does not have.
        if rule.domain and given.square and given.endowment:
            raise InputError(
                f"{rule.name} is defined only on the {rule.domain.name} domain"
            ) from None
        raise
    if isinstance(oracle, KnownOracle):
        x = rule.algorithm(Run.on(prepared)).run(KnownOracle(prepared))
    else:
        x = rule.algorithm(Run(oracle.has_ties)).run(oracle)
    return {a: None if o == NOTHING else given.objects[o] for a, o in zip(given.agents, x)}
