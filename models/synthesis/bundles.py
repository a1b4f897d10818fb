"""The built-in axioms about two problems, as arrays.

A bundle is many pairs of problems on which an axiom allows the same pairs of allocations. An axiom
that is not in the table at the end works through its direct test, only more slowly.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from crawlerlab.models.claims.properties.anonymous import Anonymous
from crawlerlab.models.claims.properties.endowment_swap_proof import EndowmentSwapProof
from crawlerlab.models.claims.properties.group_strategy_proof import GroupStrategyProof
from crawlerlab.models.claims.properties.leave_invariant import LeaveInvariant
from crawlerlab.models.claims.properties.maskin_monotonic import MaskinMonotonic
from crawlerlab.models.claims.properties.non_bossy import NonBossy
from crawlerlab.models.claims.properties.strategy_proof import StrategyProof
from crawlerlab.models.claims.properties.swap_invariant import SwapInvariant
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.changes import widened, withdrawal
from crawlerlab.models.problems.instance import swapped
from crawlerlab.models.synthesis.block import Block
from crawlerlab.models.synthesis.grid import Flags, Grid, Numbers, as_mask, pack
from crawlerlab.models.time_limit import pulse


class Bundle(NamedTuple):
    key: Hashable
    """Bundles with one key have the same pairs of problems."""
    a: Numbers
    b: Numbers
    allowed: Flags
    """Entry [x, y] says whether x at a and y at b meet the axiom, in both directions."""
    to: Block | None = None
    """The block whose problems b numbers, if it is not that of a."""


Lies = Iterator[tuple[int, int, int, int]]
"""Violations, each as (problem, allocation, second problem, allocation)."""

Lie = Callable[[Grid, int, int, int], Flags]
"""Given an agent, her ranking and her lie, entry [x, y] says that x and then y is a violation."""


def _gains(grid: Grid, agent: int, truth: int, report: int) -> Flags:
    place: Numbers = grid.rank[truth][grid.gets[:, agent]]
    return place[:, None] > place


def _differ(grid: Grid) -> Flags:
    return ~np.eye(len(grid.gets), dtype=bool)


def _bosses(grid: Grid, agent: int, truth: int, report: int) -> Flags:
    keeps: Flags = np.equal.outer(grid.gets[:, agent], grid.gets[:, agent])
    return _differ(grid) & keeps


def _gains_or_bosses(grid: Grid, agent: int, truth: int, report: int) -> Flags:
    # If she keeps her object and another agent does not, that agent gains in one direction,
    # unless he ties the two.
    gains = _gains(grid, agent, truth, report)
    return gains if grid.space.domain.has_ties else gains | _bosses(grid, agent, truth, report)


def _moves_needlessly(grid: Grid, agent: int, truth: int, report: int) -> Flags:
    before, after = (np.greater.outer(grid.rank[r], grid.rank[r]) for r in (truth, report))
    overtaken: Flags = (after & ~before).any(axis=1)[grid.gets[:, agent], None]
    return _differ(grid) & ~overtaken


def _lies(violations: Lie, grid: Grid) -> Iterator[Bundle]:
    for agent, reporting in enumerate(grid.reporting):
        for r, s in combinations(range(len(reporting)), 2):
            bad = violations(grid, agent, r, s) | violations(grid, agent, s, r).T
            yield Bundle(("lie", agent, r, s), reporting[r], reporting[s], ~bad)


def _exchanged(grid: Grid, i: int, j: int) -> Numbers:
    """The number of each allocation once agents i and j have exchanged objects."""
    return grid.numbered(grid.gets[:, list(swapped(range(grid.n), i, j))]).astype(np.intp)


def _swap(grid: Grid, i: int, j: int, a: Numbers) -> Numbers:
    """The problems once agents i and j have exchanged endowments."""
    endowment, profile = np.divmod(a, grid.block.profiles)
    b: Numbers = _exchanged(grid, i, j)[endowment] * grid.block.profiles + profile
    return b


def _wanted_swaps(grid: Grid) -> Iterator[Bundle]:
    for (left, right), (i, j) in product(pairwise(range(grid.n)), np.ndindex(grid.n, grid.n)):
        slope = grid.rank[:, left] - grid.rank[:, right]
        neighbours = grid.by_endowment((grid.owns[:, i] == left) & (grid.owns[:, j] == right))
        wanted = grid.by_ranking(i, slope > 0) & grid.by_ranking(j, slope < 0)
        if len(a := np.flatnonzero(neighbours & wanted)):
            yield Bundle(("wanted", left, i, j), a, _swap(grid, i, j, a), ~_differ(grid))


def _any_swaps(grid: Grid) -> Iterator[Bundle]:
    rankings = np.arange(len(grid.rank))
    for i, j in combinations(range(grid.n), 2):
        first = grid.by_ranking(i, rankings == 0) & grid.by_ranking(j, rankings == 0)
        a = np.flatnonzero(first & grid.by_endowment(grid.owns[:, i] < grid.owns[:, j]))
        b = _swap(grid, i, j, a)
        for r, s in product(range(len(rankings)), repeat=2):
            both = _gains(grid, i, r, r) & _gains(grid, j, s, s)
            shift = r * grid.strides[i] + s * grid.strides[j]
            yield Bundle(("swap", i, j, r, s), a + shift, b + shift, ~(both | both.T))


def _renamings(grid: Grid) -> Iterator[Bundle]:
    for i, j in pairwise(range(grid.n)):
        a = np.flatnonzero(grid.by_endowment(grid.owns[:, i] < grid.owns[:, j]))
        r, s = (a // grid.strides[k] % len(grid.rank) for k in (i, j))
        b = _swap(grid, i, j, a) + (s - r) * (grid.strides[i] - grid.strides[j])
        yield Bundle(("names", i), a, b, ~_differ(grid)[_exchanged(grid, i, j)])


def _leavings(grid: Grid) -> Iterator[Bundle]:
    for endowment, agent in product(grid.block.endowments if grid.n > 1 else (), range(grid.n)):
        own, then_owns = endowment[agent], withdrawal(endowment, (agent,)).endowment
        alone_first = (grid.rank == 0).sum(axis=1) == 1
        peak = grid.by_ranking(agent, alone_first & (grid.rank[:, own] == 0))
        if len(profiles := np.flatnonzero(peak[: grid.block.profiles])):
            block, b = grid.smaller(then_owns)
            others = np.array([widened(y, then_owns) for y in block.allocations])
            others[:, agent] = own
            allowed = (grid.gets[:, None] == others).all(axis=2)
            a = grid.block.start(endowment) + profiles
            yield Bundle(("leaves", endowment, agent), a, b[profiles], allowed, block)


def group_lies(grid: Grid, left: Mapping[int, int]) -> Lies:
    """Each way in which a group gains by lying."""
    choices = [(k, x) for k, mask in left.items() for x in members(mask)]
    problems, allocations = np.array(choices).T
    rankings, places = np.arange(len(grid.rank)), grid.rank.tolist()
    agents = []
    for agent, stride in enumerate(grid.strides):
        # These sets have a bit for each choice of b and y.
        reports, got = problems // stride % len(rankings), grid.gets[allocations, agent]
        honest = list(map(as_mask, pack(np.equal.outer(rankings, reports))))
        above = [
            list(map(as_mask, pack(np.greater.outer(np.arange(grid.n + 1), rank[got]))))
            for rank in grid.rank
        ]
        agents.append((reports.tolist(), got.tolist(), honest, above))
    for at, choice in enumerate(choices):
        no_liar_loses, someone_gains = -1, 0
        for truths, objects, honest, above in agents:
            truth = truths[at]
            place = places[truth][objects[at]]
            no_liar_loses &= honest[truth] | above[truth][place + 1]
            someone_gains |= above[truth][place]
        for other in members(no_liar_loses & someone_gains):
            if choices[other][0] != choice[0]:
                yield *choice, *choices[other]
        pulse()


BUNDLES: dict[type, Callable[[Grid], Iterator[Bundle]]] = {
    StrategyProof: partial(_lies, _gains),
    NonBossy: partial(_lies, _bosses),
    MaskinMonotonic: partial(_lies, _moves_needlessly),
    # Only the instances with one liar. `group_lies` has them all.
    GroupStrategyProof: partial(_lies, _gains_or_bosses),
    SwapInvariant: _wanted_swaps,
    EndowmentSwapProof: _any_swaps,
    Anonymous: _renamings,
    LeaveInvariant: _leavings,
}
"""An axiom is looked up by its exact class, since a subclass may test something else."""
