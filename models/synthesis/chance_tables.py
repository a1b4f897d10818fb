"""The matrices of an anonymous lottery at many profiles, as an array of whole numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations
from math import factorial, lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.domains import UNRESTRICTED
from crawlerlab.models.logic.symbolic import unknown_problem
from crawlerlab.models.lotteries.random_rules import Drawn, LotteryRule, ProbabilisticSerial
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.synthesis.grid import Flags, as_mask, pack
from crawlerlab.models.synthesis.multisets import Rows, every_multiset, numbers_of, with_last
from crawlerlab.models.time_limit import check_time

Array = NDArray[Any]


class Profiles:
    """Some profiles, each a row of numbers of rankings."""

    def __init__(self, orders: Sequence[Order], rows: Rows) -> None:
        self.orders, self.rows, self.n = orders, rows, rows.shape[1]
        self.ranking = np.array(orders, np.int8)
        self.rank = self.ranking.argsort(axis=1).astype(np.int8)

    def __getitem__(self, number: int) -> tuple[Order, ...]:
        return tuple(self.orders[r] for r in self.rows[number])

    @cached_property
    def menus(self) -> tuple[Array, Array]:
        """For the others' reports and her own: the profile, and her place in it.

        The rows must be every multiset.
        """
        others, reports = every_multiset(len(self.orders), self.n - 1), range(len(self.orders))
        rows = np.stack([np.sort(with_last(others, report)) for report in reports], axis=1)
        return numbers_of(rows), (rows < np.array(reports)[:, None]).sum(axis=2)

    @cached_property
    def _better(self) -> Array:
        above = self.rank[:, None, :] < self.rank[:, :, None]
        masks: Array = (above << np.arange(self.n)).sum(axis=2).astype(np.uint8)
        return masks[self.rows]

    def without_trade(self, holds: Flags) -> Flags:
        """Where no cycle of trades helps, if [profile, agent, object] says what may be given up."""
        reach = np.bitwise_or.reduce(self._better * holds, axis=1)
        for item in range(self.n):
            reach |= reach[:, item, None] * (reach >> item & 1)
        free: Flags = ~(reach >> np.arange(self.n) & 1).any(axis=1)
        return free


@dataclass
class ChanceTable:
    profiles: Profiles
    counts: Array
    """Entry [profile, agent, object] is the chance, times `whole`."""
    whole: int
    efficient_draws: Flags | bool = False
    """The profiles at which it is known to draw only efficient allocations."""


def _draws(lottery: Drawn, profiles: Profiles) -> Iterator[Flags]:
    """Who gets what under each draw, by the rule's formula, with a bit for each profile."""
    n, size, rank = profiles.n, len(profiles.rows), profiles.rank
    prefers = [
        as_mask(pack((rank[:, b] < rank[:, a])[None, column])[0])
        for column in profiles.rows.T
        for a, b in combinations(range(n), 2)
    ]
    for draw in permutations(range(n)):
        check_time()
        problem = unknown_problem(c := Circuit(), n, UNRESTRICTED, any_endowment=False)
        x = lottery.model(c, problem, draw)
        value, ones = c.evaluate_many(dict(zip(c.inputs, prefers))), (1 << size) - 1
        data = b"".join(
            (value(gets) & ones).to_bytes(size // 8 + 1, "little") for r in x for gets in r
        )
        octets = np.frombuffer(data, np.uint8).reshape(n, n, -1)
        yield np.unpackbits(octets, axis=2, count=size, bitorder="little").view(bool)


def counts_of(lottery: Drawn, profiles: Profiles) -> Array:
    """How many of the draws give each agent each object."""
    counts = np.zeros((profiles.n, profiles.n, len(profiles.rows)), np.int16)
    for gets in _draws(lottery, profiles):
        counts += gets
    return counts.transpose(2, 0, 1)


def _drawn(lottery: Drawn, profiles: Profiles) -> ChanceTable:
    size, n = profiles.rows.shape
    counts, efficient = np.zeros((size, n, n), np.int64), np.ones(size, bool)
    for gets in (each.transpose(2, 0, 1) for each in _draws(lottery, profiles)):
        counts += gets
        efficient &= profiles.without_trade(gets)
    return ChanceTable(profiles, counts, factorial(n), efficient)


def _eating(profiles: Profiles) -> ChanceTable:
    # Each of the n rounds divides what is left among at most n agents.
    (size, n), rank = profiles.rows.shape, profiles.rank[profiles.rows]
    whole = lcm(*range(1, n + 1)) ** n
    counts, left = np.zeros((size, n, n), np.int64), np.full((size, n), whole)
    for _ in range(n):
        eats = np.where(left[:, None] > 0, rank, n).argmin(axis=2)[..., None] == np.arange(n)
        eaters = eats.sum(axis=1)
        time = np.where(eaters, left // np.maximum(eaters, 1), whole).min(axis=1)
        counts += eats * time[:, None, None]
        left -= eaters * time[:, None]
    return ChanceTable(profiles, counts, whole)


def table_of(lottery: LotteryRule, profiles: Profiles) -> ChanceTable | None:
    """None for a lottery that has no form on arrays."""
    if isinstance(lottery, Drawn):
        return _drawn(lottery, profiles)
    return _eating(profiles) if type(lottery) is ProbabilisticSerial else None
