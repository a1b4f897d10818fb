"""Random priority in many seeded orders at once, on arrays.

The orders are exactly those that `generators.unrestricted` draws from `random.Random(seed)`.
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawlerlab.models.problems.instance import NOTHING, Allocation, Order
from crawlerlab.solver.job import Job

Array = NDArray[Any]

_CELLS = 1 << 18
"""Of each table in a batch, whatever the number of samples."""
_SPARE_BITS = 64 - 53
_NEVER = 2**31 - 1


def _stream(seed: int) -> np.random.RandomState:
    """Both libraries use the Mersenne Twister, and both have frozen how it makes a float."""
    *words, position = Random(seed).getstate()[1]
    stream = np.random.RandomState(0)
    stream.set_state(("MT19937", np.array(words, np.uint32), position, 0, 0.0))
    return stream


def _orders(tickets: Array) -> Array:
    """Each row's positions by rising ticket, with equal tickets in their own order."""
    # Sorting values is several times as fast as sorting positions.
    keys = (tickets * 2.0**53).astype(np.int64).view(np.uint64) << np.uint64(_SPARE_BITS)
    keys |= np.arange(tickets.shape[1], dtype=np.uint64)
    keys.sort(axis=1)
    return keys.view(np.int64) & (1 << _SPARE_BITS) - 1


def fits(rankings: Sequence[Order]) -> bool:
    """Whether the tables stay under 40 MB, and are quicker than reading the lists."""
    listed = len({o for ranking in rankings for o in ranking})
    return len(rankings) <= 1 << _SPARE_BITS and listed < min(1000, 300_000 / len(rankings))


class Sampler:
    """Only objects that somebody lists have a column. The first column is getting nothing.

    A byte says which of eight columns are full. A table gives an agent's best among the rest of
    those eight, as her rank of it above its column, so that her choice is the least entry.
    """

    def __init__(self, rankings: Sequence[Order], places: Sequence[int], job: Job) -> None:
        self._agents, self._job = len(rankings), job
        self._objects = [NOTHING, *sorted({o for r in rankings for o in r if places[o]})]
        self._column = {item: k for k, item in enumerate(self._objects)}
        room = [self._agents, *(min(places[o], self._agents) for o in self._objects[1:])]
        self._places = np.array(room, np.int16)
        choices = np.full((self._agents, -(-len(room) // 8) * 8), _NEVER, np.int32)
        for row, ranking in zip(choices, rankings):
            columns = np.array([self._column[o] for o in (*ranking, NOTHING) if o in self._column])
            row[columns] = np.arange(len(columns)) << 16 | columns
        eights = choices.reshape(self._agents, -1, 8)
        self._best = np.full((*eights.shape[:2], 256), _NEVER, np.int32)
        for bit in range(8):
            has_room = np.arange(256) >> bit & 1 == 0
            np.minimum(self._best, eights[:, :, bit, None], out=self._best, where=has_room)

    def _turns(self, samples: int, seed: int) -> Iterator[tuple[Array, Array]]:
        """In batches: who chooses, and which column, by turn and by sample."""
        stream, width, best = _stream(seed), len(self._objects), self._best.reshape(-1)
        batch, eights = max(256, _CELLS // max(self._agents, width)), self._best.shape[1]
        bits, shared = 1 << np.arange(width) % 8, (self._places[1:] > 1).any()
        bits[0] = 0
        for done in range(0, samples, batch):
            self._job.report("sampling", done, samples)
            size = min(batch, samples - done)
            agents = np.ascontiguousarray(_orders(stream.random_sample((size, self._agents))).T)
            columns, sample = np.empty_like(agents), np.arange(size)
            left, full = np.repeat(self._places, size), np.repeat(np.arange(eights) * 256, size)
            entries, options = np.empty((eights, size), np.intp), np.empty((eights, size), np.int32)
            for agent, column in zip(agents, columns):
                np.add(full.reshape(eights, size), agent * (eights * 256), out=entries)
                # No entry is out of bounds, and this mode spares a copy.
                best.take(entries, out=options, mode="wrap")
                np.bitwise_and(options.min(axis=0), 0xFFFF, out=column)
                filled = bits.take(column)
                if shared:
                    cells = column * size + sample
                    left[cells] = rest = left.take(cells) - 1
                    filled *= rest == 0
                np.add.at(full, (column >> 3) * size + sample, filled)
            yield agents, columns

    def counts(self, samples: int, seed: int) -> list[dict[int, int]]:
        """How often each agent gets each object."""
        tally = np.zeros((self._agents, len(self._objects)), np.int64)
        for agents, columns in self._turns(samples, seed):
            cells = agents * len(self._objects) + columns
            np.add.at(tally.reshape(-1), cells.reshape(-1), 1)
        return [{self._objects[k]: int(row[k]) for k in row.nonzero()[0] if k} for row in tally]

    def hits(self, x: Allocation, samples: int, seed: int) -> int:
        """How often the allocation is x."""
        wanted = np.array([self._column.get(item, -1) for item in x])
        turns = self._turns(samples, seed)
        return sum(int((wanted.take(who) == got).all(axis=0).sum()) for who, got in turns)
