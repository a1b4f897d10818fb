"""Every state that some agents' chances depend on, from the largest down."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.priority.polynomials.cuts import Codes, Cutter
from crawlerlab.solver.lotteries.priority.polynomials.numbering import Numbering
from crawlerlab.solver.lotteries.priority.polynomials.subsets import needed_positions

Array = NDArray[Any]
T = TypeVar("T")
U = TypeVar("U")

_BATCH = 1 << 15
_TERM_WORK = 4e-7
"""The work of finding one term, and later of evaluating it."""


class Sums(NamedTuple):
    """States whose derivative is a sum of terms: weight * (1 - t)^power * a smaller state."""

    size: int
    """The number of agents in each of the states."""
    states: Array
    ends: Array
    """For each state, where its terms end."""
    smaller: Array
    power: Array
    weight: Array


class Products(NamedTuple):
    """States that fall into two parts with no object in common, whose polynomials multiply."""

    size: int
    states: Array
    first: Array
    second: Array


def in_threads(threads: Executor, work: Callable[[T], U], items: Sequence[T]) -> Iterator[U]:
    """Threads help because numpy releases the interpreter's lock. A few items do not repay them."""
    return threads.map(work, items) if len(items) > 2 else map(work, items)


def _batches(costs: Array) -> Iterator[slice]:
    marks = np.flatnonzero(np.diff(costs.cumsum() // _BATCH)) + 1
    return (slice(a, b) for a, b in pairwise([0, *marks.tolist(), len(costs)]) if a < b)


def _index_pairs(lengths: Array) -> tuple[Array, Array]:
    """The pairs (k, m) with m below the k-th length."""
    which = np.repeat(np.arange(len(lengths)), lengths)
    return which, np.arange(len(which)) - (lengths.cumsum() - lengths).take(which)


class _Subsets:
    """For each agent and each length of her list, the subsets that have a term."""

    def __init__(self, cutter: Cutter) -> None:
        longest, masks = max(map(len, cutter.rankings)), list[int]()
        self._starts, self._counts = np.zeros((2, cutter.width, longest + 1), np.int32)
        for agent in range(cutter.agents):
            for length, positions in enumerate(needed_positions(cutter.rankings, agent)):
                subsets = [0]
                for at in positions:
                    subsets += [mask | 1 << at for mask in subsets]
                self._starts[agent, length], self._counts[agent, length] = len(masks), len(subsets)
                masks += subsets
        self._masks = np.array(masks, np.min_scalar_type(1 << longest))

    def of(self, agents: Array, lengths: Array) -> tuple[Array, Array]:
        """Two arrays with an entry for each subset of these lists: its list, and its mask."""
        which, k = _index_pairs(self._counts[agents, lengths])
        return which, self._masks.take(self._starts[agents, lengths].take(which) + k)

    def terms(self, states: Codes) -> Array:
        state, agent = (states & 1).view(np.bool_).nonzero()
        counts = self._counts[agent, states[state, agent] >> 1]
        return np.bincount(state, counts, len(states)).astype(np.int64)


class Graph:
    """`steps` says how each state's polynomial follows from those of smaller states.

    `top` has a sum for each entry of the agents' lists, whose integral is that entry's chance.
    """

    def __init__(self, cutter: Cutter, agents: Sequence[int], job: Job, threads: Executor) -> None:
        self._cutter, self._job, self._numbering = cutter, job, Numbering(cutter.width)
        self._subsets = _Subsets(cutter)
        self._waiting: list[list[Array]] = [[] for _ in range(cutter.agents + 1)]
        self._queued = np.zeros(0, np.bool_)
        self._threads, self._terms_ahead = threads, 0
        self.steps: list[Sums | Products] = []
        self.nbytes = self.terms = self.states = 0
        self.degree = 1
        """The most agents on whose order any of the chances depends."""
        everyone = np.zeros((1, cutter.width), np.uint8)
        self.empty = int(self._numbering.number(everyone)[0])
        self._queue(np.array([self.empty]))
        everyone[0, : cutter.agents] = [2 * len(ranking) for ranking in cutter.rankings]
        top = [self._top(everyone, i) for i in agents]
        self.top = [sums._replace(size=self.degree) for sums in top]
        while len(self._waiting) > 1:
            size = len(self._waiting) - 1
            numbers = np.concatenate([np.zeros(0, np.int32), *self._waiting.pop()])
            for start in range(0, len(numbers), _BATCH):
                self._expand(size, numbers[start : start + _BATCH])
        self.numbers = self._numbering.count
        del self._numbering

    @property
    def table_bytes(self) -> int:
        """The memory that the states' polynomials take, modulo one prime."""
        return 4 * (self.degree + 1) * self.states

    def _top(self, everyone: Codes, agent: int) -> Sums:
        # She gets an object if it is free and all before it are taken.
        length = len(self._cutter.rankings[agent])
        place, before = self._subsets.of(np.full(length, agent), np.arange(length))
        subset, who = before | 1 << place.astype(before.dtype), np.full(len(place), agent)
        found = self._cutter.without(everyone.repeat(len(place), axis=0), who, subset)
        ends, smaller, power, weight = self._sums(length, place, subset, *found)
        sizes = np.count_nonzero(self._numbering.states(smaller), axis=1)
        self.degree = max(self.degree, int((sizes + power).max(initial=0)) + 1)
        self._check()
        return Sums(0, np.arange(length), ends, smaller, power, -weight)

    def _expand(self, size: int, numbers: Array) -> None:
        states = self._numbering.states(numbers)
        first = self._cutter.first_parts(states)
        rest = states - first
        splits = rest.view(np.uint64).any(axis=1)
        if splits.any():
            parts = [self._numbering.number(part[splits]) for part in (first, rest)]
            self._queue(np.concatenate(parts))
            self._add(Products(size, numbers[splits], *parts))
        terms = self._subsets.terms(states)
        self._terms_ahead -= int(terms[splits].sum())
        numbers, states, terms = numbers[~splits], states[~splits], terms[~splits]
        batches = list(_batches(terms))
        derived = in_threads(self._threads, self._derivative, [states[b] for b in batches])
        for batch, found in zip(batches, derived):
            self._terms_ahead -= int(terms[batch].sum())
            self._add(Sums(size, numbers[batch], *self._sums(batch.stop - batch.start, *found)))

    def _derivative(self, states: Codes) -> tuple[Array, Array, Codes, Codes]:
        state, agent = (states & 1).view(np.bool_).nonzero()
        pair, subset = self._subsets.of(agent, states[state, agent] >> 1)
        state, agent = state.take(pair), agent.take(pair)
        return state, subset, *self._cutter.without(states.take(state, axis=0), agent, subset)

    def _sums(
        self, count: int, state: Array, subset: Array, smaller: Codes, power: Codes
    ) -> tuple[Array, Array, Array, Array]:
        self._job.spend(len(state) * _TERM_WORK)
        self.terms += len(state)
        # Equal terms are merged, and a state whose terms cancel is never explored.
        number = self._numbering.number(smaller).astype(np.int64)
        odd = np.bitwise_count(subset) & 1
        keys = np.sort(state << 40 | number << 9 | power.astype(np.int64) << 1 | odd)
        starts = np.flatnonzero(np.diff(keys >> 1, prepend=-1))
        weight = np.add.reduceat(1 - 2 * (keys & 1), starts)
        keys, weight = keys.take(starts)[weight != 0], weight[weight != 0]
        number = (keys >> 9 & 0x7FFFFFFF).astype(np.int32)
        self._queue(number)
        ends = np.bincount(keys >> 40, minlength=count).cumsum().astype(np.int32)
        weight = weight.astype(np.min_scalar_type(-1 - abs(weight).max(initial=0)))
        return ends, number, (keys >> 1 & 0xFF).astype(np.uint8), weight

    def _queue(self, numbers: Array) -> None:
        if missing := self._numbering.capacity - len(self._queued):
            self._queued = np.concatenate([self._queued, np.zeros(missing, np.bool_)])
        new = np.sort(numbers[~self._queued.take(numbers)])
        new = new[np.diff(new, prepend=-1) != 0]
        self._queued[new] = True
        self.states += len(new)
        states = self._numbering.states(new)
        self._terms_ahead += int(self._subsets.terms(states).sum())
        sizes = np.count_nonzero(states, axis=1)
        for size in np.flatnonzero(np.bincount(sizes)):
            self._waiting[size].append(new[sizes == size])

    def _add(self, step: Sums | Products) -> None:
        self.steps.append(step)
        self.nbytes += sum(part.nbytes for part in step[1:])
        self._check()

    def _check(self) -> None:
        """Stop as soon as the states that are already waiting are too many."""
        self._job.expect(self._terms_ahead * _TERM_WORK)
        terms = self.nbytes * (self.terms + self._terms_ahead) / self.terms
        # The numbering is freed before the polynomials are computed.
        self._job.hold(terms + max(self._numbering.peak_bytes, self.table_bytes + 12 * self.states))
        self._job.report(f"finding polynomials: {self.states:,} states")
