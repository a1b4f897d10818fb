"""Top trading cycles with ties, after Saban and Sethuraman (2013).

An agent is content if she holds one of her favourites among what is left. Agents stay in the market
after they trade, until no chain of favourites leads from them to someone who is not content.

Any market is first made a housing market. Each place is a house, a newcomer owns a house that
stands for nothing, and a vacant place has an owner who is indifferent to everything. Houses are
numbered by their priority, which is their first owner's turn in the common order, so no report can
change it. Sets of houses are bit masks, and an agent has the number of the house that she began in.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from heapq import heappop, heappush
from operator import or_

from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, TooLarge
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.instance import NOTHING, Instance, Order
from crawlerlab.models.rules.base import AnyRule, Detail, Moves, Plan, Planned
from crawlerlab.models.rules.explored import TracedRule
from crawlerlab.models.rules.ttc import own_objects_added
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.oracle import Oracle


def _houses(instance: Instance, order: Sequence[int]) -> list[int]:
    """Each house's object. No object needs more places than there are agents."""
    owned = [instance.endowment[i] if instance.endowment else NOTHING for i in order]
    taken = Counter(owned)
    # The order of the objects can depend on the reports, and their names cannot.
    by_name = sorted(range(len(instance.objects)), key=instance.name)
    vacant = {item: min(instance.places[item], len(order)) - taken[item] for item in by_name}
    if (size := len(owned) + sum(vacant.values())) > limits.HOUSES:
        raise TooLarge(
            f"ttc-with-ties takes up to {limits.HOUSES:,} agents and vacant places together, and "
            "this "
            f"problem has {size:,}. priority and ttc have no such limit"
        )
    return owned + [item for item, places in vacant.items() for _ in range(places)]


class _Exchange:
    def __init__(self, oracle: Oracle, order: Sequence[int]) -> None:
        self._oracle, self._order = oracle, order
        self._item = _houses(oracle.instance, order)
        size = len(self._item)
        self._of: dict[int, int] = {}  # each object's houses that are left
        for house, item in enumerate(self._item):
            if item != NOTHING:
                self._of[item] = self._of.get(item, 0) | 1 << house
        self._holds = {agent: agent for agent in range(size)}
        self._holder, self._left = list(range(size)), (1 << size) - 1
        self._wants = [0] * len(order) + [self._left] * (size - len(order))
        self._fans = [self._left >> len(order) << len(order)] * size  # who wants each house
        self._points: dict[int, tuple[int, int]] = {}
        """The house at which each agent points, and the first discontented agent that way."""

    def _discontented(self) -> set[int]:
        """Ask those whose favourites have all gone for new ones, and see who has none of hers."""
        for agent in self._holds:
            if not self._wants[agent] & self._left:
                best = self._oracle.favourites(self._order[agent], self._of.keys())
                self._wants[agent] = reduce(or_, map(self._of.__getitem__, best), 0) or 1 << agent
                for house in members(self._wants[agent]):
                    self._fans[house] |= 1 << agent
        return {i for i, house in self._holds.items() if not self._wants[i] >> house & 1}

    def _point(self, discontented: set[int]) -> dict[int, tuple[int, int]]:
        """Pointers for everyone from whom a chain of favourites leads to a discontented agent."""
        points = {i: p for i, p in self._points.items() if p[1] in discontented}
        for agent in discontented - points.keys():
            points[agent] = next(members(self._wants[agent] & self._left)), NOTHING
        settled = sum(1 << self._holds[agent] for agent in points)
        unseen = sum(1 << agent for agent in self._holds.keys() - points.keys())
        fans = reduce(or_, (self._fans[self._holds[agent]] for agent in points), 0)
        ready: list[int] = []
        while True:
            for agent in members(fans & unseen):
                heappush(ready, self._holds[agent])
            if not ready:
                return points
            own, unseen = heappop(ready), unseen & ~fans
            agent = self._holder[own]
            points[agent] = next(members(self._wants[agent] & settled)), NOTHING
            settled, fans = settled | 1 << own, self._fans[own]

    def _trade(self, points: dict[int, tuple[int, int]], discontented: set[int]) -> None:
        following = {agent: self._holder[house] for agent, (house, _) in points.items()}
        ends: dict[int, int] = {}
        for agent in points:
            path = [agent]
            while (last := path[-1]) not in ends and following[last] not in discontented:
                path.append(following[last])
            ends |= dict.fromkeys(path, ends.get(last, following[last]))
        self._points = {agent: (house, ends[agent]) for agent, (house, _) in points.items()}
        reached_from: dict[int, int] = {}
        for start in discontented:
            agent = start
            while agent not in reached_from:
                reached_from[agent], agent = start, following[agent]
            while reached_from[agent] == start:
                house = self._holds[agent] = points[agent][0]
                self._holder[house], reached_from[agent] = agent, NOTHING
                agent = following[agent]

    def _leave(self, agent: int) -> int:
        house = self._holds.pop(agent)
        self._left ^= 1 << house
        self._points.pop(agent, None)
        if (item := self._item[house]) != NOTHING:
            self._of[item] ^= 1 << house
            if not self._of[item]:
                del self._of[item]
        return item

    def departures(self) -> Iterator[Moves]:
        """The groups that leave, in turn, with what they hold."""
        while self._holds and next(iter(self._holds)) < len(self._order):
            check_time()
            discontented = self._discontented()
            points = self._point(discontented)
            if done := [agent for agent in self._holds if agent not in points]:
                gets = ((agent, self._leave(agent)) for agent in done)
                if moves := tuple((self._order[i], o) for i, o in gets if i < len(self._order)):
                    yield moves
            else:
                self._trade(points, discontented)


@dataclass(frozen=True)
class TtcWithTies(Planned, TracedRule[Plan]):
    order: Order | None = None
    """The common order. None means the order in which the agents are listed."""

    name = "ttc-with-ties"
    title = "top trading cycles with ties"
    takes_ties = True
    explanation = (
        "In top trading cycles with ties, everyone points at one of their best choices that is "
        "left, and the people in a loop trade. They stay in the market for as long as a move to an "
        "equally good choice might help someone else. The common order decides who points where. "
        "No trade could then help someone without hurting another, and nobody can gain by giving a "
        "false ranking."
    )

    def in_order(self, order: Order) -> AnyRule:
        return TtcWithTies(order)

    def prepare(self, instance: Instance) -> Instance:
        if instance.priorities:
            raise InputError(
                f"{self.name} cannot take the objects' priorities. --rule ttc can"
                + ", with --break-ties listed or --break-ties random" * instance.has_ties
            )
        return instance.with_own_objects()

    def plan(self, oracle: Oracle) -> Iterator[Moves]:
        return _Exchange(oracle, self.order or range(len(oracle.instance.agents))).departures()

    def detail(self, instance: Instance, state: Plan, moves: Moves) -> Detail:
        leavers = (f"{instance.who(agent)} with {instance.name(item)}" for agent, item in moves)
        return Detail(f"No further trade can involve these, so they leave: {', '.join(leavers)}.")

    def remarks(self, given: Instance, prepared: Instance) -> Iterator[str]:
        yield from own_objects_added(given, prepared)
        if self.order is None:
            yield (
                "The common order, which settles who is first where several could be, is the order "
                "of the rows. --order sets another, and the command lottery draws one with "
                f"--rule {self.name} --draw."
            )
