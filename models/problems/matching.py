"""Placing agents who would each take any of several objects, by augmenting paths."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, pairwise

from crawlerlab.models.errors import ensure
from crawlerlab.models.graphs import Chains
from crawlerlab.models.problems.instance import NOTHING, Order
from crawlerlab.models.time_limit import check_time

Moves = tuple[tuple[int, int], ...]
"""Pairs of an agent and the object that she gets or holds."""


class Matching:
    """Agents at objects. To make room for another, an agent may be moved among her options."""

    def __init__(self, places: Sequence[int]) -> None:
        self.at: dict[int, int] = {}
        self._spare = list(places)
        self._options: list[dict[int, Order]] = [{} for _ in places]
        """For each object, the agents at it who have other options."""
        self._chains = Chains(len(places))
        self.open = {item for item, spare in enumerate(places) if spare}
        """The objects that a newcomer may get, for all that the searches so far have shown."""

    def put(self, agent: int, item: int, options: Order) -> None:
        self.at[agent] = item
        self._spare[item] -= 1
        if len(options) > 1:
            self._options[item][agent] = options

    def _lift(self, agent: int) -> Order:
        item = self.at.pop(agent)
        self._spare[item] += 1
        return self._options[item].pop(agent, (item,))

    def _onward(self, item: int) -> Iterable[int]:
        return chain.from_iterable(self._options[item].values())

    def _room_in(self, item: int) -> Moves | None:
        """The moves that free a place in this object, or None."""
        if self._spare[item]:
            return ()
        if not (objects := self._chains.find(item, self._onward, self._spare.__getitem__)):
            self.open.difference_update(self._chains.closed)
            return None
        return tuple(
            (next(agent for agent, options in self._options[a].items() if b in options), b)
            for a, b in pairwise(objects)
        )

    def way_to(self, agent: int, wanted: Iterable[int]) -> Moves:
        """Her move to the first of these objects that she can have, and those that make room.

        It is empty if she can have none of them. Nobody is moved.
        """
        check_time()
        own = self.at.get(agent, NOTHING)
        group = 0 if own == NOTHING else self._chains.group[own]
        options = () if own == NOTHING else self._lift(agent)
        ways = ((item, self._room_in(item)) for item in wanted if self._chains.group[item] == group)
        way = next((((agent, item), *moves) for item, moves in ways if moves is not None), ())
        if own != NOTHING:
            self.put(agent, own, options)
        return way

    def place(self, agent: int, wanted: Order, stays: bool = False) -> bool:
        """Give her the first of these objects that she can have. She `stays`, or may be moved."""
        way = self.way_to(agent, wanted)
        for other, item in way:
            options = self._lift(other) if other in self.at else ()
            self.put(other, item, options if other != agent else () if stays else wanted)
        return bool(way)


def take_in_turn(classes: Mapping[int, Order], places: Sequence[int]) -> dict[int, int]:
    """By their numbers, agents take the first object of their class that leaves the rest possible.

    >>> take_in_turn({0: (0, 1), 1: (0,)}, [1, 1]) == {0: 1, 1: 0}
    True
    """
    matching = Matching(places)
    for agent, options in classes.items():
        ensure(matching.place(agent, options), "the agents' classes leave someone without a place")
    for agent in sorted(classes):
        if len(classes[agent]) > 1:
            matching.place(agent, classes[agent], stays=True)
    return matching.at
