"""Sequential priority, also called serial dictatorship."""

from dataclasses import dataclass

from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.circuit import TRUE, Circuit, Matrix
from crawlerlab.models.logic.symbolic import Symbolic, favourite
from crawlerlab.models.problems.instance import NOTHING, Instance, Order
from crawlerlab.models.rules.base import Detail, Moves, Rule
from crawlerlab.models.tracing.oracle import Oracle

Queue = tuple[Order, frozenset[int]]
"""The agents still to choose, and the objects left."""


@dataclass(frozen=True)
class Priority(Rule[Queue]):
    order: Order | None = None
    """None means the order in which the agents are listed."""

    name = "priority"

    def prepare(self, instance: Instance) -> Instance:
        return instance

    def admit(self, n: int) -> None:
        if self.order is not None and len(self.order) != n:
            raise InputError(f"the priority order has {len(self.order)} agents, not {n}")

    def start(self, instance: Instance) -> Queue:
        return self.order or tuple(range(len(instance.agents))), frozenset(instance.line)

    def step(self, oracle: Oracle, state: Queue) -> tuple[Moves, Queue | None]:
        queue, free = state
        item = oracle.best(queue[0], free)
        return ((queue[0], item),), (queue[1:], free - {item}) if len(queue) > 1 else None

    def detail(self, instance: Instance, state: Queue, moves: Moves) -> Detail:
        ((agent, item),) = moves
        if item == NOTHING:
            return Detail(f"{instance.who(agent, capital=True)} finds nothing acceptable left.")
        return Detail(f"{instance.who(agent, capital=True)} takes {instance.name(item)}.")

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        free = [TRUE] * problem.n
        gets = {}
        for agent in self.order or range(problem.n):
            gets[agent] = favourite(c, problem.profile[agent], free)
            free = [c.and_(left, -taken) for left, taken in zip(free, gets[agent])]
        return [gets[agent] for agent in range(problem.n)]
