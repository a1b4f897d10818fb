"""The permutations that `generators.unrestricted` draws from `random.Random(seed)`, in batches."""

from collections.abc import Iterator
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_SPARE_BITS = 64 - 53
MOST_AGENTS = 1 << _SPARE_BITS
"""A position is sorted in the bits that its ticket leaves free."""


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
    return keys.view(np.int64) & MOST_AGENTS - 1


def permutations(n: int, samples: int, seed: int, batch: int) -> Iterator[Array]:
    stream = _stream(seed)
    for done in range(0, samples, batch):
        tickets = stream.random_sample((min(batch, samples - done), n))
        yield np.ascontiguousarray(_orders(tickets).T)
