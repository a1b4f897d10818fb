"""The exact matrix of top trading cycles in a random order, by a recurrence over what is left.

The order is revealed one agent at a time, and orders merge once they leave the same agents and
places. An object with several tenants needs their order sooner, so that is fixed first. The order
is then a uniform shuffle of such queues, and a queue's head is next in proportion to its length.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, permutations, product
from math import factorial, prod
from typing import Any

from crawlerlab.models import limits
from crawlerlab.models.lotteries.random_rules import Chances, divided
from crawlerlab.models.problems.instance import NOTHING, Instance, Order, holders
from crawlerlab.models.rules.clearing import Clearing
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.enumeration import TooManyOrders


def _steps(
    instance: Instance, queues: Sequence[Order], counts: list[dict[int, Any]]
) -> Iterator[int]:
    """Add to `counts` the orders that agree with the queues. Yields the steps from each state."""
    n = len(instance.agents)
    orders = factorial(n) // prod(factorial(len(queue)) for queue in queues)
    start = Clearing.of(instance, list(chain(*queues)))
    # By the number of agents still in a queue: each state, and the orders that lead to it.
    layers: dict[int, dict[object, list[Any]]] = defaultdict(dict)
    layers[n][None] = [start, tuple(queues), orders]
    for size in range(n, 0, -1):
        for clearing, waiting, weight in layers.pop(size, {}).values():
            yield len(waiting)
            for k, queue in enumerate(waiting):
                # The rest of an order is uniform among the shuffles, so this divides exactly.
                share, after = weight * len(queue) // size, clearing.copy()
                for moves in after.serve(queue[0]):
                    for agent, item in moves:
                        counts[agent][item] += share
                gone, rest = after.gone, (*waiting[:k], queue[1:], *waiting[k + 1 :])
                rest = tuple(
                    [q for q in rest if q and not (gone[q[-1]] and all(gone[i] for i in q))]
                )
                key = bytes(gone), tuple(after.left), rest
                layers[sum(map(len, rest))].setdefault(key, [after, rest, 0])[2] += share


def ttc_chances(instance: Instance, job: Job) -> Chances:
    n, m = len(instance.agents), len(instance.objects)
    shared = [group for group in holders(instance.endowment or (), m) if len(group) > 1]
    alone = [(agent,) for agent in sorted(set(range(n)).difference(*shared))]
    cost, work = 40 + 2 * n + m, 0
    if prod(factorial(len(group)) for group in shared) * n * n * cost > limits.TTC_WORK:
        raise TooManyOrders("there are too many orders to follow")
    counts: list[dict[int, Any]] = [defaultdict(int) for _ in range(n)]
    for queues in product(*map(permutations, shared)):
        before = work
        for steps in _steps(instance, [*queues, *alone], counts):
            if (work := work + steps * cost) > limits.TTC_WORK:
                raise TooManyOrders("there are too many orders to follow")
            job.hold(2 * (work - before))
    for row in counts:
        row.pop(NOTHING, None)
    return divided(counts, factorial(n))
