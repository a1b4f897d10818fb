"""Random priority by a recurrence over (agents served, objects taken), in Python integers.

Agents who rank alike are counted rather than named. A state's weight is the number of ways to
line up the agents served so far that lead to it. See `vectorised` for the same on arrays.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import NOTHING
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.priority.groups import Kind


class Costs(NamedTuple):
    """The work of serving one kind of agent: in each state, and in each set of objects taken."""

    state: float
    taken: float

    def work(self, kinds: int, states: float, taken_sets: float) -> float:
        return kinds * (states * self.state + taken_sets * self.taken)


ON_INTEGERS, ON_ARRAYS = Costs(2.5e-7, 2e-6), Costs(1e-8, 1e-5)


class Layers:
    """What both forms of the recurrence share.

    A layer holds the states with one number of agents served. Those agents are kept as one integer,
    with a bit field that counts each kind.
    """

    def __init__(self, kinds: Sequence[Kind]) -> None:
        self.kinds = kinds
        self.agents = sum(kind.size for kind in kinds)
        *self.shifts, self.bits = accumulate((k.size.bit_length() for k in kinds), initial=0)
        self.everything = sum(1 << o for o in {o for kind in kinds for o in kind.ranking})
        self.chances: Chances = [{} for _ in kinds]
        self._line_ups = 1

    def choices(self, taken: int) -> list[tuple[int, int]]:
        """For each kind, the object that it takes next, and the objects taken after that."""
        result = []
        for ranking, _ in self.kinds:
            item = next((o for o in ranking if not taken >> o & 1), NOTHING)
            result.append((item, taken if item == NOTHING else taken | 1 << item))
        return result

    def add_chances(self, served: int, flows: dict[tuple[int, int], int]) -> None:
        """`flows[k, item]` counts the line-ups in which an agent of kind k takes the item next."""
        self._line_ups *= self.agents - served
        for (k, item), weight in flows.items():
            if item != NOTHING and weight:
                chance = Fraction(weight, self._line_ups * self.kinds[k].size)
                self.chances[k][item] = self.chances[k].get(item, 0) + chance


def by_counts(kinds: Sequence[Kind], job: Job) -> Chances:
    layers = Layers(kinds)
    layer: dict[int, dict[int, int]] = {0: {0: 1}}  # objects taken -> agents served -> weight
    for served in range(layers.agents):
        job.report("counting orders", served, layers.agents)
        following: dict[int, dict[int, int]] = defaultdict(dict)
        flows: dict[tuple[int, int], int] = defaultdict(int)
        entry = 130 + layers.bits // 8 + served * layers.agents.bit_length() // 8
        count = sum(map(len, layer.values()))
        job.spend(ON_INTEGERS.work(len(kinds), count, len(layer)))
        held = count * entry
        for taken, states in layer.items():
            for k, (item, after) in enumerate(layers.choices(taken)):
                size, shift = kinds[k].size, layers.shifts[k]
                field, one, flow = (1 << size.bit_length()) - 1, 1 << shift, 0
                # Once everything is gone, nothing more needs to be kept.
                target = following[after] if after != layers.everything else {}
                before = len(target)
                for state, weight in states.items():
                    if waiting := size - (state >> shift & field):
                        flow += (ways := weight * waiting)
                        target[state + one] = target.get(state + one, 0) + ways
                flows[k, item] += flow
                held += (len(target) - before) * entry * (after != layers.everything)
                job.hold(held + 300 * (len(layer) + len(following)))
        layers.add_chances(served, flows)
        layer = {taken: states for taken, states in following.items() if states}
        if not layer:
            break
    return layers.chances
