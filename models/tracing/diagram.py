"""Decision diagrams: the questions that a function asks, with equal sub-diagrams shared."""

import gc
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from crawlerlab.models import limits
from crawlerlab.models.circuit import FALSE, TRUE, Circuit, Lit, Matrix
from crawlerlab.models.domains import Preference
from crawlerlab.models.errors import TooLarge

END = 0
"""The last node of every run of a rule, and of a run in which a yes-or-no function says no."""
YES = 1
"""The last node of a run in which a yes-or-no function says yes."""


Answer = int | tuple[int, ...]
"""An agent's favourite among some objects, or all her favourites if she has several."""


def objects_in(answer: Answer) -> tuple[int, ...]:
    return (answer,) if isinstance(answer, int) else answer


def answered(prefers: Preference, among: frozenset[int], answer: Answer) -> list[Lit]:
    """Literals that are all true exactly when this is her answer."""
    first, *tied = best = objects_in(answer)
    level = [-p for other in tied for p in (prefers[first][other], prefers[other][first])]
    return [prefers[first][other] for other in among if other not in best] + level


class Ask(NamedTuple):
    """Which of these objects does the agent like best?"""

    agent: int
    among: frozenset[int]
    branches: tuple[tuple[Answer, int], ...]
    """Each answer that the earlier ones still allow, with the node that follows it."""


class Give(NamedTuple):
    moves: tuple[tuple[int, int], ...]
    then: int


class Diagram:
    """Nodes are numbered so that each comes after all that it leads to."""

    def __init__(self) -> None:
        self.nodes: list[Ask | Give | None] = [None, None]
        self.root = END
        self._numbers: dict[Ask | Give, int] = {}

    def add(self, node: Ask | Give) -> int:
        if isinstance(node, Ask):
            first = node.branches[0][1]
            if node.branches[-1][1] == first and all(c == first for _, c in node.branches):
                return first
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            if number > limits.NODES:
                raise TooLarge(
                    f"the rule's decision diagram is too large for memory: over {limits.NODES:,} "
                    "nodes"
                )
            self.nodes.append(node)
        return number

    def for_agents(self, agents: Container[int]) -> "Diagram":
        """The diagram of some agents' objects. Questions that cannot change them drop out."""
        result, number = Diagram(), [END, YES]
        for node in self.nodes[2:]:
            if isinstance(node, Ask):
                branches = tuple((answer, number[child]) for answer, child in node.branches)
                number.append(result.add(Ask(node.agent, node.among, branches)))
            elif node is not None:
                theirs, then = tuple(m for m in node.moves if m[0] in agents), number[node.then]
                number.append(result.add(Give(theirs, then)) if theirs else then)
        result.root = number[self.root]
        return result

    def reached(self, c: Circuit, profile: Sequence[Preference]) -> list[Lit]:
        """For each node, whether the run on this profile passes through it."""
        arrivals: list[list[Lit]] = [[] for _ in self.nodes]
        arrivals[self.root].append(TRUE)
        reached = [FALSE] * len(self.nodes)
        for number in range(max(self.root, YES), END, -1):
            here = reached[number] = c.any(arrivals[number])
            node = self.nodes[number]
            if isinstance(node, Give):
                arrivals[node.then].append(here)
            elif node is not None and here != FALSE:
                for answer, child in node.branches:
                    best = c.all(answered(profile[node.agent], node.among, answer))
                    arrivals[child].append(c.and_(here, best))
        return reached

    def allocation(self, c: Circuit, profile: Sequence[Preference]) -> Matrix:
        ways: list[list[list[Lit]]] = [[[] for _ in profile] for _ in profile]
        for node, here in zip(self.nodes, self.reached(c, profile)):
            if isinstance(node, Give):
                for agent, item in node.moves:
                    ways[agent][item].append(here)
        return [[c.any(cell) for cell in row] for row in ways]


@contextmanager
def no_collection() -> Iterator[None]:
    """Nodes form no cycles, and looking for some among them takes a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
