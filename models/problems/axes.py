"""Recognising single-peaked profiles, and all their axes, in time linear in the profile.

The axis is built from the outside in, after Escoffier, Lang and Öztürk (ECAI 2008): whatever
someone ranks last among the unplaced objects must go to an end of the unplaced stretch. Both ends
will do only when that stretch is everybody's top set, and then it may be reversed freely. So one
axis and the nested stretches describe all axes, and their number is a power of two.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice, pairwise
from operator import length_hint, sub

from crawlerlab.models.problems.instance import NOTHING, Instance, Order, inverse
from crawlerlab.models.problems.ties import ties_of
from crawlerlab.models.time_limit import check_time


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


def _following(line: Order) -> list[int]:
    """Each object's next one along the line. The last has NOTHING."""
    following = [NOTHING] * len(line)
    for item, beside in pairwise(line):
        following[item] = beside
    return following


def _spreads(ranking: Order, line: Order, back: list[int], forth: list[int]) -> bool:
    """Whether each object lies beside the better ones, given that the worst ends the line."""
    behind = ranking[0]
    ahead, rest = forth[behind], iter(ranking)
    for item in rest:
        if item == ahead:
            ahead = forth[item]
        elif item != behind:
            return False
        elif (behind := back[item]) == NOTHING:
            break
    # Once one side is used up, the other is compared all at once.
    done = len(line) - length_hint(rest)
    return ranking[done:] == line[done:]


def _ties_a_slope(ranking: Order, position: Sequence[int]) -> bool:
    """Whether a ranking that fits as listed ties two objects on the same side of its peak."""
    if not (tied := ties_of(ranking)):
        return False
    # Below the peak, objects that follow one another are on one side if they are neighbours.
    sides = (map(position.__getitem__, compress(ranking[k:], tied[2:])) for k in (1, 2))
    return b"\1\1" in tied or not {-1, 1}.isdisjoint(map(sub, *sides))


def misfits(rankings: Iterable[Order], axis: Order) -> Iterator[int]:
    """The agents whose complete rankings do not fall strictly on each side of their peak."""
    if len(axis) > 2:
        mirror, position = axis[::-1], inverse(axis)
        right, left = _following(axis), _following(mirror)
        ways = {axis[-1]: (axis, left, right), axis[0]: (mirror, right, left)}
        for agent, ranking in enumerate(rankings):
            spreads = ranking[-1] in ways and _spreads(ranking, *ways[ranking[-1]])
            if not spreads or _ties_a_slope(ranking, position):
                yield agent


def fits(rankings: Iterable[Order], axis: Order) -> bool:
    return next(misfits(rankings, axis), None) is None


def valley(table: Sequence[int], axis: Order) -> Order:
    """Find three neighbours on the axis whose middle one has the worst rank in `table`."""
    triples = zip(axis, axis[1:], axis[2:])
    return next((a, b, c) for a, b, c in triples if table[a] < table[b] > table[c])


def find_axis(instance: Instance) -> Order | None:
    """One axis. A few agents usually settle it, so the others are only tested against it."""
    axis = tuple(range(len(instance.objects)))
    settling: list[Order] = []
    while more := list(islice(misfits(instance.rankings, axis), 8 + len(settling))):
        settling += (instance.rankings[agent] for agent in more)
        family = find_axes(settling)
        if family is None:
            return None
        axis = family.first
    return axis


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
        check_time()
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
    return AxisFamily(axis, tuple(stretches)) if fits(distinct, axis) else None
