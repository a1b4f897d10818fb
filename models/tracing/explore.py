"""Turning a function into a decision diagram by following every answer that it can get.

The function is run again and again. Each run repeats the last one's answers up to its last open
choice and then takes the next branch. A question that earlier answers settle does not branch.
"""

from collections.abc import Callable, Collection, Sequence, Set
from dataclasses import replace
from random import Random
from typing import Any

from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.diagram import END, Answer, Ask, Diagram, objects_in
from crawlerlab.models.tracing.ranking_sets import Answers, Orders


class Unrepeatable(InputError):
    """A function did something else when it was given the same answers again."""

    def __init__(self, who: str, example: Instance, how: str = "answers differently") -> None:
        super().__init__(
            f"{who} {how} on a replay of the same problem. It may depend on nothing but its "
            "market: no randomness, no clock, and no state kept between calls, such as a cache.\n"
            f"Problem: {example.spell_profile()}"
        )
        self._parts = who, example, how

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._parts


Turn = tuple[int, frozenset[int], int]
"""An agent, the objects that she is asked about, and the index of the answer that she gives."""

_Choice = tuple[int, frozenset[int], Answers, list[int]]
"""A question, its possible answers, and the nodes that those tried so far have led to."""


class Probe:
    """An oracle for unknown preferences. Where several answers are possible, `choose` picks one."""

    def __init__(
        self,
        instance: Instance,
        orders: Orders,
        choose: Callable[[int, frozenset[int], Answers], int],
        box: Sequence[int] | None = None,
    ) -> None:
        self.instance, self.has_ties = instance, orders.has_ties
        self.orders, self._choose = orders, choose
        self.known = list(box or [orders.everything] * len(instance.rankings))
        """For each agent, the orders that agree with the answers so far."""

    def prefers(self, agent: int, a: int, b: int) -> bool:
        known = self.known[agent]
        agreeing = known & self.orders.beats[a][b]
        if agreeing == known or not agreeing:
            return agreeing == known
        return self._ask(agent, (a, b)) == a

    def _ask(self, agent: int, objects: Collection[int]) -> Answer:
        among = frozenset(objects)
        answers = self.orders.answers(self.known[agent], among)
        branch = self._choose(agent, among, answers) if len(answers) > 1 else 0
        answer, self.known[agent] = answers[branch]
        return answer

    def pick(self, slot: int, options: Sequence[int]) -> int:
        """Answer a question that is not about preferences, with one of these options."""
        if len(options) == 1:
            return options[0]
        return options[self._choose(slot, frozenset(options), tuple([(o, 0) for o in options]))]

    def best(self, agent: int, objects: Collection[int]) -> int:
        answer = self._ask(agent, objects)
        return answer if isinstance(answer, int) else answer[0]

    def favourites(self, agent: int, objects: Set[int]) -> Order:
        return objects_in(self._ask(agent, objects))

    def example(self) -> Instance:
        return replace(self.instance, rankings=tuple(map(self.orders.example, self.known)))


def explore(
    diagram: Diagram,
    instance: Instance,
    orders: Orders,
    run: Callable[[Probe], int],
    who: str,
    box: Sequence[int] | None = None,
    prefix: Sequence[Turn] = (),
) -> int:
    """Add all paths of `run`, which returns the node where each ends. Returns their root.

    With a `prefix`, only the subtree that follows those first answers is added.
    """
    path: list[_Choice] = [(agent, among, (), [END] * taken) for agent, among, taken in prefix]
    depth, strayed = 0, False

    def choose(agent: int, among: frozenset[int], answers: Answers) -> int:
        nonlocal depth, strayed
        if depth == len(path):
            path.append((agent, among, answers, []))
        asked, about, _, children = path[depth]
        depth += 1
        # Raising here would not do: the function might catch it.
        strayed = strayed or asked != agent or about != among
        return 0 if strayed else len(children)

    while True:
        check_time()
        depth = 0
        probe = Probe(instance, orders, choose, box)
        node = run(probe)
        if strayed or depth < len(path):
            raise Unrepeatable(who, probe.example())
        while len(path) > len(prefix):
            agent, among, answers, children = path[-1]
            children.append(node)
            if len(children) < len(answers):
                break
            path.pop()
            branches = tuple([(answer, child) for (answer, _), child in zip(answers, children)])
            node = diagram.add(Ask(agent, among, branches))
        else:
            return node


def estimate_paths(instance: Instance, orders: Orders, run: Callable[[Probe], object]) -> int:
    """Estimate the number of paths from a few seeded random ones (Knuth 1975)."""
    random, descents = Random(0), 64
    total = weight = 0

    def choose(agent: int, among: frozenset[int], answers: Answers) -> int:
        nonlocal weight
        weight *= len(answers)
        return random.randrange(len(answers))

    for _ in range(descents):
        check_time()
        weight = 1
        run(Probe(instance, orders, choose))
        total += weight
    return total // descents
