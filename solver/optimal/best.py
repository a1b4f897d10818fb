"""The aims of the optimal rules as costs, one after another."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from crawlerlab.models.errors import InputError, OutOfTime
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, below_minimum
from crawlerlab.models.rules.optimal import Aim
from crawlerlab.solver.job import Job
from crawlerlab.solver.optimal.flows import Array, Network
from crawlerlab.solver.optimal.in_turn import chosen_in_turn

Cost = Callable[[Array], Array]
"""From the ranks of arcs to their costs, of which none is negative."""

_EFFORT = 20.0
"""The work spent on how many can be placed under minimums, which nobody has asked for."""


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


def _by_flows(network: Network, aim: Aim, order: Sequence[int], job: Job) -> Allocation:
    first = _placing_then_total(network)
    used = network.cheapest(first(network.rank))
    for stage, cost_of in enumerate([first] if aim == "total" else _costs(network, aim)):
        job.pulse()
        cost = cost_of(network.rank).astype(np.int64)
        if stage and cost[used].any():
            used = network.cheapest(cost)
        network, used = network.narrowed(cost, used)
    nothing = len(network.most) - 1
    return tuple(NOTHING if o == nothing else o for o in chosen_in_turn(network, used, order, job))


def _tie_breaks(network: Network, order: Sequence[int]) -> Iterator[Array]:
    rank = np.where(network.rank, network.rank - 1, len(network.most))
    yield from (rank * (network.agent == agent) for agent in order)
    listed = np.arange(len(rank)) - np.searchsorted(network.agent, network.agent)
    yield from (listed * (network.agent == agent) for agent in range(network.agents))


def best_allocation(instance: Instance, aim: Aim, order: Sequence[int], job: Job) -> Allocation:
    network = Network.of(instance)
    x = _by_flows(network, aim, order, job)
    if not below_minimum(instance, x):
        return x
    from crawlerlab.solver.optimal.minimums import Opening

    costs = (cost(network.rank).astype(np.int64) for cost in _costs(network, aim))
    opening = Opening(network, instance.minimums or (), job)
    return _by_flows(opening.decided(costs, _tie_breaks(network, order)), aim, order, job)


def placeable(instance: Instance) -> int | None:
    """How many agents the optimal rules place. None if minimums make that too hard to find."""
    network = Network.of(instance.with_own_objects())
    cost = (network.rank == 0).astype(np.int64)
    if not instance.minimums:
        return network.agents - int(cost[network.cheapest(cost)].sum())
    from crawlerlab.solver.optimal.minimums import Opening

    opening = Opening(network, instance.minimums, Job(), _EFFORT)
    try:
        opening.minimise(cost)
    except (InputError, OutOfTime):
        return None
    return network.agents - int(cost[opening.used].sum())
