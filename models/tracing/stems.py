"""Cutting a function's tree of questions into parts that can be followed apart, and joining them.

A stem is the beginning of a path. The joined diagram has the very nodes, in the same order, that
following the whole tree at once gives.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from math import prod

from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.tracing.diagram import END, YES, Ask, Diagram, Give
from crawlerlab.models.tracing.explore import Probe, Turn, Unrepeatable
from crawlerlab.models.tracing.ranking_sets import Answers, Orders

Stem = tuple[Turn, ...]
Question = tuple[int, frozenset[int], Answers]


def questions(
    instance: Instance, orders: Orders, run: Callable[[Probe], object], stem: Stem
) -> list[Question] | None:
    """The open questions of one run that begins with the stem, or None if it begins otherwise."""
    asked: list[Question] = []

    def choose(agent: int, among: frozenset[int], answers: Answers) -> int:
        turn = stem[len(asked)] if len(asked) < len(stem) else (agent, among, 0)
        asked.append((agent, among, answers))
        return min(turn[2], len(answers) - 1)

    run(Probe(instance, orders, choose))
    follows = [question[:2] for question in asked[: len(stem)]] == [turn[:2] for turn in stem]
    return asked if follows else None


class Crown:
    """The top of the tree, down to about `size` stems. The one with most profiles is cut next."""

    def __init__(
        self,
        instance: Instance,
        orders: Orders,
        run: Callable[[Probe], object],
        who: str,
        size: int,
    ) -> None:
        self._forks: dict[Stem, Question] = {}
        everything, turn = [orders.everything] * len(instance.rankings), count()
        heap: list[tuple[int, int, Stem, list[int]]] = [(0, next(turn), (), everything)]
        # A stem that ends a run leaves the heap, so the forks need a bound of their own.
        while 0 < len(heap) < size and len(self._forks) < 4 * size:
            *_, stem, box = heapq.heappop(heap)
            asked = questions(instance, orders, run, stem)
            if asked is None:
                raise Unrepeatable(who, Probe(instance, orders, lambda *_: 0, box).example())
            if len(asked) > len(stem):
                agent, among, answers = self._forks[stem] = asked[len(stem)]
                for taken, (_, left) in enumerate(answers):
                    part = [*box[:agent], left, *box[agent + 1 :]]
                    longer = (*stem, (agent, among, taken))
                    heapq.heappush(
                        heap, (-prod(map(int.bit_count, part)), next(turn), longer, part)
                    )

    def stems(self, stem: Stem = ()) -> Iterator[Stem]:
        """Those that are not cut further. Every path begins with exactly one of them."""
        if stem not in self._forks:
            yield stem
            return
        agent, among, answers = self._forks[stem]
        for taken in range(len(answers)):
            yield from self.stems((*stem, (agent, among, taken)))

    def join(self, diagram: Diagram, roots: Iterator[int], stem: Stem = ()) -> int:
        """`roots` adds what follows each of the `stems` in turn, once it is asked for its root."""
        if stem not in self._forks:
            return next(roots)
        agent, among, answers = self._forks[stem]
        branches = tuple(
            (answer, self.join(diagram, roots, (*stem, (agent, among, taken))))
            for taken, (answer, _) in enumerate(answers)
        )
        return diagram.add(Ask(agent, among, branches))


def graft(diagram: Diagram, nodes: Sequence[Ask | Give | None], root: int) -> int:
    """Add the nodes of another diagram. Returns the new number of its root."""
    number = [END, YES]
    for node in nodes:
        if isinstance(node, Ask):
            branches = tuple([(answer, number[child]) for answer, child in node.branches])
            number.append(diagram.add(Ask(node.agent, node.among, branches)))
        elif node is not None:
            number.append(diagram.add(Give(node.moves, number[node.then])))
    return number[root]
