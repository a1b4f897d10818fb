"""Choosing one allocation of a network by the common order, so that no solver has a say in it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from crawlerlab.models.graphs import Chains
from crawlerlab.models.time_limit import check_time
from crawlerlab.solver.optimal.flows import Array, Network


class _Seating:
    """Agents at objects. An agent moves if others can move round to make room for her."""

    def __init__(self, network: Network, used: Array) -> None:
        self.at: list[int] = network.item[used].tolist()
        self.options: list[dict[int, int]] = [{} for _ in self.at]
        """For each agent, the rank of each object that she may still get."""
        arcs = (part.tolist() for part in (network.agent, network.item, network.rank))
        for agent, item, rank in zip(*arcs):
            self.options[agent][item] = rank or len(network.most)
        self._load, self._least, self._most = (
            part.tolist() for part in (network.load(used), network.least, network.most)
        )
        # A chain of moves may end at an object with room, and go on from any that can spare one.
        self._hub = len(self._load)
        self._chains = Chains(self._hub + 1)
        self._movers: list[dict[int, set[int]]] = [defaultdict(set) for _ in self._chains.group]
        for agent in range(len(self.at)):
            self._link(agent)
        for item in range(self._hub):
            self._link_hub(item)

    def _link(self, agent: int) -> None:
        for item in self.options[agent]:
            self._movers[self.at[agent]][item].add(agent)

    def _unlink(self, agent: int) -> None:
        movers = self._movers[self.at[agent]]
        for item in self.options[agent]:
            movers[item].remove(agent)
            if not movers[item]:
                del movers[item]

    def _link_hub(self, item: int) -> None:
        room, spare = self._load[item] < self._most[item], self._load[item] > self._least[item]
        for start, end, is_open in ((item, self._hub, room), (self._hub, item, spare)):
            if is_open:
                self._movers[start][end] = set()
            else:
                self._movers[start].pop(end, None)

    def take_first(self, agent: int) -> None:
        """Move her to the first of her options that leaves an allocation of the network."""
        own, chains = self.at[agent], self._chains
        near = (o for o in self.options[agent] if chains.group[o] == chains.group[own])
        way = next(
            filter(None, (chains.find(o, self._movers.__getitem__, own.__eq__) for o in near))
        )
        steps = (step for step in pairwise(way) if self._hub not in step)
        moves = [(next(iter(self._movers[start][end])), end) for start, end in steps]
        for mover, item in [*moves, (agent, way[0])] if way[1:] else ():
            self._unlink(mover)
            self._load[self.at[mover]] -= 1
            self._load[item] += 1
            self.at[mover] = item
            self._link(mover)
        for item in set(way) - {self._hub}:
            self._link_hub(item)

    def confine(self, agent: int, objects: Iterable[int]) -> None:
        self._unlink(agent)
        self.options[agent] = {item: self.options[agent][item] for item in objects}
        self._link(agent)


def chosen_in_turn(network: Network, used: Array, order: Sequence[int]) -> list[int]:
    """In the order, each gets her best class. Then each takes its first listed object."""
    seating = _Seating(network, used)
    for agents, keeps_class in ((order, True), (range(len(order)), False)):
        for agent in agents:
            if len(options := seating.options[agent]) > 1:
                check_time()
                seating.take_first(agent)
                own = seating.at[agent]
                tied = (item for item, rank in options.items() if rank == options[own])
                seating.confine(agent, tied if keeps_class else [own])
    return seating.at
