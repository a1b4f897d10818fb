"""The polynomials of a graph's states, modulo primes, and from them the exact chances.

A polynomial is kept in powers of u = 1 - t. If a chance depends on the order of n agents, then n!
times it is a whole number from 0 to n!, so primes whose product passes n! determine it.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from fractions import Fraction
from itertools import groupby
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from crawlerlab.models.errors import ensure
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.priority.polynomials.graph import (
    Array,
    Graph,
    Products,
    Sums,
    in_threads,
)


def _primes() -> Iterator[int]:
    """Primes from 2^30 down: a sum of two residues fits in 32 bits, and a product in 64."""
    divisors = np.arange(3, 2**15, 2)
    return (p for p in range(2**30 - 1, 2**29, -2) if (p % divisors).all())


class _PackedSums(NamedTuple):
    """Sums with their terms packed in fours, two to add and two to subtract, for all primes."""

    size: int
    states: Array
    firsts: Array
    """For each state, where its fours begin."""
    starts: Array
    """Where in the table each term's coefficients begin. A gap has 0, where there are zeros."""


def _packed(sums: Sums, rows: Array, width: int) -> _PackedSums:
    # Reading a row early multiplies it by a power of u. What is read of the row before is
    # zero: that state is no larger, and size plus power is less than the degree.
    starts = rows.take(sums.smaller) * width - sums.power
    state = np.repeat(np.arange(len(sums.ends)), np.diff(sums.ends, prepend=0))
    sides = [np.repeat(np.arange(len(state)), np.maximum(s * sums.weight, 0)) for s in (1, -1)]
    counts = [np.bincount(state.take(side), minlength=len(sums.ends)) for side in sides]
    fours = np.maximum(np.maximum(*counts) + 1 >> 1, 1)
    firsts = fours.cumsum() - fours
    laid = np.zeros((2, 2 * fours.sum()), np.min_scalar_type(starts.max(initial=0)))
    for line, side, count in zip(laid, sides, counts):
        gaps = 2 * firsts - (count.cumsum() - count)
        line[np.arange(len(side)) + np.repeat(gaps, count)] = starts.take(side)
    by_term = laid.reshape(2, -1, 2).swapaxes(1, 2).reshape(4, -1)
    return _PackedSums(sums.size, sums.states, firsts.astype(np.int32), by_term)


class _Coefficients:
    """A row of coefficients for each state, the smallest states first."""

    def __init__(self, graph: Graph, rows: Array, prime: int) -> None:
        self._rows, self._prime, width = rows, prime, graph.degree + 1
        self._values = np.zeros((graph.states + 1, width), np.int32)
        self._values[rows[graph.empty], 0] = 1
        self._inverses = np.array([pow(k, -1, prime) for k in range(1, width)])

    def _reduced(self, numbers: Array) -> Array:
        # numpy divides by one number much faster than it takes remainders.
        numbers -= numbers // self._prime * self._prime
        return numbers

    def integrals(self, sums: _PackedSums) -> Array:
        """The coefficients of u, u^2 and so on."""
        # Each run of coefficients is one opaque item, which numpy copies in one go.
        runs = np.ndarray(self._values.size - sums.size, f"V{4 * sums.size}", self._values, 0, (4,))
        a, b, c, d = (runs[starts].view(np.int32) for starts in sums.starts.astype(np.intp))
        a += b
        a -= c
        a -= d
        totals = np.add.reduceat(a.reshape(-1, sums.size).astype(np.int64), sums.firsts)
        return self._reduced(self._reduced(totals) * self._inverses[: sums.size])

    def _products(self, step: Products) -> Array:
        a, b = (
            self._values[self._rows.take(part), : step.size + 1]
            for part in (step.first, step.second)
        )
        # Loop over the factor of lower degree, which is usually tiny.
        swap = (self._rows.take(step.first) > self._rows.take(step.second))[:, None]
        a, b = np.where(swap, b, a), np.where(swap, a, b).astype(np.int64)
        result = np.zeros(b.shape, np.int64)
        for k in range(step.size // 2 + 1):
            (some,) = a[:, k].nonzero()
            result[some, k:] += self._reduced(a[some, k, None] * b[some, : step.size + 1 - k])
        return self._reduced(result)

    def fill(self, step: _PackedSums | Products) -> None:
        rows = self._rows.take(step.states)
        if isinstance(step, Products):
            self._values[rows, : step.size + 1] = self._products(step)
        else:
            self._values[rows, 1 : step.size + 1] = integrals = self.integrals(step)
            self._values[rows, 0] = (1 - integrals.sum(axis=1)) % self._prime


def _residues(
    table: _Coefficients,
    steps: list[_PackedSums | Products],
    top: list[_PackedSums],
    threads: Executor,
    job: Job,
) -> list[list[int]]:
    # States of one size do not depend on each other.
    for _, level in groupby(steps, lambda step: step.size):
        for _ in in_threads(threads, table.fill, list(level)):
            job.check_time()
    return [table.integrals(sums).sum(axis=1).tolist() for sums in top]


def chances(graph: Graph, job: Job, threads: Executor) -> list[list[Fraction]]:
    """For each agent asked about, her chance of each entry of her list."""
    orders, supply = factorial(graph.degree), _primes()
    primes: list[int] = []
    # With bits to spare, wrong residues would almost surely give some agent more than n! orders.
    while prod(primes) <= 4 * orders:
        primes.append(next(supply))
    ordered = np.concatenate([[graph.empty], *(step.states for step in reversed(graph.steps))])
    rows = np.zeros(graph.numbers, np.int64)
    rows[ordered] = np.arange(1, len(ordered) + 1)

    steps: list[_PackedSums | Products] = []
    while graph.steps:
        job.check_time()
        step = graph.steps.pop()
        steps.append(_packed(step, rows, graph.degree + 1) if isinstance(step, Sums) else step)
    top = [_packed(sums, rows, graph.degree + 1) for sums in graph.top]
    held = sum(part.nbytes for step in steps for part in step[1:]) + rows.nbytes + ordered.nbytes
    job.hold(held + graph.table_bytes)
    found = []
    for done, prime in enumerate(primes):
        job.report(f"computing {graph.states:,} polynomials", done, len(primes))
        found.append(_residues(_Coefficients(graph, rows, prime), steps, top, threads, job))
    modulus = prod(primes)
    units = [modulus // p * pow(modulus // p, -1, p) * orders for p in primes]
    counts = [
        [sum(r * unit for r, unit in zip(entry, units)) % modulus for entry in zip(*row)]
        for row in zip(*found)
    ]
    ensure(all(sum(row) <= orders for row in counts), "an agent's chances add up to more than one")
    return [[Fraction(count, orders) for count in row] for row in counts]
