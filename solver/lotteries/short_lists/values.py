"""The polynomials of a graph's states, modulo primes, and from them the exact chances.

A polynomial is kept in powers of u = 1 - t. If a chance depends on the order of n agents, then n!
times it is a whole number from 0 to n!, so primes whose product passes n! determine it.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from fractions import Fraction
from itertools import groupby
from math import factorial, prod

import numpy as np

from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.budget import Budget
from crawlerlab.solver.lotteries.pace import Pace
from crawlerlab.solver.lotteries.short_lists.graph import Array, Graph, Products, Sums, side_by_side


def _primes() -> Iterator[int]:
    """From 2^31 down, so that a product of two residues fits in 64 bits."""
    divisors = np.arange(3, 46342, 2)
    return (p for p in range(2**31 - 1, 2**30, -2) if (p % divisors).all())


class _Table:
    """A row of coefficients for each state, the smallest states first."""

    def __init__(self, graph: Graph, rows: Array, prime: int) -> None:
        self._rows, self._prime, self._width = rows, prime, graph.degree + 1
        self._values = np.zeros((graph.states + 1, self._width), np.int32)
        self._values[rows[graph.empty], 0] = 1
        self._inverses = np.array([pow(k, -1, prime) for k in range(1, self._width)])

    def _reduced(self, numbers: Array) -> Array:
        # numpy divides by one number much faster than it takes remainders.
        numbers -= numbers // self._prime * self._prime
        return numbers

    def integrals(self, sums: Sums) -> Array:
        """The coefficients of u, u^2 and so on."""
        # Reading a row early multiplies it by a power of u. What is read of the row before is
        # zero: that state is no larger, and size plus power is less than the degree.
        starts = self._rows.take(sums.smaller) * self._width - sums.power
        # Each run of coefficients is one opaque item, which numpy copies in one go.
        runs = np.ndarray(self._values.size - sums.size, f"V{4 * sums.size}", self._values, 0, (4,))
        terms = runs[starts].view(np.int32).reshape(-1, sums.size)
        lengths = np.diff(sums.ends, prepend=0)
        totals = np.zeros((len(lengths), sums.size), np.int64)
        totals[lengths > 0] = np.add.reduceat(
            terms * sums.weight.astype(np.int64)[:, None], (sums.ends - lengths)[lengths > 0]
        )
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

    def fill(self, step: Sums | Products) -> None:
        rows = self._rows.take(step.states)
        if isinstance(step, Products):
            self._values[rows, : step.size + 1] = self._products(step)
        else:
            self._values[rows, 1 : step.size + 1] = integrals = self.integrals(step)
            self._values[rows, 0] = (1 - integrals.sum(axis=1)) % self._prime


def _residues(table: _Table, graph: Graph, threads: Executor, job: Job) -> list[list[int]]:
    # States of one size do not depend on each other.
    for _, steps in groupby(reversed(graph.steps), lambda step: step.size):
        for _ in side_by_side(threads, table.fill, list(steps)):
            job.report(f"computing {graph.states:,} polynomials")
    return [table.integrals(top).sum(axis=1).tolist() for top in graph.top]


def chances(graph: Graph, budget: Budget, threads: Executor) -> list[list[Fraction]]:
    """For each agent asked about, her chance of each entry of her list."""
    orders, supply = factorial(graph.degree), _primes()
    primes: list[int] = []
    # With bits to spare, a wrong residue would almost surely give a count above n!.
    while prod(primes) <= orders << 16:
        primes.append(next(supply))
    ordered = np.concatenate([[graph.empty], *(step.states for step in reversed(graph.steps))])
    rows = np.zeros(graph.numbers, np.int64)
    rows[ordered] = np.arange(1, len(ordered) + 1)

    held = graph.nbytes + rows.nbytes + ordered.nbytes
    budget.hold(held + graph.table_bytes)
    found, pace = [], Pace(budget.job, 0)
    for done, prime in enumerate(primes):
        pace.check(done, len(primes))
        found.append(_residues(_Table(graph, rows, prime), graph, threads, budget.job))
    modulus = prod(primes)
    units = [modulus // p * pow(modulus // p, -1, p) * orders for p in primes]
    counts = [
        [sum(r * unit for r, unit in zip(entry, units)) % modulus for entry in zip(*row)]
        for row in zip(*found)
    ]
    if any(sum(row) > orders for row in counts):
        raise AssertionError("an agent's chances sum to at most one")
    return [[Fraction(count, orders) for count in row] for row in counts]
