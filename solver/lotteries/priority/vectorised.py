"""The recurrence over (agents served, objects taken), on arrays.

States with the same objects taken share one array, since a kind's choice is the same in all of
them. Weights are 64-bit while that is provably safe, and Python integers from then on.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import comb, factorial, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.priority.groups import Kind
from crawlerlab.solver.lotteries.priority.recurrence import ON_ARRAYS, ON_INTEGERS, Layers

States = tuple[NDArray[np.int32], NDArray[Any]]
"""The agents served, sorted, and their weights."""

_SAFE = 2**63


def _total(weights: NDArray[Any], bound: int) -> int:
    if bound < _SAFE or weights.dtype == object:
        return int(weights.sum())
    return (int((weights >> 32).sum()) << 32) + int((weights & 0xFFFFFFFF).sum())


def _serve(states: States, size: int, shift: int) -> States:
    """The states after one more agent of a kind, from those in which one is waiting."""
    served, weights = states
    field = served & ((1 << size.bit_length()) - 1 << shift)
    (rows,) = (field != size << shift).nonzero()
    weights = weights.take(rows)
    if size > 1:
        weights = weights * (size - (field.take(rows) >> shift)).astype(weights.dtype)
    served = served.take(rows)
    served += 1 << shift
    return served, weights


def _merged(parts: list[NDArray[np.int32]], scratch: NDArray[Any]) -> States:
    """Collect and clear what was added to the scratch table at these places."""
    if scratch.dtype != object and sum(map(len, parts)) > len(scratch) // 16:
        served = np.flatnonzero(scratch != 0).astype(np.int32)
    else:
        served = np.sort(np.concatenate(parts))
        served = served[np.concatenate(([True], served[1:] != served[:-1]))]
    weights = scratch.take(served)
    scratch[served] = 0
    return served, weights


def by_arrays(kinds: Sequence[Kind], job: Job) -> Chances:
    layers = Layers(kinds)
    job.hold(9 << layers.bits)
    scratch: NDArray[Any] = np.zeros(1 << layers.bits, np.int64)
    layer: dict[int, States] = {0: (np.zeros(1, np.int32), np.ones(1, np.int64))}
    line_ups, alike = 1, prod(comb(kind.size, kind.size // 2) for kind in kinds)
    for served in range(layers.agents):
        job.report("counting orders", served, layers.agents)
        line_ups *= layers.agents - served
        # A weight counts the orderings of at most `alike` sets of agents.
        if scratch.dtype != object and min(line_ups, factorial(served + 1) * alike) >= _SAFE:
            heaviest = max(int(weights.max()) for _, weights in layer.values())
            # Each agent can enter a state from at most served+2 others: she took one of
            # its objects, or nothing.
            if heaviest * layers.agents * (served + 2) >= _SAFE:
                scratch = np.zeros(len(scratch), object)
        count = sum(len(states) for states, _ in layer.values())
        # Arrays of Python integers are as slow for each state as a loop.
        costs = (
            ON_ARRAYS._replace(state=ON_INTEGERS.state) if scratch.dtype == object else ON_ARRAYS
        )
        job.spend(costs.work(len(kinds), count, len(layer)))
        sources = defaultdict(list)
        for taken, (states, weights) in layer.items():
            layer[taken] = states, weights.astype(scratch.dtype, copy=False)
            for k, (item, after) in enumerate(layers.choices(taken)):
                sources[after].append((layer[taken], k, item))
        entry = 12 if scratch.dtype != object else 60 + line_ups.bit_length() // 8
        held = scratch.nbytes + count * entry + 150 * len(kinds) * len(layer)
        flows: dict[tuple[int, int], int] = defaultdict(int)
        layer = {}
        for after, arrivals in sources.items():
            parts = []
            for source, k, item in arrivals:
                states, weights = _serve(source, kinds[k].size, layers.shifts[k])
                if len(states):
                    flows[k, item] += _total(weights, line_ups)
                    if after != layers.everything:
                        np.add.at(scratch, states, weights)
                        parts.append(states)
            if parts:
                job.hold(held + sum(part.nbytes for part in parts))
                layer[after] = _merged(parts, scratch)
                held += len(layer[after][0]) * entry + 400
        layers.add_chances(served, flows)
        if not layer:
            break
    return layers.chances
