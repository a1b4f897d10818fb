"""The crawler's steps on a long line, without asking those who cannot have changed their minds.

An agent is passed over while her favourite lies some places to her right. A step removes one
object and moves nobody further from the left end, so that gap shrinks by at most one. She need not
be asked again for as many steps as the gap has places.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from crawlerlab.models.problems.instance import Order, inverse


def _favourite(ranking: Order, position: Sequence[int], free: Sequence[int]) -> int:
    """Her favourite's index among the free positions, which are sorted."""
    peak = position[ranking[0]]
    after = bisect_left(free, peak)
    if after == len(free):
        return after - 1
    if after == 0 or free[after] == peak:
        return after
    # Her best objects form a stretch of the axis. One of this length holds just one of the two.
    length = free[after] - free[after - 1]
    end = position[ranking[length - 1]]
    start = end if end < peak else end - length + 1
    return after - (start <= free[after - 1])


def departures(rankings: Sequence[Order], agents: Order, axis: Order) -> Iterator[tuple[int, int]]:
    """Who leaves with what, in turn. The sweep begins at the first of these agents and objects."""
    position, everyone = inverse(axis), range(len(axis))
    seats, free, due = list(everyone), list(everyone), list(everyone)
    asked_again: list[list[int]] = [[] for _ in everyone]
    for step, waking in enumerate(asked_again):
        for seat in waking:
            heappush(due, seat)
        while True:
            seat = heappop(due)
            holds = bisect_left(seats, seat)
            wants = _favourite(rankings[agents[seat]], position, free)
            if wants <= holds:
                break
            asked_again[step + wants - holds].append(seat)
        yield agents[seats.pop(holds)], axis[free.pop(wants)]
