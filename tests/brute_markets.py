"""Markets with places, and their rules and properties straight from the definitions.

Agents and objects are numbers from 0, and None is nothing. This shares no code with the package.
"""

from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

from hypothesis import strategies as st

from crawlerlab import Problem


class Case(NamedTuple):
    lists: tuple
    places: tuple
    owns: tuple
    priorities: tuple

    def problem(self):
        return Problem(
            dict(enumerate(self.lists)),
            dict(enumerate(self.owns)),
            objects=range(len(self.places)),
            capacities=dict(enumerate(self.places)),
            priorities=dict(enumerate(self.priorities)),
        )

    def accepted(self):
        """Each tenant accepts her own object."""
        pairs = zip(self.lists, self.owns)
        return self._replace(lists=tuple(r if o in (None, *r) else (*r, o) for r, o in pairs))

    def worth(self, agent, item):
        options = (*self.lists[agent], None)
        return -options.index(item) if item in options else -99


def lists_of(size):
    return [ranking for k in range(size + 1) for ranking in permutations(range(size), k)]


def fits(x, places):
    return all(x.count(item) <= count for item, count in enumerate(places))


def allocations(n, places):
    return [x for x in product((None, *range(len(places))), repeat=n) if fits(x, places)]


@st.composite
def cases(draw, most=5, tenants=True):
    n, m = draw(st.integers(1, most)), draw(st.integers(2, 4))
    # With a shared object, the market is never the paper's, where ttc needs an endowment.
    places = (draw(st.integers(2, 3)), *(draw(st.sampled_from((1, 1, 2, 0))) for _ in range(m - 1)))

    def some(size):
        return tuple(draw(st.permutations(range(size)))[draw(st.integers(0, size)) :])

    seats = [item for item, count in enumerate(places) for _ in range(count * tenants)]
    owns = tuple(draw(st.permutations([*seats, *[None] * n]))[:n])
    priorities = tuple(some(n) if tenants and draw(st.booleans()) else () for _ in range(m))
    return Case(tuple(some(m) for _ in range(n)), places, owns, priorities)


def named(allocation):
    return tuple(None if item is None else int(item) for item in allocation.values())


def in_turn(case, order):
    x = [None] * len(order)
    for agent in order:
        x[agent] = next((o for o in case.lists[agent] if x.count(o) < case.places[o]), None)
    return tuple(x)


def trading(case, order):
    """Round by round: everybody points, and then all cycles trade at once."""
    lists, x = case.accepted().lists, {}

    def claim(item, agent):
        queue = (*case.priorities[item], *order)
        return case.owns[agent] != item, queue.index(agent)

    while present := [agent for agent in order if agent not in x]:
        used = Counter(x.values())
        wants = {i: next((o for o in lists[i] if used[o] < case.places[o]), None) for i in present}
        to = {
            i: i if o is None else min(present, key=lambda j: claim(o, j)) for i, o in wants.items()
        }
        on_cycles = set(present)
        for _ in present:
            on_cycles = {to[agent] for agent in on_cycles}
        x |= {agent: wants[agent] for agent in on_cycles}
    return tuple(x[agent] for agent in range(len(order)))


def dominated(case, x, feasible=None):
    now = [case.worth(i, item) for i, item in enumerate(x)]
    for y in feasible or allocations(len(x), case.places):
        if y != x and all(case.worth(i, item) >= now[i] for i, item in enumerate(y)):
            return True
    return False


def losers(case, x):
    case = case.accepted()
    tenants = (i for i, own in enumerate(case.owns) if own is not None)
    return [i for i in tenants if case.worth(i, x[i]) < case.worth(i, case.owns[i])]


def in_every_order(rule, case):
    orders = list(permutations(range(len(case.lists))))
    counts = Counter(rule(case, order) for order in orders)
    return {x: Fraction(count, len(orders)) for x, count in counts.items()}


def matrix_of(whole, case):
    objects = range(len(case.places))
    agents = range(len(case.lists))
    return [[sum(p for x, p in whole.items() if x[i] == o) for o in objects] for i in agents]
