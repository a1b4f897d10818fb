"""Exact answers about a lottery rule, each with the method that gave it."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from math import factorial
from typing import Any, NamedTuple

from crawlerlab.models.errors import InputError
from crawlerlab.models.lotteries.random_rules import (
    Chances,
    Drawn,
    FromRandomEndowments,
    InRandomOrder,
    LotteryRule,
    RandomPriority,
    TtcInRandomOrder,
    marginals,
)
from crawlerlab.models.problems.instance import Allocation, Instance, Order, Outcome
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.decomposition import decompose
from crawlerlab.solver.lotteries.enumeration import (
    ALWAYS_RUN,
    TooManyOrders,
    by_enumeration,
    by_partial_allocations,
    every_draw,
)
from crawlerlab.solver.lotteries.priority.one_allocation import allocation_chance
from crawlerlab.solver.lotteries.priority.planner import random_priority
from crawlerlab.solver.lotteries.ttc import ttc_chances

SECONDS = 120.0
"""The time and the work that the exact methods get, unless a time-out is given."""


class Answer(NamedTuple):
    method: str
    chances: Chances | None = None
    whole: dict[Allocation, Any] | None = None
    """The chance of each allocation, if that was asked for."""
    probability: Any = None
    """The chance of the one allocation that was asked about."""
    missing: frozenset[int] = frozenset()
    """The agents whose rows in `chances` are unknown, and are left empty."""
    estimated: frozenset[int] = frozenset()
    """The agents whose rows are observed frequencies."""
    timed_out: bool = False
    """Whether the clock ended the search for the missing rows before its work was done."""


def _shortcut(rule: LotteryRule, instance: Instance) -> str | None:
    """None if random priority's methods do not apply, and else the words that say why they do."""
    if instance.has_ties:
        return None
    if isinstance(rule, RandomPriority):
        return ""
    if (
        isinstance(rule, FromRandomEndowments)
        and rule.theorem
        and len(instance.agents) > ALWAYS_RUN
    ):
        return f" for random priority, which is the same lottery by {rule.theorem}"
    return None


def allows_partial(rule: LotteryRule, instance: Instance) -> bool:
    """Whether some rows of the matrix can be found without the others."""
    return _shortcut(rule, instance) is not None


def is_quick(rule: LotteryRule, instance: Instance) -> bool:
    """Whether the matrix surely takes no more than seconds."""
    n, limit = len(instance.agents), ALWAYS_RUN if _shortcut(rule, instance) is None else 15
    return not isinstance(rule, Drawn) or (
        n <= limit and factorial(n) * rule.cost <= factorial(limit)
    )


def _from_whole(method: str, whole: dict[Allocation, Any], instance: Instance) -> Answer:
    return Answer(method, marginals(whole, len(instance.agents)), whole)


def whole_lottery(rule: LotteryRule, instance: Instance, job: Job) -> Answer:
    if not isinstance(rule, Drawn):
        chances = rule.chances(instance)
        method = f"{rule.method}; the allocations are one lottery among many with this matrix"
        return Answer(method, chances, decompose(chances, len(instance.objects), job))
    shortcut = _shortcut(rule, instance)
    if shortcut is None or len(instance.agents) <= ALWAYS_RUN:
        method = f"enumeration of every {rule.drawn}"
        return _from_whole(method, by_enumeration(rule, instance, job), instance)
    whole = by_partial_allocations(instance, job)
    return _from_whole(f"recurrence over partial allocations{shortcut}", whole, instance)


def matrix(rule: LotteryRule, instance: Instance, job: Job, partial: bool = False) -> Answer:
    """With `partial`, some rows may be missing."""
    if not isinstance(rule, Drawn):
        return Answer(rule.method, rule.chances(instance))
    if isinstance(rule, TtcInRandomOrder):
        return Answer("recurrence over the people and places left", ttc_chances(instance, job))
    if (instance.has_ties or isinstance(rule, InRandomOrder)) and not is_quick(rule, instance):
        raise TooManyOrders("there are too many draws to run")
    if (shortcut := _shortcut(rule, instance)) is None:
        return whole_lottery(rule, instance, job)._replace(whole=None)
    method, chances, missing, timed_out = random_priority(instance, job, partial)
    return Answer(method + shortcut, chances, missing=missing, timed_out=timed_out)


def probability(rule: Drawn, instance: Instance, x: Allocation, job: Job) -> Answer:
    if (shortcut := _shortcut(rule, instance)) is None:
        listed = whole_lottery(rule, instance, job)
        return Answer(listed.method, probability=(listed.whole or {}).get(x, Fraction(0)))
    chance = allocation_chance(Outcome(instance, x), job)
    return Answer(f"counting the orders that respect envy{shortcut}", probability=chance)


def weighted(rule: Drawn, instance: Instance, weight: Callable[[Order], Any], job: Job) -> Answer:
    """The lottery when draws are as likely as their weights, which are sympy expressions."""
    import sympy

    terms = defaultdict(list)
    for draw in every_draw(len(instance.agents), job):
        terms[rule.outcome(instance, draw)].append(weight(draw))
    sums = {x: sympy.Add(*parts) for x, parts in terms.items()}
    total = sympy.expand(sympy.Add(*sums.values()))
    if total == 0:
        raise InputError("weights: they sum to zero")

    def shares(row: dict[Any, Any]) -> dict[Any, Any]:
        return {
            key: share for key, part in row.items() if (share := sympy.factor(part / total)) != 0
        }

    chances = [shares(row) for row in marginals(sums, len(instance.agents))]
    return Answer(f"weighted enumeration of every {rule.drawn}", chances, shares(sums))
