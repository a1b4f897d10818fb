"""The built-in lotteries' rules on a batch of draws. Each gives what its plain form gives."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from crawlerlab.models.algorithms import Algorithm
from crawlerlab.models.lotteries.random_rules import Drawn, RandomPriority, TtcInRandomOrder
from crawlerlab.models.problems.instance import NOTHING, Instance
from crawlerlab.models.rules import CRAWLER, TTC
from crawlerlab.solver.lotteries.batches.choices import NewMarkets, market_maker, slot_objects
from crawlerlab.solver.lotteries.batches.draws import MOST_AGENTS, Array

Allocations = tuple[Array, Array]
"""The agents, and the slots that they get. Each column is one draw."""
Allocate = Callable[[Array], Allocations]


def _inverse(permutations: Array) -> Array:
    n, size = permutations.shape
    result = np.empty(n * size, np.intp)
    result[permutations * size + np.arange(size)] = np.arange(n)[:, None]
    return result.reshape(n, size)


def _priority(new_markets: NewMarkets, orders: Array) -> Allocations:
    markets, slots = new_markets(orders.shape[1]), np.empty_like(orders)
    for agents, chosen in zip(orders, slots):
        chosen[:] = markets.best(agents)
        markets.take(chosen)
    return orders, slots


def _trading(new_markets: NewMarkets, orders: Array, tenants: Array) -> Allocations:
    """Top trading cycles, as "you request my house, I get your turn".

    The first in line takes her best object, unless its tenant has had no turn yet, who then goes
    in front of her. `tenants` has a row for each slot, in which n stands for nobody.
    """
    n, size = orders.shape
    markets, market = new_markets(size), np.arange(size)
    # A tenant who goes in front also keeps her old place in line, where she is passed over.
    moves = int((tenants[:, 0] < n).sum())
    line = np.concatenate([np.full((1, size), n), orders[::-1], np.zeros((moves + 1, size), int)])
    line, front, tenants = line.reshape(-1), n * size + market, tenants.reshape(-1)
    called, gets = np.zeros((n + 1) * size, np.bool_), np.full((n + 1) * size, -1)
    called[n * size :], gets[n * size :] = True, 0
    while front.max() >= size:
        agent = line.take(front)
        cell = agent * size + market
        called[cell], had = True, gets.take(cell)
        slot = markets.best(np.minimum(agent, n - 1)) * (had < 0)
        tenant = tenants.take(slot * size + market)
        served = called.take(tenant * size + market)
        markets.take(slot * served)
        gets[cell] = np.where(served & (had < 0), slot, had)
        line[front + size] = tenant
        front += np.where(served, -size * (agent < n), size)
    return np.arange(n)[:, None], gets[: n * size].reshape(n, size)


def _from_tenants(new_markets: NewMarkets, tenants: Array, orders: Array) -> Allocations:
    return _trading(new_markets, orders, tenants[:, None].repeat(orders.shape[1], axis=1))


def _from_endowments(new_markets: NewMarkets, endowments: Array) -> Allocations:
    owners = _inverse(endowments)
    nobody = np.full((1, owners.shape[1]), len(owners))
    return _trading(new_markets, owners, np.concatenate([nobody, owners]))


def _crawler(ranks: Array, line: Array, endowments: Array) -> Allocations:
    n, size = endowments.shape
    # An agent is kept as the start of her row of ranks.
    agents = (_inverse(endowments).take(line, axis=0) * n).astype(np.int32)
    objects = line.astype(np.int32)[:, None].repeat(size, axis=1)
    market, gets = np.arange(size), np.empty_like(endowments)
    for left in range(n, 0, -1):
        seats = np.arange(left, dtype=np.int16)[:, None]
        passed = ranks.take(agents[:-1] + objects[1:]) < ranks.take(agents[:-1] + objects[:-1])
        seat = (seats[:-1] + passed * np.int16(n)).min(axis=0, initial=left - 1)
        agent = agents[seat, market]
        place = (ranks.take(agent + objects) * np.int32(n) + seats).min(axis=0) % n
        gets[agent // n, market] = objects[place, market]
        agents, objects = (
            row[1:] + (row[:-1] - row[1:]) * (seats[:-1] < gone)
            for row, gone in ((agents, seat), (objects, place))
        )
    return np.arange(n)[:, None], gets + 1


class Sampling:
    """A lottery and the problem that it is to be sampled on."""

    def __init__(self, rule: Drawn, instance: Instance) -> None:
        self.rule, self.instance = rule, instance
        self.fits = len(instance.agents) <= MOST_AGENTS and not instance.has_ties
        owners = enumerate(instance.endowment or ())
        self.tenant = {item: agent for agent, item in owners if item != NOTHING}

    @cached_property
    def markets(self) -> NewMarkets | None:
        return market_maker(self.instance) if self.fits else None


def _of_crawler(task: Sampling) -> Allocate:
    ranks = np.array(task.instance.ranks, np.int16)[:, :-1].reshape(-1)
    return partial(_crawler, ranks, np.array(task.instance.line))


def _on_markets(allocate: Callable[..., Allocations], task: Sampling, *more: Array) -> Allocate:
    return partial(allocate, task.markets, *more)


def _of_tenants(task: Sampling) -> Allocate:
    nobody = len(task.instance.agents)
    tenants = np.array([task.tenant.get(item, nobody) for item in slot_objects(task.instance)])
    return _on_markets(_from_tenants, task, tenants)


def _has_sole_tenants(task: Sampling) -> bool:
    alone = all(task.instance.places[item] == 1 for item in task.tenant)
    return isinstance(task.rule, TtcInRandomOrder) and alone and not task.instance.priorities


SAMPLERS: tuple[Algorithm[Sampling, Callable[[Sampling], Allocate] | None], ...] = (
    Algorithm("the crawler", _of_crawler, lambda task: task.rule.rules == (CRAWLER,) and task.fits),
    Algorithm(
        "priority",
        partial(_on_markets, _priority),
        lambda task: isinstance(task.rule, RandomPriority) and bool(task.markets),
    ),
    Algorithm(
        "ttc from endowments",
        partial(_on_markets, _from_endowments),
        lambda task: task.rule.rules == (TTC,) and bool(task.markets),
    ),
    Algorithm("ttc", _of_tenants, lambda task: _has_sole_tenants(task) and bool(task.markets)),
    Algorithm("one draw at a time", None),
)
