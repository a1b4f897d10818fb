"""Sets of profiles as ordered decision diagrams, which are counted without listing a member.

A node sorts one agent's rankings into groups, each of which leads on to a node about later agents.
As in a circuit, -a is the complement of a, TRUE is everything and FALSE is nothing.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import combinations, permutations
from math import inf

from crawlerlab.models import limits
from crawlerlab.models.circuit import FALSE, TRUE, Circuit, Lit
from crawlerlab.models.domains import Preference
from crawlerlab.models.errors import InputError, TooLarge
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.ranking_sets import Orders

Set = int
Edges = tuple[tuple[Set, int], ...]
"""Pairs of a following node and the rankings that lead to it."""


class ProfileSets:
    """Levels 0 to n-1 are the agents' true rankings, and any further ones are reports."""

    def __init__(self, orders: Orders) -> None:
        self._orders, self._n = orders, len(orders.beats)
        self._nodes: list[tuple[float, Edges]] = [(inf, ()), (inf, ())]
        self._numbers: dict[tuple[float, Edges], Set] = {}
        self._met: dict[tuple[Set, Set], Set] = {}

    def _node(self, level: float, groups: Mapping[Set, int]) -> Set:
        if len(groups) == 1:
            return next(iter(groups))
        # Of a set and its complement, one is stored: that in which the first ranking leads to a +.
        sign = 1 if next(child for child, some in groups.items() if some & 1) > 0 else -1
        node = level, tuple(sorted([(sign * child, some) for child, some in groups.items()]))
        number = self._numbers.setdefault(node, len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append(node)
            if number % 4096 == 0:
                check_time()
                if number > limits.NODES:
                    raise TooLarge(f"the count needs over {limits.NODES:,} nodes; try a smaller n")
        return sign * number

    def _edges(self, a: Set, level: float) -> Sequence[tuple[Set, int]]:
        own, edges = self._nodes[abs(a)]
        if own != level:
            return ((a, self._orders.everything),)
        return edges if a > 0 else [(-child, some) for child, some in edges]

    def both(self, a: Set, b: Set) -> Set:
        if a == FALSE or b == FALSE or a == -b:
            return FALSE
        if a == b or TRUE in (a, b):
            return b if a == TRUE else a
        key = (a, b) if a < b else (b, a)
        if key not in self._met:
            level = min(self._nodes[abs(a)][0], self._nodes[abs(b)][0])
            groups: dict[Set, int] = {}
            others = self._edges(b, level)
            for left, some in self._edges(a, level):
                for right, other in others:
                    if common := some & other:
                        child = self.both(left, right)
                        groups[child] = groups.get(child, 0) | common
            if len(self._met) > limits.NODES:
                self._met.clear()
            self._met[key] = self._node(level, groups)
        return self._met[key]

    def union(self, sets: Iterable[Set]) -> Set:
        return -reduce(self.both, (-a for a in sets), TRUE)

    def of_circuit(self, c: Circuit, rankings: Iterable[Preference]) -> Callable[[Lit], Set]:
        """Where each literal is true. Each of these unknown rankings gets a level, in order."""
        sets, everything = {TRUE: TRUE}, self._orders.everything
        for level, prefers in enumerate(rankings):
            for a, b in (permutations if self._orders.has_ties else combinations)(
                range(self._n), 2
            ):
                groups = {TRUE: (some := self._orders.beats[b][a]), FALSE: everything - some}
                sets[prefers[b][a]] = self._node(level, {k: v for k, v in groups.items() if v})

        def known(literal: Lit) -> Set:
            return sets[literal] if literal > 0 else -sets[-literal]

        def where(goal: Lit) -> Set:
            for gate, operands in c.gates(goal):
                if gate not in sets:
                    if not operands:
                        raise InputError(
                            "--count does not apply to this claim, which also leaves open whether "
                            + c.meaning(gate)
                        )
                    check_time()
                    sets[gate] = reduce(self.both, map(known, operands))
            return known(goal)

        return where

    def for_some_report(self, a: Set) -> Set:
        """The true profiles that are in the set together with some reports."""
        done = {FALSE: FALSE}

        def project(a: Set) -> Set:
            if a not in done:
                level = self._nodes[abs(a)][0]
                groups: dict[Set, int] = {}
                for child, some in self._edges(a, level) if level < self._n else ():
                    groups[project(child)] = groups.get(project(child), 0) | some
                done[a] = self._node(level, groups) if groups else TRUE
            return done[a]

        return project(a)

    def size(self, a: Set) -> int:
        """How many profiles are in a set that speaks of no reports."""
        each = len(self._orders.orders)
        sizes: dict[Set, int] = {TRUE: each**self._n, FALSE: 0}

        def weigh(a: Set) -> int:
            # What follows does not depend on this agent, so its size is a multiple of `each`.
            if a not in sizes:
                edges = self._edges(a, self._nodes[abs(a)][0])
                sizes[a] = sum(weigh(child) // each * some.bit_count() for child, some in edges)
            return sizes[a]

        return weigh(a)
