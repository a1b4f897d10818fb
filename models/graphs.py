"""Small graph routines."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import count


def find_cycle(successors: Mapping[int, Iterable[int]]) -> list[int]:
    """Nodes that each lead to the next, and the last to the first. Empty if there is no cycle."""
    try:
        TopologicalSorter(successors).prepare()
    except CycleError as error:
        cycle: list[int] = error.args[1][:0:-1]
        return cycle
    return []


def members(mask: int) -> Iterator[int]:
    """The positions of the bits that are set, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def components(mask: int, neighbours: Sequence[int]) -> Iterator[int]:
    """The connected parts of a set of nodes. Sets are bit masks; `neighbours` is symmetric."""
    while mask:
        part = frontier = mask & -mask
        while frontier and part != mask:
            reached = 0
            for node in members(frontier):
                reached |= neighbours[node]
            frontier = reached & mask & ~part
            part |= frontier
        yield part
        mask ^= part


class Chains:
    """The search for a chain of moves: someone moves from a to b, someone else from b to c, ...

    When a search fails, nobody can leave the nodes that it saw. They become a group of their own,
    which no search from outside enters again. Seeded draws depend on the order of the search.
    """

    def __init__(self, nodes: int) -> None:
        self.group, self._new_groups = [0] * nodes, count(1)
        self.closed: list[int] = []
        """The nodes that the last search to fail has seen."""

    def find(
        self, start: int, onward: Callable[[int], Iterable[int]], is_end: Callable[[int], object]
    ) -> list[int]:
        """The nodes of a shortest chain to an end, or none. `onward` gives the moves in order."""
        if is_end(start):
            return [start]
        groups, group, seen, came = self.group, self.group[start], [start], {start: start}
        for node in seen:
            for other in onward(node):
                if other not in came and groups[other] == group:
                    came[other] = node
                    if is_end(other):
                        chain = [other]
                        while chain[-1] != start:
                            chain.append(came[chain[-1]])
                        return chain[::-1]
                    seen.append(other)
        self.closed, group = seen, next(self._new_groups)
        for node in seen:
            groups[node] = group
        return []
