"""Searches for a counterexample at the leaves of a diagram, one leaf at a time."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from crawlerlab.models.domains import PackedDomain
from crawlerlab.models.errors import ensure
from crawlerlab.models.graphs import find_cycle, members
from crawlerlab.models.problems.axes import fits
from crawlerlab.models.problems.instance import Allocation, Order
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.walk import BITS, Node, Packed, Walker, walk

Profile = tuple[Order, ...]
Witness = tuple[Profile, Profile, Order | None]
"""A counterexample: a profile, the profile that it is compared with, and the latter's axis."""


class SameSearcher(Walker):
    by_classes = False
    """Whether two allocations that are equally good for everyone count as the same."""

    def __init__(self, domain: PackedDomain, n: int, first: Packed, second: Packed) -> None:
        super().__init__(domain, n)
        self.first, self.second = self.link(first), self.link(second)

    def search(self, box: Sequence[int], job: Job) -> Witness | None:
        known, (node, code) = list(box), self.second

        def differs(x: int, y: int) -> bool:
            for agent, pair in enumerate(zip(self.allocation(x), self.allocation(y))):
                if unequal := known[agent] & ~self.orders.level(*pair):
                    known[agent] = unequal
                    return True
            return False

        def disagrees(x: int) -> bool:
            job.check_time()
            return walk(node, code, known, partial(differs, x) if self.by_classes else x.__ne__)

        if not walk(*self.first, known, disagrees):
            return None
        return self.profile(known), self.profile(known), None


class AxisSearcher(SameSearcher):
    """Compares a rule on two axes. The rule must know objects only by their positions."""

    def __init__(self, domain: PackedDomain, n: int, diagram: Packed) -> None:
        Walker.__init__(self, domain, n)
        self.first, self._diagram, self._axis = self.link(diagram), diagram, None
        # Renaming the agents may change which object of her class each one gets.
        self.by_classes = self.orders.has_ties

    def search(self, piece: Sequence[Any], job: Job) -> Witness | None:
        axis, box = piece
        if axis != self._axis:
            # Agent k owns object k, so the k-th seat on that axis is agent axis[k]'s.
            self.second, self._axis = self.link(self._diagram, axis), axis
        fitting = sum(fits([order], axis) << k for k, order in enumerate(self.orders.orders))
        known = [orders & fitting for orders in box]
        found = super().search(known, job) if all(known) else None
        return found and (found[0], found[1], axis)


class RationalSearcher(Walker):
    def __init__(self, domain: PackedDomain, n: int, diagram: Packed, owns: Allocation) -> None:
        super().__init__(domain, n)
        self.start, self.endowment = self.link(diagram), owns

    def wishes(self, x: Allocation, known: list[int]) -> list[tuple[int, int]]:
        """Agents, each with an object. The claim fails if each prefers it to what she gets."""
        beats = self.orders.beats
        return [(i, own) for i, own in enumerate(self.endowment) if known[i] & beats[own][x[i]]][:1]

    def search(self, box: Sequence[int], job: Job) -> Witness | None:
        known = list(box)

        def violates(code: int) -> bool:
            job.check_time()
            x = self.allocation(code)
            wishes = self.wishes(x, known)
            for agent, item in wishes:
                known[agent] &= self.orders.beats[item][x[agent]]
            return bool(wishes)

        if not walk(*self.start, known, violates):
            return None
        return self.profile(known), self.profile(known), None


class EfficientSearcher(RationalSearcher):
    """Looks for a cycle of possible envy. No agent is in it twice, so some profile has it all."""

    def __init__(self, domain: PackedDomain, n: int, diagram: Packed, owns: Allocation) -> None:
        super().__init__(domain, n, diagram, owns)
        self._may_envy = cache(self._envied)

    def _envied(self, orders: int, own: int) -> int:
        return sum(1 << o for o, beats in enumerate(self.orders.beats) if orders & beats[own])

    def wishes(self, x: Allocation, known: list[int]) -> list[tuple[int, int]]:
        envies = dict(zip(x, map(self._may_envy, known, x)))
        left = (1 << self.n) - 1
        while left != (fewer := sum(1 << o for o, envied in envies.items() if envied & left)):
            left = fewer
        cycle = (
            find_cycle({o: list(members(envied)) for o, envied in envies.items()}) if left else []
        )
        return [(x.index(own), item) for own, item in zip(cycle, cycle[1:] + cycle[:1])]


class TradeSearcher(RationalSearcher):
    """The same with ties: a cycle in which one agent may gain, and the others may not lose."""

    def search(self, box: Sequence[int], job: Job) -> Witness | None:
        known, beats = list(box), self.orders.beats

        def trades(x: Allocation, agent: int, first: int, others: int) -> bool:
            """Narrow `known` so that a chain leads from this agent to the first one's object."""
            before = known[agent]
            for holder in members(others):
                better, worse = beats[x[holder]][x[agent]], beats[x[agent]][x[holder]]
                known[agent] = before & (better if agent == first else ~worse)
                rest = others & ~(1 << holder)
                if known[agent] and (holder == first or trades(x, holder, first, rest)):
                    return True
            known[agent] = before
            return False

        def violates(code: int) -> bool:
            job.check_time()
            x = self.allocation(code)
            return any(trades(x, i, i, (1 << self.n) - 1) for i in range(self.n))

        if not walk(*self.start, known, violates):
            return None
        return self.profile(known), self.profile(known), None


class LieSearcher(Walker):
    """Follows all of one agent's reports at once. Each must get its best of what any can get."""

    def __init__(self, domain: PackedDomain, n: int, diagram: Packed, agent: int) -> None:
        super().__init__(domain, n)
        self.start, self.agent = self.link(diagram), agent

    def lie(self, menu: dict[int, int], known: list[int]) -> int:
        """Some reports that gain, if there are any, with `known` narrowed to where they do.

        The menu has the code of each outcome that she can reach, with the reports that do.
        """
        shift = BITS * self.agent
        best = self.orders.tops(frozenset([code >> shift for code in menu]))
        for item, orders in best:
            if tempted := menu[item << shift] & ~orders:
                better = next(o for o, some in best if tempted & some)
                known[self.agent] = tempted & dict(best)[better]
                return menu[better << shift]
        return 0

    def search(self, box: Sequence[int], job: Job) -> Witness | None:
        known, liar, lies = list(box), self.agent, 0

        def follow(runs: list[tuple[Node, int, int]], menu: dict[int, int]) -> bool:
            nonlocal lies
            while runs:
                node, code, reports = runs.pop()
                while node is not None and node[0] != liar:
                    agent, edges = node
                    before, covered = known[agent], 0
                    for orders, child, gain in edges:
                        if (left := before & orders) == before:
                            node, code = child, code + gain
                            break
                        if left:
                            known[agent] = left
                            covered |= left
                            if follow([*runs, (child, code + gain, reports)], menu):
                                return True
                    else:
                        ensure(covered == before, "a diagram lacks a branch for a possible answer")
                        known[agent] = before
                        return False
                menu = dict(menu)
                for orders, child, gain in node[1] if node else ((reports, None, 0),):
                    if (left := reports & orders) and child is None:
                        menu[code + gain] = menu.get(code + gain, 0) | left
                    elif left:
                        runs.append((child, code + gain, left))
            job.check_time()
            return bool(lies := self.lie(menu, known))

        if not follow([(*self.start, self.orders.everything)], {}):
            return None
        truth = self.profile(known)
        return truth, (*truth[:liar], self.orders.example(lies), *truth[liar + 1 :]), None
