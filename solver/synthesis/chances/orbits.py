"""One profile of each orbit under the renamings of the agents and the domain's symmetries.

Under a strategy-proof rule, an agent's chance of her k best objects depends only on that set and
on the others' reports. Each such pair is an *unknown*, and those in one orbit get one number.
"""

from collections.abc import Iterator, Sequence
from math import comb

import numpy as np

from crawlerlab.models import limits
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.synthesis.amended import symmetries
from crawlerlab.models.synthesis.chance_tables import Array, Profiles
from crawlerlab.models.synthesis.multisets import Rows, every_multiset, numbers_of, with_last
from crawlerlab.solver.job import Job

_AT_ONCE = 1 << 19


class Orbits:
    def __init__(self, orders: Sequence[Order], job: Job) -> None:
        self._orders, self._job, self.n = orders, job, len(orders[0])
        n, number = self.n, {order: k for k, order in enumerate(orders)}
        self.symmetries = symmetries(orders)
        images = ([number[tuple(g[o] for o in order)] for order in orders] for g in self.symmetries)
        self._rankings = np.array(list(images), np.int16)
        others, profiles = (comb(len(orders) + size - 1, size) for size in (n - 1, n))
        if others > limits.OTHERS_REPORTS or profiles // len(self.symmetries) > limits.ORBITS:
            raise TooLarge(
                f"about {profiles // len(self.symmetries):,} profiles are too many even up to "
                f"renaming, and the limit is {limits.ORBITS:,}"
            )
        # Entry [symmetry, set] is the set that the symmetry turns into this one.
        has = np.arange(1 << n)[:, None] >> np.array(self.symmetries)[:, None] & 1
        self._sets = (has << np.arange(n)).sum(axis=2)
        self._home, self._turn = np.full(others, -1, np.int32), np.zeros(others, np.int16)
        self._others, self._unknown = map(np.concatenate, zip(*self._sieve()))
        self._unknown += np.arange(len(self._others), dtype=np.int32)[:, None] << n
        self.unknowns = len(self._others) << n
        self.tops = np.cumsum(1 << np.array(orders), axis=1)[:, :-1]
        """Entry [ranking, k] is the set of its k + 1 best objects."""

    def _sieve(self) -> Iterator[tuple[Rows, Array]]:
        """The first of each orbit of others' reports, with the least set in each set's orbit."""
        every, found = every_multiset(len(self._orders), self.n - 1), 0
        step = _AT_ONCE // len(self.symmetries)
        for start in self._job.track(
            range(0, len(every), step), "finding orbits", -(-len(every) // step)
        ):
            new = start + np.flatnonzero(self._home[start : start + step] < 0)
            images = numbers_of(np.sort(self._rankings[:, every[new]]))
            first = images.min(axis=0) == new
            new, images = new[first], images[:, first]
            self._home[images] = found + np.arange(len(new))
            self._turn[images] = np.arange(len(images))[:, None]
            least = np.tile(np.arange(1 << self.n, dtype=np.int32), (len(new), 1))
            for sets, fixed in zip(self._sets, images == new):
                least[fixed] = np.minimum(least[fixed], sets)
            found += len(new)
            yield every[new], least

    def others_of(self, rows: Rows) -> Array:
        """Entry [profile, agent] is the number of the others' reports."""
        return np.stack([numbers_of(np.sort(np.delete(rows, i, 1))) for i in range(self.n)], axis=1)

    def unknowns_of(self, rows: Rows) -> Array:
        """Entry [profile, agent, k] is the unknown of her k + 1 best objects."""
        others = self.others_of(rows)[..., None]
        sets = self._sets[self._turn[others], self.tops[rows]]
        unknowns: Array = self._unknown[self._home[others], sets]
        return unknowns

    def chunks(self) -> Iterator[Profiles]:
        """At least one profile of each orbit, and seldom more."""
        count = len(self._orders)
        starts = range(0, len(self._others), step := max(1, _AT_ONCE // count))
        for start in self._job.track(starts, "listing profiles", len(starts)):
            others = self._others[start : start + step]
            homes, last = np.divmod(np.arange(len(others) * count), count)
            rows = np.sort(with_last(others[homes], last))
            # A profile arises from each of its agents, and is kept for one.
            if len(rows := rows[self._home[self.others_of(rows)].min(axis=1) == start + homes]):
                yield Profiles(self._orders, rows)

    def whole(self, rows: Rows) -> Rows:
        """Every sorted profile in the orbits of these."""
        return np.unique(np.sort(self._rankings[:, rows]).reshape(-1, self.n), axis=0)
