"""A lottery over allocations that has a given matrix (Birkhoff and von Neumann)."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

from crawlerlab.models.errors import ensure
from crawlerlab.models.graphs import Chains
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import NOTHING
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.enumeration import Distribution
from crawlerlab.solver.lotteries.places import spread_over_places


def _doubly_stochastic(chances: Chances, m: int) -> Chances:
    """Extend the matrix to a square one whose rows and columns all add up to one."""
    mirrored: Chances = [{} for _ in range(m)]
    for i, row in enumerate(chances):
        for item, chance in row.items():
            mirrored[item][m + i] = chance
    rows = [{**row, m + i: 1 - sum(row.values())} for i, row in enumerate(chances)]
    rows += ({**row, item: 1 - sum(row.values())} for item, row in enumerate(mirrored))
    return [{k: Fraction(p) for k, p in sorted(row.items()) if p} for row in rows]


def _augment(rows: Chances, row: int, column_of: dict[int, int], row_of: dict[int, int]) -> None:
    """Match one more row. It begins at a column of its own, past the real ones."""
    row_of[start := len(rows)] = row
    way = Chains(start + 1).find(start, lambda k: rows[row_of[k]], lambda k: k not in row_of)
    ensure(way, "a doubly stochastic matrix has no perfect matching")
    for mover, column in [(row_of[a], b) for a, b in pairwise(way)]:
        column_of[mover], row_of[column] = column, mover


def decompose(chances: Chances, objects: int, job: Job) -> Distribution:
    by_place, object_of = spread_over_places(chances, objects)
    rows = _doubly_stochastic(by_place, len(object_of))
    lottery: Distribution = defaultdict(Fraction)
    column_of: dict[int, int] = {}
    row_of: dict[int, int] = {}
    while rows[0]:
        job.check_time()
        for row in range(len(rows)):
            if row not in column_of:
                _augment(rows, row, column_of, row_of)
        share = min(rows[row][column] for row, column in column_of.items())
        columns = (column_of[i] for i in range(len(chances)))
        lottery[tuple(object_of[k] if k < len(object_of) else NOTHING for k in columns)] += share
        for row, column in list(column_of.items()):
            rows[row][column] -= share
            if not rows[row][column]:
                del rows[row][column], column_of[row], row_of[column]
    return lottery
