"""How a second problem differs from a first: in reports, in the endowment, or by who has left."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order
from crawlerlab.models.problems.ties import renumbered


class Change(NamedTuple):
    agents: tuple[int, ...]
    """Those whose report or endowment differs in the second problem, or who have left."""
    endowment: Allocation
    """The endowment of the second problem. An agent who has left owns NOTHING."""
    takes: tuple[int, ...] = ()
    """If it matters, what these agents must get in the first problem for the change to apply."""

    def applies(self, x: Allocation) -> bool:
        return all(x[i] == item for i, item in zip(self.agents, self.takes))

    def recast(self, roles: Order) -> "Change":
        """The same change, with agent i in the place of agent roles[i]."""
        agents = tuple(i for i, k in enumerate(roles) if k in self.agents)
        takes = tuple(self.takes[self.agents.index(roles[i])] for i in agents if self.takes)
        return Change(agents, tuple(self.endowment[k] for k in roles), takes)


def groups(n: int, largest: int) -> Iterator[tuple[int, ...]]:
    return (group for k in range(1, largest + 1) for group in combinations(range(n), k))


def withdrawal(endowment: Allocation, group: tuple[int, ...]) -> Change:
    """Some agents leave with what they own."""
    return Change(group, tuple(NOTHING if i in group else o for i, o in enumerate(endowment)))


def departure(endowment: Allocation, group: tuple[int, ...], takes: tuple[int, ...]) -> Change:
    """Some agents leave with what they get.

    Whoever owned such an object inherits the endowment of the agent who took it, and so on.
    """
    instead = {item: endowment[i] for i, item in zip(group, takes)}
    owns = withdrawal(endowment, group).endowment
    for _ in group:
        owns = tuple(instead.get(item, item) for item in owns)
    return Change(group, owns, takes)


def what_remains(endowment: Allocation) -> tuple[Order, Order, Allocation]:
    """The agents who own something, their objects, and their endowment among these objects."""
    staying = tuple(i for i, item in enumerate(endowment) if item != NOTHING)
    objects = tuple(sorted(endowment[i] for i in staying))
    return staying, objects, tuple(objects.index(endowment[i]) for i in staying)


def remaining(instance: Instance, endowment: Allocation) -> Instance:
    """The problem of the agents who own something here. They and their objects keep their names."""
    if NOTHING not in endowment:
        return (
            instance if endowment == instance.endowment else replace(instance, endowment=endowment)
        )
    staying, objects, owns = what_remains(endowment)
    number = {item: k for k, item in enumerate(objects)}
    return Instance(
        tuple(instance.agents[i] for i in staying),
        tuple(map(instance.name, objects)),
        tuple(renumbered(instance.rankings[i], number) for i in staying),
        owns,
        tuple(number[item] for item in instance.line if item in number),
    )


def widened(y: Allocation, endowment: Allocation) -> Allocation:
    """An allocation of the `remaining` problem, in the numbers of the first one."""
    objects, left = sorted(set(endowment) - {NOTHING}), iter(y)
    return tuple(NOTHING if item == NOTHING else objects[next(left)] for item in endowment)
