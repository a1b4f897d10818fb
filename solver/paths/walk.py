"""Walking a decision diagram over a box: the profiles given by a set of rankings for each agent.

A walk ends in leaves: smaller boxes, on each of which the rule selects one allocation. These are
the hot loops of the engine, so nodes are bare tuples and an allocation is one integer.
"""

from collections.abc import Callable, Sequence
from typing import Any

from crawlerlab.models.domains import PackedDomain, unpacked
from crawlerlab.models.errors import ensure
from crawlerlab.models.problems.instance import Allocation, Order
from crawlerlab.models.tracing.diagram import Answer, Ask, Diagram, no_collection
from crawlerlab.models.tracing.ranking_sets import orders_along

Node = Any
"""None at the end, else (agent, ((orders, next node, code of who gets what on the way), ...))."""

Start = tuple[Node, int]
Packed = tuple[int, list[tuple[Any, ...]]]
"""A diagram as plain data: its root, and its nodes from number 2 on."""

BITS = 5


@no_collection()
def pack(diagram: Diagram) -> Packed:
    return diagram.root, [
        (node.agent, tuple(sorted(node.among)), node.branches)
        if isinstance(node, Ask)
        else tuple(node)
        for node in diagram.nodes
        if node is not None
    ]


class Walker:
    def __init__(self, domain: PackedDomain, n: int) -> None:
        self.n, self.orders = n, orders_along(unpacked(domain), tuple(range(n)))

    def link(self, packed: Packed, rename: Order | None = None) -> Start:
        """Make the nodes to walk. `rename` moves agent k and object k to the number rename[k]."""
        new = rename or range(self.n)
        starts: list[Start] = [(None, 0), (None, 0)]
        answers: dict[tuple[int, ...], dict[Answer, int]] = {}

        def renamed(answer: Answer) -> Answer:
            return new[answer] if isinstance(answer, int) else tuple(sorted(new[o] for o in answer))

        for node in packed[1]:
            if len(node) == 2:
                following, code = starts[node[1]]
                starts.append((following, code + sum(new[o] << BITS * new[i] for i, o in node[0])))
                continue
            agent, among, branches = node
            if among not in answers:
                answers[among] = dict(self.orders.favourites(frozenset(new[o] for o in among)))
            edges = tuple(
                (answers[among].get(renamed(answer), 0), *starts[child])
                for answer, child in branches
            )
            starts.append(((new[agent], edges), 0))
        return starts[packed[0]]

    def allocation(self, code: int) -> Allocation:
        return tuple(code >> BITS * agent & (1 << BITS) - 1 for agent in range(self.n))

    def profile(self, known: Sequence[int]) -> tuple[Order, ...]:
        return tuple(map(self.orders.example, known))


def walk(node: Node, code: int, known: list[int], leaf: Callable[[int], bool]) -> bool:
    """Whether `leaf` says yes somewhere. If so, `known` is left as that leaf's box."""
    while node is not None:
        agent, edges = node
        before, covered = known[agent], 0
        for orders, child, gain in edges:
            if left := before & orders:
                if left == before:
                    node = child
                    code += gain
                    break
                known[agent] = left
                covered |= left
                if walk(child, code + gain, known, leaf):
                    return True
        else:
            ensure(covered == before, "a diagram lacks a branch for a possible answer")
            known[agent] = before
            return False
    return leaf(code)
