"""Phase 1 of the proof of Theorem 3: the envy graph of an efficient allocation."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

from crawlerlab.models.graphs import components, members
from crawlerlab.models.problems.instance import Order, Outcome, inverse


class Configuration(NamedTuple):
    kind: int
    """1: chains that meet at the agent. 2: chains that part at her. 3: shortcuts from her."""
    agent: int
    others: Order


def covers(below: Sequence[int]) -> list[int]:
    """The arrows of a transitive relation that are not shortcuts. Sets are bit masks."""
    result = []
    for lower in below:
        direct = unseen = lower
        while unseen:
            other = unseen.bit_length() - 1
            direct &= ~below[other]
            unseen &= ~below[other] & ~(1 << other)
        result.append(direct)
    return result


def reverse(arrows: Sequence[int]) -> list[int]:
    result = [0] * len(arrows)
    for node, targets in enumerate(arrows):
        for target in members(targets):
            result[target] |= 1 << node
    return result


class EnvyGraph:
    def __init__(self, outcome: Outcome) -> None:
        instance, x = self.outcome = outcome
        holder = inverse(x)
        self.envies = [
            tuple(holder[item] for item in ranking[: ranking.index(own)])
            for ranking, own in zip(instance.rankings, x)
        ]
        """For each agent, whom she envies in round 1, 2, ..."""

    @property
    def rounds(self) -> list[dict[int, int]]:
        return [
            {i: envied[r] for i, envied in enumerate(self.envies) if r < len(envied)}
            for r in range(max(map(len, self.envies)))
        ]

    @staticmethod
    def chains(arrows: dict[int, int]) -> Iterator[Order]:
        """The maximal envy chains of one round, each from the agent whom nobody envies."""
        envied = set(arrows.values())
        for chain in ([agent] for agent in arrows if agent not in envied):
            while chain[-1] in arrows:
                chain.append(arrows[chain[-1]])
            yield tuple(chain)

    @cached_property
    def below(self) -> list[int]:
        """For each agent, those whom a path of envy reaches from her."""
        below = [0] * len(self.envies)
        for agent in TopologicalSorter(dict(enumerate(self.envies))).static_order():
            for other in self.envies[agent]:
                below[agent] |= below[other] | 1 << other
        return below

    @cached_property
    def components(self) -> list[int]:
        neighbours = [down | up for down, up in zip(self.below, reverse(self.below))]
        return list(components((1 << len(neighbours)) - 1, neighbours))

    def configurations(self) -> Iterator[Configuration]:
        down = covers(self.below)
        for agent, (into, out) in enumerate(zip(reverse(down), down)):
            if into.bit_count() > 1:
                yield Configuration(1, agent, tuple(members(into)))
            if out.bit_count() > 1:
                yield Configuration(2, agent, tuple(members(out)))
            if shortcuts := tuple(j for j in self.envies[agent] if not out >> j & 1):
                yield Configuration(3, agent, shortcuts)
