"""Walking a decision diagram over many boxes at once, with numpy.

This reaches the same leaves as `walk`, in another order. Each set of orders gets a number, and what
a question makes of a set is worked out once and then looked up. benchmarks/bench_reach.py measures
the gain over `walk`.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from crawlerlab.models import limits
from crawlerlab.models.domains import PackedDomain
from crawlerlab.models.errors import ensure
from crawlerlab.models.graphs import members
from crawlerlab.models.tracing.diagram import END
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.walk import BITS, Packed, Walker

Array = NDArray[Any]

_AT_ONCE = 1 << 16
"""More boxes than this are taken in turns, which bounds the memory."""
_DROPPED = 1
"""The node at which abandoned boxes end. No rule's diagram uses its number."""
_FIELD = 16
"""Bits for a set of objects. The limits on diagrams keep n below 12, so a code fits in 64 bits."""


class Rows(NamedTuple):
    """Boxes, one in each row."""

    known: Array
    """For each agent, the number of her set of orders."""
    code: Array
    """The allocation so far, as one integer."""
    origin: Array
    """The row that the walk began with."""

    def take(self, rows: Array) -> "Rows":
        return Rows(self.known.take(rows, axis=0), self.code.take(rows), self.origin.take(rows))


class _Front(NamedTuple):
    """The boxes that are on their way. Each has a node, a code and a row of a `_Store`."""

    node: Array
    code: Array
    row: Array

    def take(self, some: Array) -> "_Front":
        return _Front(self.node.take(some), self.code.take(some), self.row.take(some))


class _Store:
    """Boxes stay in their rows, since few questions change one and moving them all is slow."""

    def __init__(self, known: Array, origin: Array) -> None:
        self.known, self.origin, self._used = known.copy(), origin, len(origin)

    def copies(self, rows: Array) -> Array:
        start, self._used = self._used, self._used + len(rows)
        self.known, self.origin = (_with_room(a, self._used) for a in (self.known, self.origin))
        self.known[start : self._used] = self.known.take(rows, axis=0)
        self.origin[start : self._used] = self.origin.take(rows)
        return np.arange(start, self._used)

    def rows(self, front: _Front) -> Rows:
        return Rows(self.known.take(front.row, axis=0), front.code, self.origin.take(front.row))


def item_of(code: Array, agent: int) -> Array:
    return code >> BITS * agent & (1 << BITS) - 1


def runs(first: Array, lengths: Array) -> tuple[Array, Array]:
    """The ranges from first[k] of lengths[k], joined: each entry's k, and the entries."""
    rows = np.arange(len(first)).repeat(lengths)
    return rows, (first + lengths - lengths.cumsum()).take(rows) + np.arange(len(rows))


def _with_room(array: Array, size: int) -> Array:
    if size <= len(array):
        return array
    longer = np.full((2 * size, *array.shape[1:]), -1, array.dtype)
    longer[: len(array)] = array
    return longer


class DiagramArrays:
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


class ArrayWalker(Walker):
    def __init__(self, domain: PackedDomain, n: int) -> None:
        super().__init__(domain, n)
        self._forget()

    def _forget(self) -> None:
        self.sets: list[int] = []
        self._numbers: dict[int, int] = {}
        self._splits = np.empty(0, np.int64)
        """For a set and a question: 16 times its first index in `_part`, plus its extra answers."""
        self._settled = np.empty(0, np.int8)
        """For a set and a question: the answer, once it is known to be the only one."""
        self._answer, self._part, self._parts = np.empty(0, np.int8), np.empty(0, np.int32), 0

    def number(self, orders: int) -> int:
        number = self._numbers.setdefault(orders, len(self.sets))
        if number == len(self.sets):
            self.sets.append(orders)
        return number

    def begin(self, box: Sequence[int]) -> Array:
        """Turn a box into an array of one row. Earlier numbers of sets may lose their meaning."""
        if len(self.sets) << self.n > limits.REMEMBERED_ANSWERS:
            self._forget()
        return np.array([list(map(self.number, box))], np.int32)

    def each(self, change: Callable[[int, int], int], known: Array, items: Array) -> Array:
        """Apply `change` to each set and its object, with one call for each different pair."""
        keys = known * self.n + items
        changed = np.zeros(len(self.sets) * self.n, np.int32)
        changed[keys] = 1
        for key in np.flatnonzero(changed).tolist():
            changed[key] = change(self.sets[key // self.n], key % self.n)
        return np.asarray(changed.take(keys))

    def example(self, known: Array) -> tuple[tuple[int, ...], ...]:
        return self.profile([self.sets[number] for number in known])

    def _split(self, keys: Array) -> tuple[Array, Array]:
        """Where the answers to these questions stand in `_answer`, and how many follow the first.

        Say that an agent's rankings so far are abc, bac and bca, and that she is asked for her
        favourite of a and c. Then `_answer` gets a and c, and `_part` the numbers of the sets
        {abc, bac} and {bca}. Each question is worked out only the first time that it is met.
        """
        self._splits = _with_room(self._splits, len(self._settled))
        if (splits := self._splits.take(keys)).min() < 0:
            self._work_out(set(keys[splits < 0].tolist()))
            splits = self._splits.take(keys)
        return splits >> 4, splits & 15

    def _work_out(self, keys: set[int]) -> None:
        answers: list[int] = []
        parts: list[int] = []
        for key in keys:
            known, among = self.sets[key >> self.n], key & (1 << self.n) - 1
            found = self.orders.answers(known, frozenset(members(among))) or [(0, known)]
            self._splits[key] = (self._parts + len(parts)) * 16 + len(found) - 1
            self._settled[key] = found[0][0] if len(found) == 1 else -1
            answers += (cast(int, answer) for answer, _ in found)  # There are no ties here.
            parts += (self.number(left) for _, left in found)
        start, self._parts = self._parts, self._parts + len(parts)
        self._answer = _with_room(self._answer, self._parts)
        self._part = _with_room(self._part, self._parts)
        self._answer[start : self._parts], self._part[start : self._parts] = answers, parts

    def _ask(self, diagram: DiagramArrays, front: _Front, store: _Store) -> _Front:
        """Put one question in each box, and move the box to the node that its answer leads to.

        A box that allows three answers becomes three boxes. The first answer keeps its row in the
        store, and the other two get copies. In each, the agent's set of rankings shrinks to fit.
        """
        n, (node, code, row) = self.n, front
        agent = diagram.agent.take(node)
        # A key is the number of the agent's set, followed by a bit for each object asked about.
        keys = store.known.take(row * n + agent).astype(np.intp) << n | diagram.among.take(node)
        self._settled = _with_room(self._settled, len(self.sets) << n)
        answer = self._settled.take(keys)
        if len(forks := (answer < 0).nonzero()[0]):
            first, extra = self._split(keys.take(forks))
            fork, further = runs(first + 1, extra)
            copied = forks.take(fork)
            copies = store.copies(row.take(copied))
            store.known[row.take(forks), agent.take(forks)] = self._part.take(first)
            store.known[copies, agent.take(copied)] = self._part.take(further)
            answer[forks] = self._answer.take(first)
            added = node.take(copied), code.take(copied), copies, self._answer.take(further)
            node, code, row, answer = map(np.concatenate, zip((*front, answer), added))
        child = diagram.child.take(node * n + answer)
        ensure(child.min() >= 0, "a diagram lacks a branch for a possible answer")
        return _Front(child.astype(np.intp), code, row)

    def leaves(
        self,
        table: DiagramArrays,
        known: Array,
        job: Job,
        worth: Callable[[Array, Array], Array] | None = None,
    ) -> Iterator[Rows]:
        """The leaves of these boxes, some at a time. `worth(nodes, origins)` may drop branches."""
        size = len(known)
        waiting = [
            (np.full(size, table.root), Rows(known, np.zeros(size, np.int64), np.arange(size)))
        ]
        while waiting:
            node, rows = waiting.pop()
            front = _Front(node, rows.code, np.arange(len(node)))
            store, ended = _Store(rows.known, rows.origin), []
            while len(front.node):
                job.check_time()
                if len(front.node) > _AT_ONCE:
                    front, later = map(front.take, np.array_split(np.arange(len(front.node)), 2))
                    waiting.append((later.node, store.rows(later)))
                    continue
                node, code = front.node, front.code + table.gain.take(front.node)
                if worth:
                    node = np.where(worth(node, store.origin.take(front.row)), node, _DROPPED)
                front = _Front(node := table.goal.take(node), code, front.row)
                # Finished rows idle until there are enough of them to pay for moving the rest.
                if 8 * np.count_nonzero(going := node > _DROPPED) <= 7 * len(node):
                    ended.append(front.take((node == END).nonzero()[0]))
                    front = front.take(going.nonzero()[0])
                if len(front.node):
                    front = self._ask(table, front, store)
            if any(len(some.node) for some in ended):
                yield store.rows(_Front(*map(np.concatenate, zip(*ended))))

    def differs(self, table: DiagramArrays, known: Array, code: Array, job: Job) -> bool:
        """Whether somewhere in these boxes the diagram gives another allocation than `code`."""
        found = self.leaves(table, known, job)
        return any((rows.code != code.take(rows.origin)).any() for rows in found)
