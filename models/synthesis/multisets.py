"""Profiles up to the order of the agents, as sorted rows of the rankings' numbers."""

from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[Any]


def every_multiset(rankings: int, size: int) -> Rows:
    """All sorted rows of this size, each at the place that `numbers_of` gives."""
    rows = np.zeros((1, 0), np.int16)
    for length in range(size):
        parts = (rows[: comb(last + length, length)] for last in range(rankings))
        rows = np.concatenate([with_last(part, last) for last, part in enumerate(parts)])
    return rows


def with_last(rows: Rows, last: int | Rows) -> Rows:
    return np.column_stack([rows, np.full(len(rows), last, rows.dtype)])


def numbers_of(rows: Rows) -> NDArray[np.int64]:
    """The number of each sorted row, in the combinatorial number system."""
    numbers, values = np.zeros(rows.shape[:-1], np.int64), range(int(rows.max(initial=0)) + 1)
    for place in range(rows.shape[-1]):
        numbers += np.array([comb(value + place, place + 1) for value in values])[rows[..., place]]
    return numbers
