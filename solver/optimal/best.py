"""The aims of the optimal rules as costs, one after another."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, below_minimum
from crawlerlab.models.rules.optimal import Aim
from crawlerlab.models.time_limit import check_time
from crawlerlab.solver.job import OverBudget
from crawlerlab.solver.optimal.flows import Array, Network
from crawlerlab.solver.optimal.in_turn import chosen_in_turn

Cost = Callable[[Array], Array]
"""From the ranks of arcs to their costs, of which none is negative."""

_EFFORT, _MOST_ARCS = 0.5, 30_000
"""Nobody has asked how many can be placed, so under minimums that gets a second or two of work."""


def _placing_then_total(network: Network) -> Cost:
    # One more agent is placed by a chain of moves that enters each object at most once.
    unplaced = (min(network.agents, len(network.most)) + 1) * int(network.rank.max()) + 1
    return lambda rank: np.where(rank, rank, unplaced)


def _costs(network: Network, aim: Aim) -> list[Cost]:
    ranks = range(1, int(network.rank.max()) + 1)
    stages: dict[Aim, list[Cost]] = {
        "total": [np.copy],
        "greedy": [partial(np.less, k) for k in ranks],
        "generous": [partial(np.equal, k) for k in ranks[:0:-1]],
    }
    return [np.logical_not, *stages[aim]]


def _by_flows(network: Network, aim: Aim, order: Sequence[int]) -> Allocation:
    first = _placing_then_total(network)
    used = network.cheapest(first(network.rank))
    for stage, cost_of in enumerate([first] if aim == "total" else _costs(network, aim)):
        check_time()
        cost = cost_of(network.rank).astype(np.int64)
        if stage and cost[used].any():
            used = network.cheapest(cost)
        network, used = network.narrowed(cost, used)
    nothing = len(network.most) - 1
    return tuple(NOTHING if o == nothing else o for o in chosen_in_turn(network, used, order))


def _tie_breaks(network: Network, order: Sequence[int]) -> Iterator[Array]:
    rank = np.where(network.rank, network.rank - 1, len(network.most))
    yield from (rank * (network.agent == agent) for agent in order)
    listed = np.arange(len(rank)) - np.searchsorted(network.agent, network.agent)
    yield from (listed * (network.agent == agent) for agent in range(network.agents))


def best_allocation(instance: Instance, aim: Aim, order: Sequence[int]) -> Allocation:
    network = Network.of(instance)
    x = _by_flows(network, aim, order)
    if not below_minimum(instance, x):
        return x
    from crawlerlab.solver.optimal.minimums import Opening

    costs = (cost(network.rank).astype(np.int64) for cost in _costs(network, aim))
    opening = Opening(network, instance.minimums or ())
    return _by_flows(opening.decided(costs, _tie_breaks(network, order)), aim, order)


def placeable(instance: Instance) -> int | None:
    """How many agents the optimal rules place.

    None if no allocation meets the minimums, or if they make the number too hard to find.
    """
    network = Network.of(instance.with_own_objects())
    cost = (network.rank == 0).astype(np.int64)
    check_time()
    used = network.cheapest(cost)
    x = np.where(network.rank, network.item, NOTHING)[used]
    if below_minimum(instance, tuple(x.tolist())):
        if len(cost) > _MOST_ARCS:
            return None
        from crawlerlab.solver.optimal.minimums import Opening

        opening = Opening(network, instance.minimums or (), _EFFORT)
        try:
            opening.minimise(cost)
        except (InputError, OverBudget):
            return None
        used = opening.used
    return network.agents - int(cost[used].sum())
