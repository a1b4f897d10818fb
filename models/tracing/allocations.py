"""Allocations as unknowns, which an axiom asks about as it does about preferences.

Each question in an axiom's diagram is put to a *slot*. There are n slots of each kind, one for
each agent, and then the single slot SAME.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from crawlerlab.models.circuit import Circuit, Lit, Matrix
from crawlerlab.models.domains import Preference
from crawlerlab.models.logic.symbolic import same_allocation
from crawlerlab.models.problems.instance import NOTHING, Allocation
from crawlerlab.models.tracing.diagram import YES, Ask, Diagram, objects_in
from crawlerlab.models.tracing.explore import Probe
from crawlerlab.models.tracing.ranking_sets import Orders

RANKING, REPORT, GETS, THEN_GETS, SAME = range(5)
"""The kinds of slots: an agent's ranking in each of two problems, her object in each, and whether
the two allocations are the same, to which 1 says yes. Agent i has the slot kind * n + i."""


class Unknowns:
    """The allocations of two problems, as far as one run has asked about them."""

    def __init__(self, probe: Probe, second_endowment: Allocation) -> None:
        self._probe, self._n, self._second_endowment = (
            probe,
            len(second_endowment),
            second_endowment,
        )
        self._objects = range(self._n), sorted(set(second_endowment) - {NOTHING})
        self._known: tuple[dict[int, int], dict[int, int]] = {}, {}
        self._same: bool | None = False if NOTHING in second_endowment else None

    def gets(self, second: bool, agent: int) -> int:
        side = int(second and not self._same)
        if agent not in (known := self._known[side]):
            options = [item for item in self._objects[side] if item not in known.values()]
            if self._same is False and len(options) == 2:
                options = [item for item in options if self._may_differ_with(known, agent, item)]
            known[agent] = self._probe.pick((GETS + side) * self._n + agent, options)
        return known[agent]

    def _may_differ_with(self, known: dict[int, int], agent: int, item: int) -> bool:
        known[agent] = item
        return self._may_differ()

    def _may_differ(self) -> bool:
        return any(x != y for x, y in product(self._completions(0), self._completions(1)))

    def same(self) -> bool:
        if self._same is None:
            x, y = self._known
            both = x | y
            agree = x.items() <= both.items() and len(set(both.values())) == len(both)
            options = [0] * self._may_differ() + [1] * agree
            self._same = bool(self._probe.pick(SAME * self._n, options))
            x.update(y if self._same else {})
        return self._same

    def _completions(self, side: int) -> Iterator[Allocation]:
        """Two allocations that fit the answers. They differ, unless only one does."""
        known, owns = self._known[side], self._second_endowment if side else range(self._n)
        free = [item for item in self._objects[side] if item not in known.values()]
        for left in iter(free), reversed(free):
            yield tuple(
                NOTHING if own == NOTHING else known[i] if i in known else next(left)
                for i, own in enumerate(owns)
            )

    def settle(self) -> tuple[Allocation, Allocation]:
        """Fix both allocations at an example that fits the answers, without a further question."""
        x = y = next(self._completions(0))
        if not self._same:
            y = next(self._completions(1))
        if self._same is False and x == y:
            pairs = product(self._completions(0), self._completions(1))
            x, y = next(pair for pair in pairs if pair[0] != pair[1])
        self._known, self._same = (dict(enumerate(x)), dict(enumerate(y))), x == y
        return x, y


def accepts(
    c: Circuit,
    diagram: Diagram,
    profile: Sequence[Preference],
    x: Matrix,
    reports: Sequence[Preference] = (),
    y: Matrix = (),
) -> Lit:
    """True where an axiom's diagram says yes."""
    same = same_allocation(c, x, y)
    # A slot that is asked for an object is like an agent who prefers that object to all others.
    rows = (*x, *(y or x), (-same, same))
    slots = [*profile, *(reports or profile), *([[is_it] * len(r) for is_it in r] for r in rows)]
    return diagram.reached(c, slots)[YES]


Edges = tuple[tuple[int, int], ...]
"""For each answer, the values of the slot that give it, as bits, and the node that follows."""


class AxiomTest:
    """An axiom's diagram, made ready to be evaluated. A ranking's value is its number."""

    def __init__(self, diagram: Diagram, orders: Orders) -> None:
        n, self.root = len(orders.beats), diagram.root
        self.nodes: list[tuple[int, Edges]] = [(0, ())] * (YES + 1)
        for node in diagram.nodes[YES + 1 :]:
            assert isinstance(node, Ask)
            if node.agent < GETS * n:
                giving = dict(orders.favourites(node.among))
            else:
                giving = {answer: 1 << objects_in(answer)[0] for answer, _ in node.branches}
            self.nodes.append((node.agent, tuple((giving[a], k) for a, k in node.branches)))
        self.slots = sorted({slot for slot, _ in self.nodes[YES + 1 :]})
        """The slots that matter to the answer."""

    def accepted(self, values: dict[int, int], cases: Callable[[int, int], int]) -> int:
        """The cases in which the answer is yes, as bits, if some slots have these values.

        For any other slot and a set of its values, `cases` gives those in which it has one of them.
        """
        found, nodes = {0: 0, YES: -1}, self.nodes

        def below(number: int) -> int:
            if number not in found:
                (slot, edges), total = nodes[number], 0
                if slot in values:
                    bit = 1 << values[slot]
                    for some, child in edges:
                        if some & bit:
                            total = below(child)
                            break
                else:
                    for some, child in edges:
                        if rest := below(child):
                            total |= cases(slot, some) & rest
                found[number] = total
            return found[number]

        return below(self.root)
