"""Sequential priority, also called serial dictatorship."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from crawlerlab.models.algorithms import Algorithm
from crawlerlab.models.circuit import TRUE, Circuit, Matrix
from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.symbolic import Symbolic, favourite
from crawlerlab.models.problems.instance import NOTHING, Instance, Order
from crawlerlab.models.problems.matching import Matching, take_in_turn
from crawlerlab.models.rules.base import Algorithms, AnyRule, Moves, Plan, Planned, Rule, Run, State
from crawlerlab.models.rules.explored import TracedRule
from crawlerlab.models.tracing.oracle import Oracle

Queue = tuple[Order, frozenset[int]]
"""The agents still to choose, and the objects left."""


@dataclass(frozen=True)
class _InTurn(Rule[State]):
    order: Order | None = None
    """None means the order in which the agents are listed."""

    name = "priority"
    title = "priority (serial dictatorship)"
    takes_ties = True
    reads_endowment = False
    explanation = (
        "People choose one after another, and each takes their highest choice that still has a "
        "place. Someone with equally good choices moves between them to make room. No trade "
        "among their listed choices could then help someone without hurting another, and nobody "
        "can gain by giving a false ranking. What people have now plays no part."
    )

    def in_order(self, order: Order) -> AnyRule:
        return Priority(order)

    def prepare(self, instance: Instance) -> Instance:
        return instance

    def admit(self, n: int) -> None:
        if self.order is not None and len(self.order) != n:
            raise InputError(f"the priority order has {len(self.order)} agents, not {n}")


class Priority(_InTurn[Queue]):
    def start(self, instance: Instance) -> Queue:
        return self.order or tuple(range(len(instance.agents))), frozenset(instance.line)

    def step(self, oracle: Oracle, state: Queue) -> tuple[Moves, Queue | None]:
        queue, free = state
        item = oracle.best(queue[0], free)
        return ((queue[0], item),), (queue[1:], free - {item}) if len(queue) > 1 else None

    @cached_property
    def _with_ties(self) -> AnyRule:
        return PriorityWithTies(self.order)

    @cached_property
    def algorithms(self) -> Algorithms:
        return (
            Algorithm("the definition", self, Run.is_the_papers),
            Algorithm("making room by chains of moves", self._with_ties),
        )

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        if problem.domain.has_ties:
            return self._with_ties.model(c, problem)
        free = [TRUE] * problem.n
        gets = {}
        for agent in self.order or range(problem.n):
            gets[agent] = favourite(c, problem.profile[agent], free)
            free = [c.and_(left, -taken) for left, taken in zip(free, gets[agent])]
        return [gets[agent] for agent in range(problem.n)]


class PriorityWithTies(_InTurn[Plan], Planned, TracedRule[Plan]):
    """The form for any market, after Svensson (1994).

    Each agent in turn gets her best class in which she can be placed while those before her keep
    theirs. Which object of it she gets is settled at the end.
    """

    def plan(self, oracle: Oracle) -> Iterator[Moves]:
        places, order = oracle.instance.places, self.order or range(len(oracle.instance.agents))
        matching, best = Matching(places), {}
        for agent in order:
            # An attempt that fails closes the objects that it tried.
            while wanted := oracle.favourites(agent, matching.open):
                if matching.place(agent, wanted):
                    best[agent] = wanted
                    break
        x = take_in_turn(best, places) if any(c[1:] for c in best.values()) else matching.at
        return (((agent, x.get(agent, NOTHING)),) for agent in order)
