"""Turning a function into a decision diagram by following every answer that it can get.

The function is run again and again. Each run repeats the last one's answers up to its last open
choice and then takes the next branch. A question that earlier answers settle does not branch.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.tracing.diagram import Ask, Diagram
from crawlerlab.models.tracing.ranking_sets import Orders

Answers = list[tuple[int, int]]
"""(object, the orders left if it is the answer)"""


class Unrepeatable(InputError):
    """A function did something else when it was given the same answers again."""

    def __init__(self, who: str, example: Instance, how: str = "answers differently") -> None:
        super().__init__(
            f"{who} {how} on a replay of the same problem. It may depend on nothing but its "
            "market: no randomness, no clock, and no state kept between calls, such as a cache.\n"
            f"Problem: {example.spell_profile()}"
        )


class _Choice(NamedTuple):
    agent: int
    among: frozenset[int]
    answers: Answers
    children: list[int]


class Probe:
    """An oracle for unknown preferences. `choose` decides whatever is still open."""

    def __init__(
        self,
        instance: Instance,
        orders: Orders,
        choose: Callable[[int, frozenset[int], Answers], int],
        box: Sequence[int] | None = None,
    ) -> None:
        self.instance = instance
        self._orders, self._choose = orders, choose
        self.known = list(box or [orders.everything] * len(instance.rankings))
        """For each agent, the orders that agree with the answers so far."""

    def prefers(self, agent: int, a: int, b: int) -> bool:
        known = self.known[agent]
        agreeing = known & self._orders.beats[a][b]
        if agreeing == known or not agreeing:
            return agreeing == known
        return self.best(agent, (a, b)) == a

    def best(self, agent: int, objects: Collection[int]) -> int:
        among, known = frozenset(objects), self.known[agent]
        answers = [
            (o, left) for o, some in self._orders.favourites(among) if (left := known & some)
        ]
        branch = self._choose(agent, among, answers) if len(answers) > 1 else 0
        answer, self.known[agent] = answers[branch]
        return answer

    def example(self) -> Instance:
        return replace(self.instance, rankings=tuple(map(self._orders.example, self.known)))


def explore(
    diagram: Diagram,
    instance: Instance,
    orders: Orders,
    run: Callable[[Probe], int],
    who: str,
    box: Sequence[int] | None = None,
) -> int:
    """Add all paths of `run`, which returns the node where each ends. Returns their root."""
    path: list[_Choice] = []
    depth, strayed = 0, False

    def choose(agent: int, among: frozenset[int], answers: Answers) -> int:
        nonlocal depth, strayed
        if depth == len(path):
            path.append(_Choice(agent, among, answers, []))
        choice = path[depth]
        depth += 1
        # Raising here would not do: the function might catch it.
        strayed = strayed or choice.agent != agent or choice.among != among
        return 0 if strayed else len(choice.children)

    while True:
        depth = 0
        probe = Probe(instance, orders, choose, box)
        node = run(probe)
        if strayed or depth < len(path):
            raise Unrepeatable(who, probe.example())
        while path:
            agent, among, answers, children = path[-1]
            children.append(node)
            if len(children) < len(answers):
                break
            path.pop()
            branches = tuple((answer, child) for (answer, _), child in zip(answers, children))
            node = diagram.add(Ask(agent, among, branches))
        else:
            return node


def estimate_paths(instance: Instance, orders: Orders, run: Callable[[Probe], object]) -> int:
    """Knuth's estimate of the size of a tree, from a few seeded random descents."""
    random, descents = Random(0), 64
    total = weight = 0

    def choose(agent: int, among: frozenset[int], answers: Answers) -> int:
        nonlocal weight
        weight *= len(answers)
        return random.randrange(len(answers))

    for _ in range(descents):
        weight = 1
        run(Probe(instance, orders, choose))
        total += weight
    return total // descents
