"""The problems of one block as arrays, on which a rule or an axiom is evaluated at once."""

from collections.abc import Callable
from functools import cache, cached_property
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawlerlab.models.circuit import FALSE, Circuit, Lit, Matrix, matrix_of
from crawlerlab.models.claims.properties.base import PointProperty
from crawlerlab.models.errors import ensure
from crawlerlab.models.logic.symbolic import Symbolic, SymbolicOutcome
from crawlerlab.models.problems.changes import what_remains
from crawlerlab.models.problems.instance import Allocation, Order, ranks_of
from crawlerlab.models.problems.ties import renumbered
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.synthesis.block import Block
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.models.time_limit import check_time

Numbers = NDArray[np.intp]
Flags = NDArray[np.bool_]
RuleTable = NDArray[np.int16]
"""A rule: the number of its allocation at each problem."""
Picks = dict[int, int]
"""The number of an allocation at each of some problems."""
Sets = NDArray[np.uint64]
"""A set of allocations in each row, as bits. Allocation k is bit k % 8 of byte k // 8."""


def changed(table: RuleTable, picks: Picks) -> RuleTable:
    table = table.copy()
    table[list(picks)] = list(picks.values())
    return table


def pack(flags: Flags) -> Sets:
    """For each row, the set of the columns that are true."""
    padded = np.zeros((len(flags), -(-flags.shape[1] // 64) * 64), bool)
    padded[:, : flags.shape[1]] = flags
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64)


def as_mask(row: Sets) -> int:
    return int.from_bytes(row.tobytes(), "little")


def as_row(mask: int, words: int) -> Sets:
    return np.frombuffer(mask.to_bytes(8 * words, "little"), np.uint64)


def occupied(sets: Sets) -> Flags:
    # Several times as fast as any(axis=1) on rows this short.
    flags: Flags = sets[:, 0] != 0
    for word in range(1, sets.shape[1]):
        flags |= sets[:, word] != 0
    return flags


def sizes(sets: Sets) -> Numbers:
    counts: Numbers = np.bitwise_count(sets).sum(axis=1, dtype=np.intp)
    return counts


class Grid:
    """Its methods number the problems from the block's first. `span` has them in the space."""

    def __init__(self, space: RuleSpace, block: Block) -> None:
        self.space, self.block, self.n = space, block, block.n
        self.first = space.first[block]
        self.span = slice(self.first, self.first + block.size)
        self.names = None if block is space.whole else block.names
        self.gets = np.array(block.allocations)
        """Entry [allocation, agent] is the object that she gets."""
        self.rank = np.array([ranks_of(order, block.n)[:-1] for order in block.orders])
        """Entry [ranking, object] is the object's place, from 0."""
        self.owns = np.array(block.endowments)
        """Entry [endowment, agent] is the object that she owns."""
        self.strides: list[int] = [len(block.orders) ** k for k in reversed(range(block.n))]
        self._restricted = cache(self._profiles_in)

    def _profiles_in(self, staying: Order, objects: Order) -> tuple[Block, Numbers]:
        agents, names = self.block.names
        other = self.space.named[
            tuple(agents[i] for i in staying), tuple(names[o] for o in objects)
        ]
        number = {item: k for k, item in enumerate(objects)}
        digit = np.array([other.digit[renumbered(order, number)] for order in self.block.orders])
        here, there = np.arange(self.block.profiles), np.zeros(self.block.profiles, np.intp)
        for agent in staying:
            there = there * len(other.orders) + digit[here // self.strides[agent] % len(digit)]
        return other, there

    def smaller(self, second_endowment: Allocation) -> tuple[Block, Numbers]:
        """The block in which only these owners remain, and its problem for each profile here."""
        staying, objects, owns = what_remains(second_endowment)
        other, profiles = self._restricted(staying, objects)
        return other, other.start(owns) + profiles

    def numbered(self, allocations: NDArray[Any]) -> RuleTable:
        """The number of the allocation in each row."""
        weights, number = self.n ** np.arange(self.n), np.full(self.n**self.n, -1, np.int16)
        number[self.gets @ weights] = np.arange(len(self.gets))
        table: RuleTable = number[allocations @ weights]
        ensure(table.min() >= 0, "a row does not give out each object once")
        return table

    def renamed(self, table: RuleTable, endowment: Allocation) -> RuleTable:
        """A table in which agent k owns object k, once the owners are renamed to this endowment."""
        by_profile = table.reshape([len(self.rank)] * self.n).transpose(endowment).ravel()
        return self.numbered(self.gets[:, endowment])[by_profile]

    def by_endowment(self, values: NDArray[Any]) -> NDArray[Any]:
        """For each problem, the value that belongs to its endowment."""
        return np.repeat(values, self.block.profiles)

    def by_ranking(self, agent: int, values: NDArray[Any]) -> NDArray[Any]:
        """For each problem, the value that belongs to the agent's ranking."""
        block = np.repeat(values, self.strides[agent])
        return np.tile(block, self.block.size // len(block))

    @cached_property
    def reporting(self) -> list[list[Numbers]]:
        """Entry [agent][ranking] lists the problems at which she reports it, in a fixed order."""
        rankings = np.arange(len(self.rank))
        return [
            [first + r * stride for r in rankings]
            for agent, stride in enumerate(self.strides)
            for first in [np.flatnonzero(self.by_ranking(agent, rankings == 0))]
        ]

    @cached_property
    def _preference_bits(self) -> dict[tuple[int, int, int], Any]:
        return {
            (agent, a, b): _bits(self.by_ranking(agent, self.rank[:, a] < self.rank[:, b]))
            for agent in range(self.n)
            for a, b in permutations(range(self.n), 2)
            if a < b or self.space.domain.has_ties
        }

    @cached_property
    def _endowment_bits(self) -> list[list[Any]]:
        return [[_bits(self.by_endowment(own == o)) for o in range(self.n)] for own in self.owns.T]

    def violations(self, axiom: PointProperty, table: RuleTable) -> Flags:
        """Where the rule violates the axiom, by its constraint model."""
        every = _EveryProblem(self)
        x = [[every.input(_bits((got == o)[table])) for o in range(self.n)] for got in self.gets.T]
        return every.violations(axiom, x)

    def acceptable(self, axiom: PointProperty) -> Sets:
        """The allocations that the axiom allows at each problem, by its constraint model."""
        octets = np.zeros((8 * -(-len(self.space.allocations) // 64), self.block.size), np.uint8)
        for k, x in enumerate(self.block.allocations):
            check_time()
            fine = ~_EveryProblem(self).violations(axiom, matrix_of(x))
            octets[k // 8] |= fine.view(np.uint8) * np.uint8(1 << k % 8)
        return np.ascontiguousarray(octets.T).view(np.uint64)

    def tabulate(self, rule: AnyRule) -> RuleTable:
        """The rule's table, by its constraint model."""
        every = _EveryProblem(self)
        x = rule.model(every.circuit, every.problem)
        value, objects = every.evaluate(), np.zeros((self.n, self.block.size), np.uint8)
        for agent, row in enumerate(x):
            for item, literal in enumerate(row):
                objects[agent] += value(literal).view(np.uint8) * np.uint8(item)
        return self.numbered(objects.T)


def _bits(flags: Flags) -> Any:
    # Signed, since circuits write "always" as -1.
    return pack(flags[None])[0].view(np.int64)


class _EveryProblem:
    """A symbolic problem whose inputs hold one bit for each problem of the grid."""

    def __init__(self, grid: Grid) -> None:
        self.circuit, self._size, n = Circuit(), grid.block.size, grid.n
        self._values: dict[Lit, Any] = {}
        profile = [[[FALSE] * n for _ in range(n)] for _ in range(n)]
        for (agent, a, b), bits in grid._preference_bits.items():
            profile[agent][a][b] = self.input(bits)
            if not grid.space.domain.has_ties:
                profile[agent][b][a] = -profile[agent][a][b]
        owns = matrix_of(grid.block.endowments[0])
        if len(grid.owns) > 1:
            owns = [list(map(self.input, row)) for row in grid._endowment_bits]
        self.problem = Symbolic(grid.block.domain, profile, owns, matrix_of(range(n)), grid.names)

    def input(self, bits: Any) -> Lit:
        self._values[literal := self.circuit.input("given for each problem")] = bits
        return literal

    def evaluate(self) -> Callable[[Lit], Flags]:
        value, zeros = (
            self.circuit.evaluate_many(self._values),
            np.zeros(-(-self._size // 64), "i8"),
        )
        return lambda literal: np.unpackbits(
            (zeros | value(literal)).view(np.uint8), count=self._size, bitorder="little"
        ).view(bool)

    def violations(self, axiom: PointProperty, allocation: Matrix) -> Flags:
        literal = axiom.model(self.circuit, SymbolicOutcome(self.problem, allocation))
        return self.evaluate()(literal)


class Grids(list[Grid]):
    """The grids of all the markets that a rule covers. The first is that of the whole market."""

    def __init__(self, space: RuleSpace) -> None:
        super().__init__(Grid(space, block) for block in space.blocks)
        self.space, self._only = space, pack(np.eye(len(space.allocations), dtype=bool))

    def everything(self) -> Sets:
        every = (np.bitwise_or.reduce(self._only[: len(grid.gets)]) for grid in self)
        return np.concatenate([np.tile(row, (g.block.size, 1)) for row, g in zip(every, self)])

    def only(self, table: RuleTable) -> Sets:
        return self._only[table]

    def joined(self, table_of: Callable[[Grid], RuleTable]) -> RuleTable:
        return np.concatenate(list(map(table_of, self)))
