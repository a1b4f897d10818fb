"""The instances of a built-in axiom about two problems, read off its circuit.

The circuit gets unknowns for the rankings and for both allocations. Each unknown is then given an
array with an axis of its own, so that one evaluation covers every combination of them.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, reduce
from itertools import product
from typing import Any, cast

import numpy as np

from crawlerlab.models.circuit import FALSE, TRUE, Circuit, Lit, Matrix, matrix_of
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.claims.properties.lies import LieProperty
from crawlerlab.models.claims.properties.smaller_markets import OfSmallerMarkets
from crawlerlab.models.graphs import members
from crawlerlab.models.logic.symbolic import Symbolic, SymbolicOutcome, chosen
from crawlerlab.models.problems.instance import Allocation
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.synthesis.bundles import Instances, Lies, Relations, second_allocations
from crawlerlab.models.synthesis.grid import Flags, Grid, Numbers, as_mask, pack
from crawlerlab.models.time_limit import check_time


class FromCircuits:
    """The axes are the n rankings, a report, the first allocation and the second."""

    def __init__(self, axioms: Sequence[PairProperty], grid: Grid) -> None:
        self._axioms, self._grid, self._c = axioms, grid, Circuit()
        self._values: dict[Lit, Any] = {TRUE: np.True_}
        *self._profile, self._report = (
            self._inputs(grid.rank[:, :, None] < grid.rank[:, None], axis)
            for axis in range(grid.n + 1)
        )
        self._x, self._y = (self._allocation(grid.gets, axis) for axis in (-2, -1))
        self._relations, self._lie = cache(self._evaluate), cache(self._of_lie)

    def _inputs(self, values: Flags, axis: int) -> Matrix:
        """A matrix of unknowns. Entry [k, i, j] is the value of unknown [i][j] at place k."""
        shape, n = [1] * (self._grid.n + 3), self._grid.n
        shape[axis] = len(values)
        matrix = [[FALSE] * n for _ in range(n)]
        for i, j in product(range(n), repeat=2):
            if values[:, i, j].any():
                matrix[i][j] = self._c.input("given for each place")
                self._values[matrix[i][j]] = values[:, i, j].reshape(shape)
        return matrix

    def _allocation(self, gets: Numbers, axis: int) -> Matrix:
        return self._inputs(gets[:, :, None] == np.arange(self._grid.n), axis)

    def _evaluate(self, fails: Lit, seconds: int) -> Relations:
        values, n = dict(self._values), self._grid.n

        def value(literal: Lit) -> Any:
            return values[literal] if literal > 0 else ~values[-literal]

        for gate, operands in self._c.gates(fails):
            if operands:
                values[gate] = reduce(np.logical_and, sorted(map(value, operands), key=np.size))
        check_time()
        fine = value(-fails) & np.ones((*[1] * (n + 1), len(self._grid.gets), seconds), bool)
        number: dict[bytes, int] = {}
        tables = fine.reshape(-1, *fine.shape[-2:])
        which = [number.setdefault(table.tobytes(), len(number)) for table in tables]
        allowed = [np.frombuffer(data, bool).reshape(fine.shape[-2:]) for data in number]
        return Relations(allowed, np.reshape(which, fine.shape[:-2]))

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        """With `symbolic`, this stands for a rule whose second allocation is unknown."""
        return self._y

    def symbolic(self, c: Circuit, problem: Symbolic) -> SymbolicOutcome:
        return SymbolicOutcome(problem, self._y)

    def _outcome(self, owns: Matrix) -> SymbolicOutcome:
        line = matrix_of(range(self._grid.n))
        return SymbolicOutcome(
            Symbolic(self._grid.block.domain, self._profile, owns, line), self._x
        )

    def _of_lie(self, axiom: LieProperty, liar: int) -> Relations:
        a = self._outcome(())
        b = self.symbolic(self._c, a.instance.with_report(liar, self._report))
        return self._relations(axiom.model_lie(self._c, liar, a, b), len(self._grid.gets))

    def __call__(self, endowment: Allocation) -> Iterator[Instances]:
        c, a, every = self._c, self._outcome(matrix_of(endowment)), len(self._grid.gets)
        for axiom in self._axioms:
            if isinstance(axiom, LieProperty):
                for liar in range(self._grid.n):
                    yield Instances(self._lie(axiom, liar), endowment, liar)
            elif isinstance(axiom, OfSmallerMarkets):
                for change in axiom.changes(endowment):
                    y = self._allocation(gets := second_allocations(change.endowment), -1)
                    fails = axiom.model_change(c, a, endowment, change, y)
                    yield Instances(self._relations(fails, len(gets)), change.endowment)
            else:
                for fails, second in axiom.model(c, a, cast(AnyRule, self)):
                    other = chosen(second.endowment, TRUE.__eq__)
                    rankings = tuple(map(self._profile.index, second.profile))
                    yield Instances(self._relations(fails, every), other, None, rankings)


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
        check_time()
