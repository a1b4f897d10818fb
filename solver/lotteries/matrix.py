"""Random priority's exact matrix, by whichever method suits the profile."""

from collections.abc import Callable, Sequence
from functools import partial
from math import comb, prod
from typing import Any, NamedTuple

from crawlerlab.models.errors import OutOfTime
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.axes import find_axis
from crawlerlab.models.problems.instance import Instance, Order, inverse
from crawlerlab.solver.lotteries import blocks
from crawlerlab.solver.lotteries.budget import Budget
from crawlerlab.solver.lotteries.groups import Kind, independent_groups
from crawlerlab.solver.lotteries.places import cloned, merged
from crawlerlab.solver.lotteries.recurrence import by_counts

# Rough seconds for one step of each method. They only rank methods and spot hopeless cases.
_ARRAY_STEP, _PYTHON_STEP, _BLOCK_STATE = 5e-8, 3e-7, 3e-5
_MAX_ARRAY_BITS = 28
_HOPELESS = 1e30


class Plan(NamedTuple):
    method: str
    seconds: float
    """A guess."""
    run: Callable[[], Chances]


def _by_arrays(kinds: Sequence[Kind], budget: Budget) -> Chances:
    from crawlerlab.solver.lotteries.vectorised import by_arrays

    return by_arrays(kinds, budget)


def _group_plan(kinds: Sequence[Kind], budget: Budget) -> Plan:
    states = prod(kind.size + 1 for kind in kinds)
    objects = len({item for kind in kinds for item in kind.ranking})
    if all(len(kind.ranking) == objects for kind in kinds):
        # Everything is gone after `objects` agents, so few of the states are ever reached.
        states = min(states, comb(len(kinds) + objects - 1, len(kinds)))
    steps = min(states * len(kinds), _HOPELESS)
    bits = sum(kind.size.bit_length() for kind in kinds)
    if len(kinds) > 8 and steps > 30_000 and bits <= _MAX_ARRAY_BITS:
        return Plan(
            "vectorised recurrence", steps * _ARRAY_STEP, partial(_by_arrays, kinds, budget)
        )
    alike = any(kind.size > 1 for kind in kinds)
    method = "recurrence over counts of equal rankings" if alike else "recurrence"
    return Plan(method, steps * _PYTHON_STEP, partial(by_counts, kinds, budget))


def recurrence_plan(instance: Instance, budget: Budget) -> Plan:
    groups, cut = independent_groups(instance.rankings, budget.job)
    plans = [_group_plan(kinds, budget) for kinds in groups]

    def run() -> Chances:
        rows: dict[Order, dict[int, Any]] = {}
        for kinds, plan in zip(groups, plans):
            rows.update(zip((kind.ranking for kind in kinds), map(dict, plan.run())))
        return [rows[cut[ranking]] for ranking in instance.rankings]

    method = max(plans, key=lambda plan: plan.seconds).method
    if len(plans) > 1:
        method += f", on {len(plans)} independent groups"
    return Plan(method, sum(plan.seconds for plan in plans), run)


def block_plan(instance: Instance, budget: Budget) -> Plan | None:
    n = len(instance.agents)
    if n != len(instance.objects) or n > blocks.MAX_AGENTS or not instance.complete:
        return None
    if (axis := find_axis(instance)) is None:
        return None
    position = inverse(axis)
    rankings: list[Order] = [tuple(position[o] for o in ranking) for ranking in instance.rankings]

    def run() -> Chances:
        return [{axis[k]: p for k, p in row.items()} for row in blocks.by_blocks(rankings, budget)]

    return Plan(
        "block recurrence", min(blocks.state_bound(rankings), _HOPELESS) * _BLOCK_STATE, run
    )


def best_plan(instance: Instance, budget: Budget) -> Plan:
    """The plan that looks quickest. Raises at once if even that one looks far out of reach."""
    instance, whose = cloned(instance, budget)
    plan, by_blocks = recurrence_plan(instance, budget), block_plan(instance, budget)
    # Each further peak about doubles the sets of objects that the first recurrence meets.
    spread = 2.0 ** min(max(0, len({ranking[:1] for ranking in instance.rankings}) - 9), 50)
    if by_blocks and plan.seconds > 0.01 and by_blocks.seconds < plan.seconds * spread:
        plan = by_blocks
    if plan.seconds > 20 * budget.job.timeout:
        raise OutOfTime(f"a rough guess for the best method is {plan.seconds:.0e} s")
    return plan._replace(run=lambda: merged(plan.run(), whose))
