"""Rules that choose the best allocation by its totals, from their definition.

Each places as many agents as possible with no tenant worse off, and then meets its own aim. The
common order decides what is still open, as under priority with ties.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Literal

from crawlerlab.models.problems.instance import Allocation, Instance, Order
from crawlerlab.models.rules.base import AnyRule, Detail, Moves, Plan, Planned
from crawlerlab.models.rules.explored import TracedRule
from crawlerlab.models.rules.ttc import own_objects_added
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.oracle import Oracle

Aim = Literal["total", "greedy", "generous"]

AIMS: dict[Aim, str] = {
    "total": "the least total rank",
    "greedy": "the most first choices, then second choices, and so on",
    "generous": "the fewest of the lowest choices, then of the next lowest, and so on",
}


def _ranks(oracle: Oracle, agent: int) -> dict[int, int]:
    """Her rank of each object, in the order in which she lists them."""
    ranks: dict[int, int] = {}
    for rank, _ in enumerate(line := oracle.instance.line, 1):
        if left := frozenset(line).difference(ranks):
            ranks |= dict.fromkeys(oracle.favourites(agent, left), rank)
    return ranks


@dataclass(frozen=True)
class Optimal(Planned, TracedRule[Plan]):
    """This form tries every allocation of a square market. Searches follow it."""

    aim: Aim = "total"
    order: Order | None = None

    takes_ties = True
    stepwise = False

    def __post_init__(self) -> None:
        vars(self).update(
            name="optimal" + f":{self.aim}" * (self.aim != "total"),
            explanation=(
                "The rule places as many people as possible. An option with a minimum size takes "
                "at least that many, or nobody. Among the ways to do that, the rule takes one with "
                f"{AIMS[self.aim]}. The common order decides what is still open. Someone "
                "may gain by giving a false ranking or a shorter list."
            ),
        )

    @property
    def title(self) -> str:
        return f"the optimal rule (the most placed, then {AIMS[self.aim].partition(',')[0]})"

    def in_order(self, order: Order) -> AnyRule:
        return replace(self, order=order)

    def prepare(self, instance: Instance) -> Instance:
        return instance.with_own_objects()

    def remarks(self, given: Instance, prepared: Instance) -> Iterator[str]:
        yield from own_objects_added(given, prepared)
        yield f"Under {self.name}, a lie can pay: someone may gain by a false or a shorter list."

    def _score(self, ranks: Sequence[int]) -> list[int]:
        """Less is better."""
        if self.aim == "total":
            return [sum(ranks)]
        return sorted(ranks, reverse=self.aim == "generous")

    def allocate(self, oracle: Oracle, order: Sequence[int]) -> Allocation:
        instance = oracle.instance
        tables = [_ranks(oracle, agent) for agent in range(len(order))]
        worst = [table[own] for table, own in zip(tables, instance.owns)]

        def key(x: Allocation) -> tuple[object, ...]:
            check_time()
            ranks = list(map(dict.__getitem__, tables, x))
            listed = [list(table).index(item) for table, item in zip(tables, x)]
            loses = any(map(int.__gt__, ranks, worst))
            return loses, self._score(ranks), [ranks[agent] for agent in order], listed

        return min(permutations(instance.line), key=key)

    def details(self, instance: Instance, steps: Sequence[Moves]) -> Iterator[Detail]:
        yield Detail("The whole allocation is chosen at once.")

    def plan(self, oracle: Oracle) -> Iterator[Moves]:
        order = self.order or range(len(oracle.instance.agents))
        yield tuple(enumerate(self.allocate(oracle, order)))
