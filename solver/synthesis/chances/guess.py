"""Guessing, in floating point, a few unknowns that can deviate while all the others stay 0.

The equations of the marks have many solutions. Project a point onto these, set its smaller half to
0, and project again, for as long as something is left. Only exact arithmetic confirms the guess.
"""

from collections.abc import Iterator

import numpy as np

from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.synthesis.chance_tables import Array, Profiles, counts_of
from crawlerlab.models.synthesis.grid import Flags
from crawlerlab.solver.job import Job

_ATTEMPTS = 3
_STEPS = 2000
_NEGLIGIBLE = 1e-7


def _equations(profiles: Profiles, numbers: Array) -> Array:
    """Each row has signed unknowns, whose values add up to 0."""
    n, rank = profiles.n, profiles.rank[profiles.rows].astype(np.intp)
    possible = counts_of(RANDOM_PRIORITY, profiles) > 0
    tops = np.pad(numbers.astype(np.int32), ((0, 0), (0, 0), (1, 1)))
    with_it, without = (np.take_along_axis(tops, rank + k, axis=2) for k in (1, 0))
    cells = np.unique(np.stack([with_it[~possible], -without[~possible]], axis=1), axis=0)
    objects = np.concatenate([with_it * possible, -without * possible], axis=1)
    rows = np.sort(objects.transpose(0, 2, 1).reshape(-1, 2 * n))
    # Equal rows are told by a hash, which is far quicker than sorting them.
    weights = np.random.default_rng(0).integers(1, 2**63, 2 * n, np.uint64)
    rows = rows[np.unique(rows.astype(np.uint64) @ weights, return_index=True)[1]]
    return np.concatenate([np.pad(cells, ((0, 0), (0, 2 * n - 2))), rows])


def _projected(equations: Array, point: Array, free: Flags, job: Job) -> Array:
    """The nearest solution that moves only the free unknowns, by conjugate gradients."""
    row, column = np.nonzero(free[np.abs(equations)])
    signed, row = equations[row, column], np.unique(row, return_inverse=True)[1]
    unknown, sign = np.abs(signed), np.sign(signed)

    def normal(x: Array) -> Array:
        return np.bincount(unknown, sign * np.bincount(row, sign * x[unknown])[row], len(x))

    direction = residual = -normal(point := point * free)
    for _ in range(_STEPS):
        job.check_time()
        if (size := residual @ residual) < 1e-20:
            break
        step = size / (direction @ (image := normal(direction)))
        point, residual = point + step * direction, residual - step * image
        direction = residual + residual @ residual / size * direction
    return np.where(abs(point) > _NEGLIGIBLE * abs(point).max(), point, 0)


def few_unknowns(profiles: Profiles, numbers: Array, job: Job) -> Iterator[Flags]:
    """Guesses, each with a flag for every number. The number 0 stands for the marked unknowns."""
    equations, used = _equations(profiles, numbers), np.unique(numbers[numbers > 0])
    for seed in range(_ATTEMPTS):
        point, share = np.zeros(numbers.max() + 1), 0.5
        point[np.random.default_rng(seed).choice(used)] = 1
        point = _projected(equations, point, np.arange(len(point)) > 0, job)
        if abs(point).max() < 1e-4:
            continue
        while share > 0.1:
            sizes = abs(point := point / abs(point).max())
            job.report(f"guessing among {np.count_nonzero(point):,} unknowns", seed, _ATTEMPTS)
            larger = sizes > np.quantile(sizes[sizes > 0], share)
            if abs(fewer := _projected(equations, point, larger, job)).max() > 1e-4:
                point = fewer
            else:
                share /= 2
        yield point != 0
