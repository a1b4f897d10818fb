"""Walking a decision diagram over many boxes at once, with numpy.

This reaches the same leaves as `walk`, in another order. Each set of orders gets a number, and what
a question makes of a set is worked out once and then looked up.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crawlerlab.models.domains import PackedDomain
from crawlerlab.models.graphs import members
from crawlerlab.models.tracing.diagram import END
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.walk import BITS, Packed, Walker

Array = NDArray[Any]

_AT_ONCE = 1 << 14
"""More boxes than this are taken in turns, which bounds the memory."""
_MAX_TABLE = 1 << 24
_DROPPED = 1
"""A second end, which the diagram of a rule does not use."""
_FIELD = 16
"""Bits for a set of objects. The limits on diagrams keep n below 12, so a code fits in 64 bits."""


class Rows(NamedTuple):
    """Boxes, one in each row."""

    known: Array
    """For each agent, the number of her set of orders."""
    code: Array
    """Who has got what."""
    origin: Array
    """The row that the sweep began with."""

    def take(self, rows: Array) -> "Rows":
        return Rows(self.known.take(rows, axis=0), self.code.take(rows), self.origin.take(rows))


def joined(parts: Sequence[Rows]) -> Rows:
    return Rows(*map(np.concatenate, zip(*parts)))


def item_of(code: Array, agent: int) -> Array:
    return code >> BITS * agent & (1 << BITS) - 1


def runs(first: Array, lengths: Array) -> tuple[Array, Array]:
    """The ranges from first[k] of lengths[k], joined: each entry's k, and the entries."""
    rows = np.arange(len(first)).repeat(lengths)
    return rows, (first + lengths - lengths.cumsum()).take(rows) + np.arange(len(rows))


def _with_room(array: Array, size: int) -> Array:
    if size <= len(array):
        return array
    longer = np.full(2 * size, -1, array.dtype)
    longer[: len(array)] = array
    return longer


class Table:
    """A diagram as arrays. From a node, `gain` is given out and then `goal` is asked."""

    def __init__(self, packed: Packed, n: int) -> None:
        self._packed, self._n = packed, n
        size = len(packed[1]) + 2
        agent, among, goal, gain = [0] * size, [0] * size, [END] * size, [0] * size
        # An end asks about no objects, and leads to itself.
        slots, children, goal[_DROPPED] = [END * n, _DROPPED * n], [END, _DROPPED], _DROPPED
        as_bits = cache(lambda objects: sum(1 << o for o in objects))
        as_code = cache(lambda moves: sum(o << BITS * i for i, o in moves))
        for number, node in enumerate(packed[1], 2):
            if len(node) == 2:
                goal[number], gain[number] = goal[node[1]], gain[node[1]] + as_code(node[0])
                continue
            agent[number], among[number], goal[number] = node[0], as_bits(node[1]), number
            for answer, child in node[2]:
                slots.append(number * n + answer)
                children.append(child)
        self.agent, self.among = np.array(agent, np.int8), np.array(among, np.int16)
        self.goal, self.gain = np.array(goal, np.intp), np.array(gain, np.int64)
        self.root = packed[0]
        self.child = np.full(size * n, -1, np.int32)
        self.child[slots] = children

    def prospects(self) -> Array:
        """Entry [agent][node] has a bit for each object that she may have in the end."""
        below = [0, 0]
        for node in self._packed[1]:
            if len(node) == 2:
                some = below[node[1]] | sum(1 << _FIELD * i + o for i, o in node[0])
            else:
                some = 0
                for _, child in node[2]:
                    some |= below[child]
            below.append(some)
        data = b"".join(some.to_bytes(_FIELD // 8 * self._n, "little") for some in below)
        found = np.frombuffer(data, "<u2").reshape(-1, self._n).T.copy()
        found[found == 0] = (1 << _FIELD) - 1  # She has left already, with who knows what.
        return found


class Sweeper(Walker):
    def __init__(self, domain: PackedDomain, n: int) -> None:
        super().__init__(domain, n)
        self._forget()

    def _forget(self) -> None:
        self.sets: list[int] = []
        self._numbers: dict[int, int] = {}
        self._splits = np.empty(0, np.int64)
        """For a set and a question: where its parts begin below, times 16, plus its forks."""
        self._answer, self._part, self._parts = np.empty(0, np.intp), np.empty(0, np.int32), 0

    def number(self, orders: int) -> int:
        number = self._numbers.setdefault(orders, len(self.sets))
        if number == len(self.sets):
            self.sets.append(orders)
        return number

    def begin(self, box: Sequence[int]) -> Array:
        """The one row of a new piece. Numbers from earlier pieces may lose their meaning."""
        if len(self.sets) << self.n > _MAX_TABLE:
            self._forget()
        return np.array([list(map(self.number, box))], np.int32)

    def each(self, change: Callable[[int, int], int], known: Array, items: Array) -> Array:
        """`change` of each set and object, which is called once for all that are alike."""
        keys = known * self.n + items
        changed = np.zeros(len(self.sets) * self.n, np.int32)
        changed[keys] = 1
        for key in np.flatnonzero(changed).tolist():
            changed[key] = change(self.sets[key // self.n], key % self.n)
        return np.asarray(changed.take(keys))

    def example(self, known: Array) -> tuple[tuple[int, ...], ...]:
        return self.profile([self.sets[number] for number in known])

    def _split(self, keys: Array) -> Array:
        self._splits = _with_room(self._splits, len(self.sets) << self.n)
        splits = self._splits.take(keys)
        if splits.min() >= 0:
            return splits
        answers: list[int] = []
        parts: list[int] = []
        for key in set(keys[splits < 0].tolist()):
            known, among = self.sets[key >> self.n], key & (1 << self.n) - 1
            found = self.orders.answers(known, frozenset(members(among))) or [(0, known)]
            self._splits[key] = (self._parts + len(parts)) * 16 + len(found) - 1
            answers += (answer for answer, _ in found)
            parts += (self.number(left) for _, left in found)
        start, self._parts = self._parts, self._parts + len(parts)
        self._answer = _with_room(self._answer, self._parts)
        self._part = _with_room(self._part, self._parts)
        self._answer[start : self._parts], self._part[start : self._parts] = answers, parts
        return self._splits.take(keys)

    def _ask(self, table: Table, node: Array, rows: Rows) -> tuple[Array, Rows]:
        """Put one question in each box. The first answer keeps the row, and others get copies."""
        n, agent = self.n, table.agent.take(node)
        asked = np.arange(0, len(node) * n, n) + agent
        splits = self._split(rows.known.take(asked).astype(np.intp) << n | table.among.take(node))
        part, others = splits >> 4, splits & 15
        if len(forks := (others != 0).nonzero()[0]):
            source, more = runs(part.take(forks) + 1, others.take(forks))
            source = forks.take(source)
            copies = np.arange(len(node) * n, (len(node) + len(source)) * n, n) + agent.take(source)
            rows = joined([rows, rows.take(source)])
            pairs = (node, node.take(source)), (part, more), (asked, copies)
            node, part, asked = map(np.concatenate, pairs)
        rows.known.reshape(-1)[asked] = self._part.take(part)
        child = table.child.take(node * n + self._answer.take(part))
        assert child.min() >= 0, "a diagram has a branch for every possible answer"
        return child.astype(np.intp), rows

    def leaves(
        self,
        table: Table,
        known: Array,
        job: Job,
        worth: Callable[[Array, Array], Array] | None = None,
    ) -> Iterator[Rows]:
        """The leaves of these boxes, some at a time. `worth(nodes, origins)` may drop branches."""
        size = len(known)
        start = Rows(known.copy(), np.zeros(size, np.int64), np.arange(size))
        waiting = [(np.full(size, table.root), start)]
        while waiting:
            node, rows = waiting.pop()
            ended = []
            while len(node):
                job.pulse()
                if len(node) > _AT_ONCE:
                    now, later = np.array_split(np.arange(len(node)), 2)
                    waiting.append((node[later], rows.take(later)))
                    node, rows = node[now], rows.take(now)
                    continue
                np.add(rows.code, table.gain.take(node), out=rows.code)
                if worth:
                    node = np.where(worth(node, rows.origin), node, _DROPPED)
                node = table.goal.take(node)
                # Finished rows idle until there are enough of them to pay for moving the rest.
                if 4 * np.count_nonzero(going := node > _DROPPED) <= 3 * len(node):
                    ended.append(rows.take((node == END).nonzero()[0]))
                    left = going.nonzero()[0]
                    node, rows = node.take(left), rows.take(left)
                if len(node):
                    node, rows = self._ask(table, node, rows)
            if ended and len((found := joined(ended)).code):
                yield found

    def differs(self, table: Table, known: Array, code: Array, job: Job) -> bool:
        """Whether somewhere in these boxes the diagram gives another allocation than `code`."""
        found = self.leaves(table, known, job)
        return any((rows.code != code.take(rows.origin)).any() for rows in found)
