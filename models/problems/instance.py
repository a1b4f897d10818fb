"""A problem with agents and objects numbered from 0, as the algorithms use it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

from crawlerlab.models import limits
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.ties import Order as Order
from crawlerlab.models.problems.ties import WeakOrder, class_at, classes, levels, ties_of, with_ties

T = TypeVar("T")

Allocation = tuple[int, ...]
"""Each agent's object, or NOTHING."""

Names = tuple[tuple[str, ...], tuple[str, ...]]
"""The names of the agents and of the objects."""

NOTHING = -1


def require_grid(agents: int, objects: int, what: str) -> None:
    """Refuse `what`, which needs an entry for each agent and each object, if there are too many."""
    if agents * objects > limits.CELLS:
        raise TooLarge(
            f"{what} needs an entry for each agent and each object, and {agents:,} agents × "
            f"{objects:,} objects is past the limit of {limits.CELLS:,} entries"
        )


def inverse(order: Sequence[int]) -> list[int]:
    """The position of each item of a permutation."""
    position = [0] * len(order)
    for at, item in enumerate(order):
        position[item] = at
    return position


@cache
def _counting(n: int) -> tuple[int, ...]:
    """The numbers below n, made once so that a table of ranks takes 8 bytes an entry."""
    return tuple(range(n))


def ranks_of(ranking: Order, objects: int) -> list[int]:
    """Each object's rank from 0. Unlisted objects rank below NOTHING, which index -1 holds."""
    ranks = [objects + 1] * objects + [objects]
    numbers = _counting(objects)
    tied = isinstance(ranking, WeakOrder) and map(numbers.__getitem__, levels(ranking))
    for rank, item in zip(tied or numbers, ranking):
        ranks[item] = rank
    return ranks


@dataclass(frozen=True)
class Instance:
    agents: tuple[str, ...]
    objects: tuple[str, ...]
    rankings: tuple[Order, ...]
    """A ranking with ties is a WeakOrder."""
    endowment: Allocation | None = None
    """A newcomer holds NOTHING."""
    axis: Order | None = None
    capacities: tuple[int, ...] | None = None
    """None if every object has one place."""
    priorities: tuple[Order, ...] | None = None
    """For each object, some agents, the first served first."""
    minimums: tuple[int, ...] | None = None
    """The fewest agents that each object takes, unless it stays empty."""

    @cached_property
    def ranks(self) -> list[list[int]]:
        """Each agent's rank of each object. Code that takes large markets must do without it."""
        distinct = {id(ranking): ranking for ranking in self.rankings}
        require_grid(len(distinct), len(self.objects), "a table of everyone's ranks")
        tables = {key: ranks_of(ranking, len(self.objects)) for key, ranking in distinct.items()}
        return [tables[id(ranking)] for ranking in self.rankings]

    @property
    def line(self) -> Order:
        """The objects from left to right: the axis, or else the order listed."""
        return self.axis if self.axis is not None else tuple(range(len(self.objects)))

    @property
    def owns(self) -> Allocation:
        assert self.endowment is not None, "callers ask for the endowment only when there is one"
        return self.endowment

    @property
    def complete(self) -> bool:
        return all(len(ranking) == len(self.objects) for ranking in self.rankings)

    @property
    def places(self) -> tuple[int, ...]:
        return self.capacities or (1,) * len(self.objects)

    @property
    def one_each(self) -> bool:
        """Whether there is one object for each agent, and no newcomer among tenants."""
        return (
            len(self.agents) == len(self.objects)
            and self.capacities is None
            and NOTHING not in (self.endowment or ())
        )

    @cached_property
    def square(self) -> bool:
        """Whether there is one object for each agent, and all rankings are complete or `blank`."""
        return self.one_each and (self.complete or not any(self.rankings))

    @cached_property
    def has_ties(self) -> bool:
        return WeakOrder in map(type, self.rankings)

    def ties_broken(self) -> "Instance":
        """The same problem, with every tie broken in the order listed."""
        strict = {id(ranking): ranking for ranking in self.rankings}
        strict = {key: tuple(ranking) for key, ranking in strict.items()}
        return replace(self, rankings=tuple(strict[id(ranking)] for ranking in self.rankings))

    def _class(self, agent: int, item: int) -> slice:
        ranking = self.rankings[agent]
        listed = item in ranking
        return class_at(ranking, ranking.index(item)) if listed else slice(len(ranking), None)

    def above(self, agent: int, item: int) -> Order:
        """The objects that an agent prefers to this one: all she lists, if she does not list it."""
        return self.rankings[agent][: self._class(agent, item).start]

    def level_with(self, agent: int, item: int) -> Order:
        """This object and those that an agent ties with it."""
        return self.rankings[agent][self._class(agent, item)] or (item,)

    def at_least(self, agent: int, item: int) -> Order:
        """This object and all that an agent likes at least as much."""
        return self.above(agent, item) + self.level_with(agent, item)

    def rank(self, agent: int, item: int) -> int:
        """One more than the number of classes that an agent prefers to this object."""
        start: int = self._class(agent, item).start
        return 1 + start - ties_of(self.rankings[agent]).count(1, 0, start)

    def with_own_objects(self) -> "Instance":
        """The same problem, with her own object last on each tenant's list that leaves it out."""
        rankings = tuple(
            ranking
            if own == NOTHING or own in ranking
            else with_ties((*ranking, own), ties_of(ranking))
            for ranking, own in zip(self.rankings, self.endowment or ())
        )
        return self if rankings in ((), self.rankings) else replace(self, rankings=rankings)

    def prefers(self, agent: int, a: int, b: int) -> bool:
        ranks = self.ranks[agent]
        return ranks[a] < ranks[b]

    def named(self, names: Names | None) -> "Instance":
        return replace(self, agents=names[0], objects=names[1]) if names else self

    def on_axis(self, axis: Order) -> "Instance":
        other = replace(self, axis=axis)
        return self._sharing_ranks(other) if "ranks" in vars(self) else other

    def endowed(self, endowment: Allocation) -> "Instance":
        return self._sharing_ranks(replace(self, endowment=endowment))

    def _sharing_ranks(self, other: "Instance") -> "Instance":
        other.__dict__["ranks"] = self.ranks
        return other

    def with_report(self, agent: int, report: Order) -> "Instance":
        rankings = (*self.rankings[:agent], report, *self.rankings[agent + 1 :])
        return replace(self, rankings=rankings)

    def with_swap(self, i: int, j: int) -> "Instance":
        """The same problem after agents i and j exchange endowments."""
        return self.endowed(swapped(self.owns, i, j))

    def who(self, agent: int, capital: bool = False) -> str:
        """An agent in a sentence, where a bare number would not read as a name."""
        name = self.agents[agent]
        return f"{'Agent' if capital else 'agent'} {name}" if name.isdigit() else name

    def name(self, item: int) -> str:
        return "nothing" if item == NOTHING else self.objects[item]

    def spell(self, order: Iterable[int], separator: str = " > ") -> str:
        if isinstance(order, WeakOrder):
            return separator.join(self.spell(tier, " = ") for tier in classes(order))
        return separator.join(self.name(item) for item in order)

    def spell_allocation(self, allocation: Allocation) -> str:
        return f"({self.spell(allocation, ', ')})"

    def spell_profile(self) -> str:
        """The whole problem on one line, for messages."""
        if len(self.agents) * len(self.objects) > 400:
            return f"the one given, with {len(self.agents)} agents"
        parts = [f"{a}: {self.spell(r)}" for a, r in zip(self.agents, self.rankings)]
        if self.endowment is not None:
            parts.append(f"endowment {self.spell_allocation(self.endowment)}")
        if self.line != tuple(range(len(self.objects))):
            parts.append(f"axis {self.spell(self.line, ' < ')}")
        return "; ".join(parts)


class Outcome(NamedTuple):
    """A problem and what a rule selects for it."""

    instance: Instance
    allocation: Allocation


def holders(allocation: Allocation, objects: int) -> list[list[int]]:
    """The agents who have each object."""
    found: list[list[int]] = [[] for _ in range(objects)]
    for agent, item in enumerate(allocation):
        if item != NOTHING:
            found[item].append(agent)
    return found


def overfull(instance: Instance, allocation: Allocation) -> list[int]:
    """The objects that more agents have than there are places."""
    having = holders(allocation, len(instance.objects))
    return [item for item, places in enumerate(instance.places) if len(having[item]) > places]


def swapped(items: Sequence[T], i: int, j: int) -> tuple[T, ...]:
    result = list(items)
    result[i], result[j] = items[j], items[i]
    return tuple(result)


@cache
def standard_names(n: int) -> Names:
    return tuple(str(k + 1) for k in range(n)), tuple(f"o{k + 1}" for k in range(n))


def standard(
    rankings: Iterable[Order], endowment: Allocation | None = None, axis: Order | None = None
) -> Instance:
    """A problem as searches name it: agents 1..n, objects o1..on, by default on that axis."""
    profile = tuple(rankings)
    identity = tuple(range(len(profile)))
    return Instance(*standard_names(len(profile)), profile, endowment or identity, axis or identity)


def blank(endowment: Allocation, axis: Order) -> Instance:
    """A problem whose preferences only an oracle can tell."""
    return standard([()] * len(axis), endowment, axis)


def below_minimum(instance: Instance, allocation: Allocation) -> list[tuple[int, int, int]]:
    """Each object that is not empty and has too few agents, with their number and its minimum."""
    loads = map(len, holders(allocation, len(instance.objects)) if instance.minimums else ())
    each = enumerate(zip(loads, instance.minimums or ()))
    return [(item, load, least) for item, (load, least) in each if 0 < load < least]
