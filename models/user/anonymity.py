"""Testing that a user's function treats agents alike, whatever their names and their order."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from math import factorial
from random import Random
from typing import Any, NamedTuple

from crawlerlab.models.domains import Domain
from crawlerlab.models.problems.instance import Instance, Order, inverse
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.diagram import END, Diagram
from crawlerlab.models.tracing.explore import Probe, Unrepeatable, estimate_paths, explore
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.models.tracing.ranking_sets import Orders, orders_along
from crawlerlab.models.user.function import AnyFunction, Call

SEEDED_CASES = 200


class Breach(NamedTuple):
    """Two problems that differ only in which agent is which, with answers that do not match."""

    text: str
    instance: Instance


def _breach(function: AnyFunction, call: Call, roles: Order) -> Breach | None:
    other = call.recast(roles)
    answer, recast = (function(KnownOracle(problem), x) for problem, x in (call, other))
    if (expected := function.recast(answer, roles)) == recast:
        return None
    problem = call.instance
    text = (
        f"it answers {function.spell(answer, problem)} here"
        + function.spell_argument(call.allocation, problem)
        + f". With agents {', '.join(problem.agents)} in the places of agents "
        f"{', '.join(problem.agents[k] for k in roles)} it should answer "
        f"{function.spell(expected, problem)}, but it answers {function.spell(recast, problem)}"
    )
    return Breach(text, problem)


def seeded_breach(function: AnyFunction, n: int, domain: Domain) -> Breach | None:
    """Look for a breach on seeded problems, by renaming agents. Up to n=5, all renamings occur."""
    random, identity = Random(n), tuple(range(n))
    every = list(permutations(identity))[1:] if factorial(n) <= SEEDED_CASES else None
    for number in range(SEEDED_CASES if n > 4 else 2 * len(every or ())):
        check_time()
        roles = every[number % len(every)] if every else tuple(random.sample(identity, n))
        call = function.sample(n, domain, random)
        if call.instance.endowment:
            call = call.recast(tuple(inverse(call.instance.owns)))
        if breach := _breach(function, call, roles):
            return breach
    return None


def full_cost(function: AnyFunction, n: int, domain: Domain) -> int:
    """About how many calls `full_breach` makes on one axis."""
    identity = tuple(range(n))
    paths = estimate_paths(
        function.blank(identity, identity), orders_along(domain, identity), function
    )
    return paths * factorial(n)


def _leaves(
    function: AnyFunction, call: Call, orders: Orders, box: Sequence[int]
) -> list[tuple[list[int], Any]]:
    """Cut a box of profiles into boxes on which the function's answer is constant, with it."""
    leaves = []

    def run(probe: Probe) -> int:
        leaves.append((probe.known, function.once(probe)))
        return END

    explore(Diagram(), call.instance, orders, run, str(function.code), box)
    return leaves


def mismatches(
    function: AnyFunction,
    domain: Domain,
    call: Call,
    box: Sequence[int],
    castings: Sequence[Order],
) -> Iterator[tuple[Call, Order]]:
    orders = orders_along(domain, call.instance.line)
    leaves = _leaves(function, call, orders, box)
    for roles in castings:
        other = call.recast(roles)
        for known, answer in leaves:
            expected = function.recast(answer, roles)
            for part, found in _leaves(function, other, orders, [known[k] for k in roles]):
                if found != expected:
                    rankings = tuple(orders.example(some) for _, some in sorted(zip(roles, part)))
                    yield Call(replace(call.instance, rankings=rankings)), roles


def full_breach(
    function: AnyFunction,
    domain: Domain,
    axis: Order,
    also_on: Order,
    find: Callable[[Domain, Call, Sequence[int], Sequence[Order]], Iterator[tuple[Call, Order]]],
) -> Breach | None:
    """Look for a breach by trying every renaming of the agents on every path of the function.

    This covers every profile that lies in the domain along both axes. `find` gives the
    function's `mismatches`, perhaps from other processes.
    """
    n, orders = len(axis), orders_along(domain, axis)
    fitting = set(orders_along(domain, also_on).orders)
    some = sum(1 << bit for bit, order in enumerate(orders.orders) if order in fitting)
    call, castings = Call(function.blank(tuple(range(n)), axis)), list(permutations(range(n)))[1:]
    return confirmed(function, find(domain, call, [some] * n, castings)) if some else None


def confirmed(function: AnyFunction, found: Iterator[tuple[Call, Order]]) -> Breach | None:
    """The breach that the first of these calls and renamings shows."""
    for example, roles in found:
        if breach := _breach(function, example, roles):
            return breach
        raise Unrepeatable(str(function.code), example.instance)
    return None
