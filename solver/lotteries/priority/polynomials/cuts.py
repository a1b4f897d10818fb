"""Cutting off the parts of lists that cannot change a state's value, in many states at once.

A state has a byte for each agent: twice the length of her list, plus one if she is fatal. The work
is done by bit slicing. A *slice* is an integer whose k-th bit is one fact about the k-th state.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawlerlab.models.problems.instance import Order

Codes = NDArray[np.uint8]
Entries = list[list[int]]
"""For each agent and each position in her ranking, the slice that says it is still listed."""
Claims = list[list[int]]
"""Entry [object][k] is the slice that says that more than k agents can reach the object."""


def _unless(these: int, those: int) -> int:
    return these ^ (these & those)  # Faster than `& ~those`, which makes a negative integer.


def _count_one_more(more_than: list[int], states: int) -> None:
    for k in range(len(more_than) - 1, 0, -1):
        more_than[k] |= more_than[k - 1] & states
    more_than[0] |= states


def _slices(facts: NDArray[Any]) -> list[int]:
    packed = np.packbits(facts, axis=1, bitorder="little")
    data, width = packed.tobytes(), packed.shape[1]
    return [int.from_bytes(data[k : k + width], "little") for k in range(0, len(data), width)]


def _facts(slices: Sequence[int], states: int) -> Codes:
    data = b"".join([s.to_bytes((states + 7) // 8, "little") for s in slices])
    packed = np.frombuffer(data, np.uint8).reshape(len(slices), -1)
    return np.unpackbits(packed, axis=1, count=states, bitorder="little")


def _runs(rankings: Sequence[Order], objects: int) -> list[tuple[int, int]]:
    """For each object, the first of its run, and the length of the run up to it.

    In a run, each object is only ever listed straight after the one before, as places are.
    """
    before: list[set[int | None]] = [set() for _ in range(objects)]
    for ranking in rankings:
        for earlier, item in zip((None, *ranking), ranking):
            before[item].add(earlier)
    runs = [(item, 1) for item in range(objects)]
    for ranking in rankings:
        for earlier, item in pairwise(ranking):
            if before[item] == {earlier}:
                runs[item] = runs[earlier][0], runs[earlier][1] + 1
    return runs


def _shared_pairs(
    rankings: Sequence[Order], agent: int, at: int, firsts: set[int]
) -> Iterator[tuple[int, int, int]]:
    """The rivals who list both the agent's object at position `at` and one before it.

    Each comes as the earlier object, the rival, and the later of the two positions in her list.
    """
    item = rankings[agent][at]
    for rival, theirs in enumerate(rankings):
        if rival != agent and item in theirs:
            for earlier in firsts.intersection(rankings[agent][:at], theirs):
                yield earlier, rival, max(theirs.index(earlier), theirs.index(item))


def _until_settled(stale: set[int]) -> Iterator[int]:
    """Yield and remove the agents in `stale` until none is left. The caller may add more."""
    while stale:
        for agent in sorted(stale):
            yield agent
            stale.discard(agent)


class Cutter:
    """Simplifies the states of one profile. Its arrays have a row for each state."""

    def __init__(self, rankings: Sequence[Order]) -> None:
        number = {o: k for k, o in enumerate({o for ranking in rankings for o in ranking})}
        self.rankings = [tuple(number[o] for o in ranking) for ranking in rankings]
        self.agents, self._objects = len(rankings), len(number)
        self.width = -(-self.agents // 8) * 8
        self._longest = max(map(len, rankings))
        self._listing = [
            {i for i, ranking in enumerate(rankings) if item in ranking} for item in number
        ]
        self._runs = _runs(self.rankings, self._objects)
        self._most_claims = [3] * self._objects
        for first, length in self._runs:
            self._most_claims[first] = max(self._most_claims[first], length + 1)
        firsts = {first for first, _ in self._runs}
        self._pairs = [
            [list(_shared_pairs(self.rankings, i, at, firsts)) for at in range(len(ranking))]
            for i, ranking in enumerate(rankings)
        ]
        self._alike = [
            (i, j, common)
            for (i, a), (j, b) in combinations(enumerate(rankings), 2)
            if (common := len(list(takewhile(lambda pair: pair[0] == pair[1], zip(a, b)))))
        ]

    def without(
        self, states: Codes, agent: NDArray[Any], subset: NDArray[Any]
    ) -> tuple[Codes, Codes]:
        """Remove an agent from each state, and keep a subset of her list free.

        Fatal agents who are left with no list are removed too, and counted in the second array.
        """
        count = len(states)
        columns = np.ascontiguousarray(states[:, : self.agents].T)
        columns[agent, np.arange(count)] = 0
        listed, fatal = self._entries(columns), _slices(columns & 1)
        bits = 1 << np.arange(self._longest, dtype=subset.dtype)
        chosen = _slices(subset & bits[:, None] != 0)
        removed = _slices(agent.astype(np.uint8) == np.arange(self.agents, dtype=np.uint8)[:, None])
        free = [0] * self._objects
        for ranking, gone in zip(self.rankings, removed):
            for item, bit in zip(ranking, chosen):
                free[item] |= gone & bit
        for i, (ranking, row) in enumerate(zip(self.rankings, listed)):
            cut = 0
            for at, item in enumerate(ranking):
                cut |= row[at] & free[item]
                row[at] ^= row[at] & cut
            fatal[i] |= cut
        listed = self._needed(self._reached(listed, fatal), fatal)
        columns = self._columns(listed, fatal, count)
        bare = (columns == 1).view(np.uint8)
        columns -= bare
        self._sort_alike(columns)
        rows = np.zeros((count, self.width), np.uint8)
        rows[:, : self.agents] = columns.T
        return rows, bare.sum(axis=0, dtype=np.uint8)

    def first_parts(self, states: Codes) -> Codes:
        """Each state's first agent, with all who are linked to her by shared objects."""
        listed = self._entries(np.ascontiguousarray(states[:, : self.agents].T))
        inside, touched, seen = [], [0] * self._objects, 0
        for row in listed:
            inside.append(row[0] ^ (row[0] & seen))
            seen |= row[0]
        before = None
        while before != touched:
            before = touched[:]
            for i, (ranking, row) in enumerate(zip(self.rankings, listed)):
                for item, has in zip(ranking, row):
                    inside[i] |= has & touched[item]
                for item, has in zip(ranking, row):
                    touched[item] |= has & inside[i]
        parts = states.copy()
        parts[:, : self.agents] *= _facts(inside, len(states)).T
        return parts

    def _entries(self, columns: Codes) -> Entries:
        by_place = [_slices(columns > 2 * at + 1) for at in range(self._longest)]
        return [list(row[: len(r)]) for r, row in zip(self.rankings, zip(*by_place))]

    def _columns(self, listed: Entries, fatal: list[int], count: int) -> Codes:
        lengths = np.zeros((self.agents, count), np.uint8)
        for at in range(self._longest):
            lengths += _facts([row[at] if at < len(row) else 0 for row in listed], count)
        return lengths + lengths + _facts(fatal, count)

    def _reached(self, listed: Entries, fatal: list[int]) -> Entries:
        """Cut each list after the first object that its agent is sure to get.

        Say that Ana lists a, b, c, and that Bo, her only rival, lists just a. She may lose a to him
        and so reach b. Nobody else wants b, so she never reaches c, and her list is cut to a, b.
        She cannot run past it either, so she is no longer fatal.

        What one agent reaches depends on what the others do, so this goes on until nothing changes.
        """
        reached = [[0] * len(row) for row in listed]
        claims = [[0] * most for most in self._most_claims]
        safe, stale = [0] * self.agents, set(range(self.agents))
        for i in _until_settled(stale):
            passing, safe[i] = listed[i][0], 0
            for at, item in enumerate(self.rankings[i]):
                if not (arriving := passing & listed[i][at]):
                    break
                if new := arriving ^ reached[i][at]:
                    reached[i][at] = arriving
                    _count_one_more(claims[item], new)
                    stale |= self._listing[item]
                passing = self._may_miss(i, at, arriving, reached, claims)
                safe[i] |= arriving ^ passing
        fatal[:] = map(_unless, fatal, safe)
        return reached

    def _may_miss(self, agent: int, at: int, states: int, reached: Entries, claims: Claims) -> int:
        """Those of the states in which rivals may take all of her list up to this position."""
        item = self.rankings[agent][at]
        # The object needs a rival, and a run of places needs one for each.
        states &= claims[item][1]
        first, length = self._runs[item]
        if length > 1:
            states &= claims[first][length]
        # One rival cannot take two of her objects, so she needs a second at one of them.
        if self._pairs[agent][at] and (one_rival := _unless(states, claims[item][2])):
            for earlier, rival, later in self._pairs[agent][at]:
                if at_both := one_rival & reached[rival][later]:
                    states = _unless(states, _unless(at_both, claims[earlier][2]))
        return states

    def _needed(self, listed: Entries, fatal: list[int]) -> Entries:
        """Drop the ends of lists that cannot influence a fatal agent."""
        needed = [[0] * len(row) for row in listed]
        watched = [0] * self._objects
        stale = set(range(self.agents))
        for i in _until_settled(stale):
            row, kept, later = listed[i], needed[i], fatal[i]
            for at in range(len(row) - 1, -1, -1):
                if has := row[at]:
                    item = self.rankings[i][at]
                    if (wider := watched[item] | has & later) != watched[item]:
                        watched[item] = wider
                        stale |= self._listing[item]
                    kept[at] = has & wider
                    later |= kept[at]
        return needed

    def _sort_alike(self, columns: Codes) -> None:
        """Two agents whose lists lie within their common start can trade them."""
        for i, j, common in self._alike:
            a, b = columns[i], columns[j]
            step = (b - a) * ((a < b) & (b <= 2 * common + 1))
            a += step
            b -= step
