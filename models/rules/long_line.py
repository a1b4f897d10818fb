"""The crawler's steps on a long line, without asking those who cannot have changed their minds.

An agent is passed over while her favourite lies some seats to her right. A step removes one seat
or merges two, and moves nobody further from the left end, so that gap shrinks by at most one. She
need not be asked again for as many steps as the gap has seats. Without ties, each object is a seat.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from crawlerlab.models.problems.instance import Order, inverse
from crawlerlab.models.problems.ties import WeakOrder
from crawlerlab.models.time_limit import check_time


def _favourites(ranking: Order, position: Sequence[int], free: Sequence[int]) -> Order:
    """The positions of her one or two favourites, as she listed them. `free` is sorted."""
    peak = position[ranking[0]]
    after = bisect_left(free, peak)
    if after == len(free):
        return (free[-1],)
    if free[after] == peak:
        at = 0
    elif after == 0:
        return (free[0],)
    else:
        # The objects between the two nearest free ones fill a stretch of the axis.
        at = free[after] - free[after - 1] - 1
    if isinstance(ranking, WeakOrder) and ranking.tied[at + 1 : at + 2] == b"\1":
        pair = position[ranking[at]], position[ranking[at + 1]]
        if set(pair).issubset(free[max(0, after - 1) : after + 2]):
            return pair
    # Her best objects form a stretch too. One of this length holds just one of the two.
    end = position[ranking[at]]
    start = end if end < peak else end - at
    return (free[after - (at > 0 and start <= free[after - 1])],)


def departures(
    rankings: Sequence[Order], agents: Order, axis: Order
) -> Iterator[tuple[int, Order, bool]]:
    """Who leaves in turn, her one or two favourites, and whether she merges two seats.

    The sweep begins at the first of these agents and objects.
    """
    position, everyone = inverse(axis), range(len(axis))
    present, free, due = list(everyone), list(everyone), list(everyone)
    seats = [*everyone, len(axis)]  # where each seat begins, and where the line ends
    asked_again: list[list[int]] = [[] for _ in everyone]
    for step, waking in enumerate(asked_again):
        check_time()
        for number in waking:
            heappush(due, number)
        while True:
            number = heappop(due)
            holds = bisect_left(present, number)
            best = _favourites(rankings[agents[number]], position, free)
            wants = bisect_right(seats, min(best)) - 1
            if wants <= holds:
                break
            asked_again[step + wants - holds].append(number)
        merges = max(best) >= seats[wants + 1]
        if not merges:
            del free[bisect_left(free, seats[wants]) : bisect_left(free, seats[wants + 1])]
        del seats[wants + merges]
        yield agents[present.pop(holds)], tuple([axis[k] for k in best]), merges
