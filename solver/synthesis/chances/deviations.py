"""The directions in which a rule can leave random priority, at the profiles that stay open.

Random priority draws every efficient allocation. So a small step keeps ex-post efficiency exactly
if it is a combination of differences between these, and then it keeps sd-efficiency too. It keeps
every inequality that has slack, so only those that are tight matter.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from crawlerlab.models.graphs import components
from crawlerlab.models.logic.linear import Number, Point, Row, Variable, add_up
from crawlerlab.models.lotteries.axioms.efficiency import efficient_allocations
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.synthesis.chance_tables import Array, Profiles, counts_of
from crawlerlab.models.synthesis.multisets import Rows
from crawlerlab.models.synthesis.random_space import Profile
from crawlerlab.solver.job import Job

Terms = tuple[tuple[Variable, Number], ...]
Steps = dict[Profile, dict[tuple[int, int], Fraction]]

MARKED = 0


def unknown(number: int) -> Variable:
    # Shorter variables are eliminated first, and those must be the weights.
    return "unknown", "number", number


def _terms(signed: Iterable[int]) -> Terms:
    return tuple((unknown(abs(k)), 1 if k > 0 else -1) for k in signed if k != MARKED)


class Deviations:
    """`numbering` gives each [profile, agent, k] its unknown, or MARKED.

    Unknowns with one number move together, so a coarse numbering looks for a symmetric rule.
    """

    def __init__(self, profiles: Profiles, numbering: Callable[[Rows], Array], job: Job) -> None:
        self.profiles, self._numbering, self._job, self._n = profiles, numbering, job, profiles.n
        self._numbers = numbering(profiles.rows)
        self.unknowns = [unknown(k) for k in np.unique(self._numbers).tolist() if k != MARKED]

    @cached_property
    def cells(self) -> dict[Profile, dict[tuple[int, int], Terms]]:
        """The deviation of each agent's chance of each object."""
        padded = np.pad(self._numbers, ((0, 0), (0, 0), (1, 1))).tolist()
        return {
            self.profiles[number]: {
                (agent, item): _terms((tops[agent][k + 1], -tops[agent][k]))
                for agent, ranking in enumerate(self.profiles[number])
                for k, item in enumerate(ranking)
            }
            for number, tops in enumerate(padded)
        }

    def _at(self, profile: Profile) -> Iterator[Row]:
        cells, n, efficient = self.cells[profile], self._n, efficient_allocations(profile)
        possible = {cell for x in efficient for cell in enumerate(x)}
        yield from (Row(terms, "=") for cell, terms in cells.items() if cell not in possible)
        for item in range(n):
            yield Row(tuple(term for agent in range(n) for term in cells[agent, item]), "=")
            for agent, ranking in enumerate(profile):
                if (first := profile.index(ranking)) < agent:
                    less = ((variable, -c) for variable, c in cells[first, item])
                    yield Row((*cells[agent, item], *less), "=")
        # Mostly the efficient allocations span all that these equations allow. If the rank comes
        # out too high, the rule found fails its direct test; it cannot make a rule seem unique.
        near = [0] * 2 * n
        for agent, item in possible:
            near[agent], near[n + item] = near[agent] | 1 << n + item, near[n + item] | 1 << agent
        cycles = len(possible) - 2 * n + len(list(components((1 << 2 * n) - 1, near)))
        if np.linalg.matrix_rank(np.eye(n)[efficient].reshape(len(efficient), -1)) <= cycles:
            for agent, item in possible:
                weights = (((profile, x), -1) for x in efficient if x[agent] == item)
                yield Row((*cells[agent, item], *weights), "=")

    def _tight_lies(self, agent: int) -> Array:
        """Her chance of a top set, less that by a lie which gives as much: as signed unknowns."""
        orders, n, ranking = self.profiles.orders, self._n, self.profiles.ranking
        moving = self.profiles.rows[(self._numbers[:, agent] != MARKED).any(axis=1)]
        others = np.unique(np.delete(moving, agent, axis=1), axis=0)
        reports = np.tile(np.arange(len(orders)), len(others))
        rows = np.insert(others.repeat(len(orders), axis=0), agent, reports, axis=1)
        numbers = self._numbering(rows)[:, agent].reshape(len(others), len(orders), n - 1)
        counts = counts_of(RANDOM_PRIORITY, Profiles(orders, rows))[:, agent]
        counts, found = counts.reshape(len(others), len(orders), n), []
        truths = {frozenset(r[: k + 1]): (t, k) for t, r in enumerate(orders) for k in range(n - 1)}
        for top, (truth, k) in truths.items():
            chance = counts[..., list(top)].sum(axis=2)
            signs = np.diff(np.isin(ranking, list(top)).astype(int))
            own = np.broadcast_to(numbers[:, truth, k, None, None], (*chance.shape, 1))
            signed = np.concatenate([own, numbers * signs], axis=2)
            found.append(np.unique(np.sort(signed[chance == chance[:, truth, None]]), axis=0))
        return np.concatenate(found)

    def rows(self) -> Iterator[Row]:
        """What efficiency, equal treatment and strategy-proofness ask of a small deviation."""
        for profile in self._job.track(self.cells, "listing equations", len(self.cells)):
            yield from self._at(profile)
        for agent in self._job.track(range(self._n), "listing lies", self._n):
            if self._numbers[:, agent].any():
                yield from (Row(_terms(row), ">=") for row in self._tight_lies(agent).tolist())

    def small(self, row: Row, known: Callable[[Variable], Number]) -> Iterator[Row]:
        """What a row about chances, which the known ones meet, asks of a small deviation."""
        parts = [(c, Row(self.cells[v[0]][v[1:]], "=")) for v, c in row.terms if v[0] in self.cells]
        if parts and sum(c * known(v) for v, c in row.terms) == row.constant:
            total = add_up(parts)
            assert total is not None
            yield total._replace(relation=row.relation)

    def steps(self, point: Point) -> Steps:
        """The deviations that are not 0 at this point, scaled so that the largest is 1."""
        values = {
            profile: {cell: v for cell, terms in cells.items() if (v := _value(terms, point))}
            for profile, cells in self.cells.items()
        }
        largest = max(abs(Fraction(value)) for cells in values.values() for value in cells.values())
        return {
            profile: {cell: Fraction(value) / largest for cell, value in cells.items()}
            for profile, cells in values.items()
            if cells
        }


def _value(terms: Terms, point: Point) -> Number:
    return sum(c * point.get(variable, 0) for variable, c in terms)
