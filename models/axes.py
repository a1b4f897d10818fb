"""Recognising single-peaked profiles, and all their axes, in time linear in the profile.

The axis is built from the outside in, after Escoffier, Lang and Öztürk (ECAI 2008): whatever
someone ranks last among the unplaced objects must go to an end of the unplaced stretch. Both ends
will do only when that stretch is everybody's top set, and then it may be reversed freely. So one
axis and the nested stretches describe all axes, and their number is a power of two.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crawlerlab.models.instance import Order, inverse


@dataclass(frozen=True)
class AxisFamily:
    first: Order
    stretches: tuple[tuple[int, int], ...]
    """Nested slices of `first`, outermost first, each of which may be reversed."""

    @property
    def count(self) -> int:
        return 1 << len(self.stretches)

    def __iter__(self) -> Iterator[Order]:
        for choice in range(self.count):
            axis = list(self.first)
            # Inner stretches go first, so that the slices of the outer ones stay valid.
            for depth in reversed(range(choice.bit_length())):
                if choice >> depth & 1:
                    start, stop = self.stretches[depth]
                    axis[start:stop] = axis[start:stop][::-1]
            yield tuple(axis)


def valley(ranking: Order, position: Sequence[int]) -> tuple[int, int, int] | None:
    """Three objects, left to right, whose middle one is ranked last; None if there are none."""
    low = high = position[ranking[0]]
    for item in ranking[1:]:
        at = position[item]
        if at == high + 1:
            high = at
        elif at == low - 1:
            low = at
        elif at > high:
            return ranking[0], position.index(high + 1), item
        else:
            return item, position.index(low - 1), ranking[0]
    return None


def misfit(rankings: Sequence[Order], axis: Order) -> tuple[int, tuple[int, int, int]] | None:
    """The first agent who is not single-peaked on the axis, and her valley."""
    position = inverse(axis)
    for agent, ranking in enumerate(rankings):
        if objects := valley(ranking, position):
            return agent, objects
    return None


def find_axes(rankings: Sequence[Order]) -> AxisFamily | None:
    """All axes of a profile of complete rankings, or None if it is not single-peaked."""
    distinct = list(dict.fromkeys(rankings))
    m = len(distinct[0])
    ranks = [inverse(ranking) for ranking in distinct]
    last = [m - 1] * len(distinct)
    placed = [False] * m
    left: list[int] = []
    right: list[int] = []
    stretches = []

    def may_follow(end: list[int], item: int, last_for: list[int]) -> bool:
        return not end or all(ranks[i][item] < ranks[i][end[-1]] for i in last_for)

    while len(left) + len(right) < m - 1:
        worst: dict[int, list[int]] = {}
        for i, ranking in enumerate(distinct):
            while placed[ranking[last[i]]]:
                last[i] -= 1
            worst.setdefault(ranking[last[i]], []).append(i)
        if len(worst) > 2:
            return None
        items = sorted(worst)
        # The first choice keeps the listed order of the objects wherever that fits.
        sides = [(left, right), (right, left)]
        if len(items) == 1 and items[0] != placed.index(False):
            sides.reverse()
        options = [
            ends
            for ends in sides
            if all(may_follow(end, item, worst[item]) for end, item in zip(ends, items))
        ]
        if not options:
            return None
        if len(options) == 2:
            stretches.append((len(left), m - len(right)))
        for end, item in zip(options[0], items):
            end.append(item)
            placed[item] = True
    axis = (*left, *(item for item in range(m) if not placed[item]), *reversed(right))
    return None if misfit(distinct, axis) else AxisFamily(axis, tuple(stretches))
