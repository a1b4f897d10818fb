"""Phase 2: the mapping g from endowments to priority orders, as the paper prints it.

Where the text leaves a choice, the choice is made here in the open; docs/appendix.md lists them.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from crawlerlab.models.appendix.envy import EnvyGraph, covers, reverse
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.instance import Order, inverse
from crawlerlab.models.time_limit import check_time


class Seat(NamedTuple):
    """An agent, with the positions on the axis of her endowment and of her assignment."""

    agent: int
    owns: int
    gets: int


Reading = Callable[[Seat, Seat, int], bool]
"""Whether a later agent of j's chain, who owns the given position, puts j1 before i1."""

READINGS: dict[str, Reading] = {
    "both": lambda i, j, w: i.owns < w <= min(i.gets, j.gets) and max(i.gets, j.gets) <= j.owns,
    "separate": lambda i, j, w: i.owns < w <= i.gets and j.gets <= j.owns,
    "j-only": lambda i, j, w: i.owns < w <= j.gets <= j.owns,
    # If i1 names the agent further right, the printed test always ends in "otherwise".
    "left-first": lambda i, j, w: False,
}


def _merge(i: list[Seat], j: list[Seat], reading: Reading) -> list[Seat]:
    """Case 2: interleave two chains, each given from its most envied agent."""
    if i[0].owns > j[0].owns:
        i, j = j, i
    if any(reading(i[0], j[0], later.owns) for later in j[1:]):
        i, j = j, i
    merged, p = [i[0]], 1
    for q, seat in enumerate(j):
        while p < len(i) and not (
            seat.owns < i[p].owns
            or any(i[p].owns < later.owns <= seat.gets <= seat.owns for later in j[q + 1 :])
        ):
            merged.append(i[p])
            p += 1
        merged.append(seat)
    return merged + i[p:]


def _fork(
    arrows: Sequence[int], related: Sequence[int], seats: Sequence[Seat]
) -> tuple[list[Seat], list[Seat]] | None:
    """Two maximal chains that leave one agent along the arrows and are otherwise unrelated."""

    def leftmost(agents: int) -> Seat:
        return min((seats[k] for k in members(agents)), key=lambda seat: seat.gets)

    forks = sum(1 << k for k, targets in enumerate(arrows) if targets.bit_count() > 1)
    if not forks:
        return None
    branches = arrows[leftmost(forks).agent]
    first = leftmost(branches)
    chains = [first], [leftmost(branches ^ 1 << first.agent)]
    for chain, other in (chains, chains[::-1]):
        barred = 0
        for seat in other:
            barred |= related[seat.agent]
        while onward := arrows[chain[-1].agent] & ~barred:
            chain.append(leftmost(onward))
    return chains


def printed_order(graph: EnvyGraph, reading: Reading) -> Order:
    instance, x = graph.outcome
    position = inverse(instance.line)
    seats = [Seat(k, position[instance.owns[k]], position[x[k]]) for k in range(len(x))]
    below = list(graph.below)
    while True:
        check_time()
        # Case 3: drop the shortcuts, order one configuration, make it a chain, and repeat.
        down = covers(below)
        related = [a | b for a, b in zip(below, reverse(below))]
        if meeting := _fork(reverse(down), related, seats):
            chain = _merge(*meeting, reading)
        elif parting := _fork(down, related, seats):
            chain = _merge(parting[0][::-1], parting[1][::-1], reading)
        else:
            break
        for earlier, later in pairwise(chain):
            gained = below[earlier.agent] | 1 << earlier.agent
            for k in range(len(below)):
                if k == later.agent or below[k] >> later.agent & 1:
                    below[k] |= gained
    order = [0] * len(x)
    for component in graph.components:
        ranked = sorted(members(component), key=lambda k: below[k].bit_count())
        for place, agent in zip(sorted(seats[k].owns for k in ranked), ranked):
            order[place] = agent
    return tuple(order)
