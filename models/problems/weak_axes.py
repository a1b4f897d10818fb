"""The axes of a profile with ties or short lists: those that some strict completion fits.

An agent's ties can be broken to fit an axis exactly if each of her top sets is an interval on it.
That is the consecutive ones problem. Sets that overlap fix one another's places up to reversal, and
all other sets nest, so the axes form a PQ-tree (Booth and Lueker, 1976). Sets are bit masks.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from math import factorial, prod
from operator import or_

from crawlerlab.models.graphs import members
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.models.problems.ties import classes
from crawlerlab.models.time_limit import check_time


@dataclass
class _Node:
    """Its parts may stand in any order; or, if they are `linked`, in this order or its reverse."""

    linked: bool = False
    parts: list["_Node | int"] = field(default_factory=list)

    @property
    def ways(self) -> int:
        return 2 if self.linked else factorial(len(self.parts))

    def arranged(self, way: int) -> list["_Node | int"]:
        if self.linked:
            return self.parts[:: -1 if way else 1]
        left, result = self.parts[:], []
        while left:
            way, place = divmod(way, len(left))
            result.append(left.pop(place))
        return result


class AxisTree:
    def __init__(self, nodes: Sequence[_Node]) -> None:
        self._root = nodes[0]
        self.count = prod(node.ways for node in nodes)

    def __iter__(self) -> Iterator[Order]:
        for number in range(self.count):
            axis: list[int] = []
            ahead: list[_Node | int] = [self._root]
            while ahead:
                if isinstance(part := ahead.pop(), int):
                    axis.append(part)
                else:
                    number, way = divmod(number, part.ways)
                    ahead += reversed(part.arranged(way))
            yield tuple(axis)


def top_sets(ranking: Order) -> Iterator[int]:
    return accumulate((sum(1 << item for item in tier) for tier in classes(ranking)), or_)


def _refined(blocks: list[int], union: int, new: int) -> list[int] | None:
    """The row of blocks, cut and extended so that `new` is an interval too; or None."""
    outside = new & ~union
    for row in (blocks, blocks[::-1]):
        first, *_, last = [k for k, block in enumerate(row) if block & new] * 2
        whole = row[first + 1 :] if outside else row[first + 1 : last]
        if all(block & new == block for block in whole):
            cut = [*row[:first], row[first] & ~new, row[first] & new, *whole]
            cut += [outside] if outside else [row[last] & new, row[last] & ~new, *row[last + 1 :]]
            return list(filter(None, cut))
    return None


def _linked(sets: list[int]) -> tuple[list[int], list[int]] | None:
    """The row of blocks that the first and largest set forces, and the sets that it leaves open."""
    blocks, union, rest, before = [sets[0]], sets[0], sets[1:], -1
    while len(rest) != before:
        check_time()
        before, waiting, rest = len(rest), rest, []
        for new in waiting:
            if not new & union or any(new & block == new for block in blocks):
                rest.append(new)
            elif (row := _refined(blocks, union, new)) is None:
                return None
            else:
                blocks, union = row, union | new
    return blocks, rest


def find_axis_tree(instance: Instance) -> AxisTree | None:
    """Unlisted objects count as tied for last."""
    every = {top for ranking in set(instance.rankings) for top in top_sets(ranking)}
    objects = len(instance.objects)
    nodes = [_Node()]
    work = [(nodes[0], (1 << objects) - 1, sorted(every, key=lambda s: (-s.bit_count(), s)))]
    while work:
        node, free, sets = work.pop()
        sets = [s for s in sets if s != free and s.bit_count() > 1]
        while sets:
            check_time()
            if (found := _linked(sets)) is None:
                return None
            blocks, sets = found
            inner = [_Node() for _ in blocks]
            row = [_Node(linked=True, parts=[*inner])] if len(blocks) > 1 else []
            nodes += (*row, *inner)
            node.parts.append((row or inner)[0])
            work += ((part, b, [s for s in sets if s & b]) for part, b in zip(inner, blocks))
            free &= ~sum(blocks)
            sets = [s for s in sets if s & free]
        node.parts += members(free)
    return AxisTree(nodes)
