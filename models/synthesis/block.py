"""The problems of some agents and as many objects, numbered."""

from collections.abc import Sequence
from itertools import permutations

from crawlerlab.models.domains import Domain, restricted
from crawlerlab.models.problems.instance import (
    Allocation,
    Instance,
    Names,
    Order,
    standard,
    standard_names,
)

Options = tuple[Allocation, ...]


class Block:
    """A problem's number has the endowment as its first digit, and then each agent's ranking.

    A smaller market numbers its own agents and objects from 0, and keeps their names.
    """

    def __init__(
        self, agents: Order, objects: Order, of: int, domain: Domain, at: Allocation | None = None
    ) -> None:
        """These are some `of` so many agents and objects. `at` is the only endowment, if given."""
        self.agents, self.objects, self.n = agents, objects, len(agents)
        everyone, everything = standard_names(of)
        self.names: Names = (
            tuple(everyone[i] for i in agents),
            tuple(everything[o] for o in objects),
        )
        self.domain = restricted(domain, of, objects)
        self.orders = self.domain.orders(self.n)
        self.allocations: Options = tuple(permutations(range(self.n)))
        self.endowments = (at,) if at else self.allocations
        self.profiles: int = len(self.orders) ** self.n
        self.size = self.profiles * len(self.endowments)
        self.digit = {order: k for k, order in enumerate(self.orders)}
        self._first = {endowment: k for k, endowment in enumerate(self.endowments)}

    def problem(self, number: int) -> Instance:
        rankings = []
        for _ in range(self.n):
            number, digit = divmod(number, len(self.orders))
            rankings.append(self.orders[digit])
        return standard(reversed(rankings), self.endowments[number]).named(self.names)

    def start(self, endowment: Allocation) -> int:
        """The number of the first problem with this endowment."""
        return self._first[endowment] * self.profiles

    def number(self, rankings: Sequence[Order], endowment: Allocation) -> int:
        number = 0
        for ranking in rankings:
            number = number * len(self.orders) + self.digit[ranking]
        return self.start(endowment) + number
