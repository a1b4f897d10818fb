"""Small graph routines."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter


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
