"""Probabilistic rules, from their definitions."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from math import factorial
from typing import Any

from crawlerlab.models.circuit import Circuit, Matrix, matrix_of
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order
from crawlerlab.models.problems.preconditions import require_square, require_strict
from crawlerlab.models.rules import CRAWLER, PRIORITY, TTC, TTC_WITH_TIES
from crawlerlab.models.rules.base import AnyRule, Run, allocation_of
from crawlerlab.models.rules.clearing import cycles
from crawlerlab.models.rules.priority import Priority, PriorityWithTies
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.oracle import KnownOracle

Chances = list[dict[int, Any]]
"""For each agent, her chance of each object; zeros are left out. Fractions, or sympy values."""


def marginals(lottery: Mapping[Allocation, Any], agents: int) -> Chances:
    chances: Chances = [{} for _ in range(agents)]
    for x, weight in lottery.items():
        for row, item in zip(chances, x):
            if item != NOTHING:
                row[item] = row.get(item, 0) + weight
    return chances


def divided(chances: Iterable[Mapping[int, int]], total: int) -> Chances:
    return [{o: Fraction(count, total) for o, count in row.items() if count} for row in chances]


class LotteryRule(ABC):
    name: str
    rules: tuple[AnyRule, ...] = ()
    """The deterministic rule whose domain and symmetry it inherits, if there is one."""
    method = "the lottery's own function"
    """How `chances` finds the matrix, if no permutation is drawn."""
    explanation = ""
    """How the lottery works and what it guarantees, for the people whom it places."""
    cost = 1
    """About how many runs of priority one draw is worth in time."""
    anonymous = True
    reads_endowment = False
    reads_priorities = False

    @property
    def title(self) -> str:
        """How a report refers to the lottery, for readers who do not know the command line."""
        return f"{self.rules[0].title} from a random endowment" if self.rules else self.name

    def remarks(self, given: Instance, prepared: Instance) -> Iterator[str]:
        for rule in self.rules:
            yield from rule.remarks(given, prepared)

    def prepare(self, instance: Instance) -> Instance:
        return instance

    @abstractmethod
    def chances(self, instance: Instance) -> Chances:
        """The matrix by the definition, however slow that is."""


class Drawn(LotteryRule):
    """A permutation is drawn uniformly, and a deterministic rule is run with it."""

    drawn: str

    @abstractmethod
    def outcome(self, instance: Instance, draw: Order) -> Allocation: ...

    @abstractmethod
    def model(self, c: Circuit, problem: Symbolic, draw: Order) -> Matrix: ...

    @abstractmethod
    def run(self, instance: Instance, draw: Order) -> tuple[AnyRule, Instance]:
        """The rule and the problem that a draw stands for."""

    def counts(
        self, instance: Instance, draws: Iterable[Order] | None = None
    ) -> Counter[Allocation]:
        """How many of the draws, by default all n!, give each allocation."""
        every = permutations(range(len(instance.agents))) if draws is None else draws
        return Counter(self.outcome(instance, draw) for draw in every)

    def models(self, c: Circuit, problem: Symbolic) -> list[Matrix]:
        return [self.model(c, problem, draw) for draw in permutations(range(problem.n))]

    def chances(self, instance: Instance) -> Chances:
        n = len(instance.agents)
        return divided(marginals(self.counts(instance), n), factorial(n))


class RandomPriority(Drawn):
    name = "random-priority"
    title = "random priority"
    drawn = "order"
    explanation = f"An order is drawn, and every order is equally likely. {PRIORITY.explanation}"

    def outcome(self, instance: Instance, draw: Order) -> Allocation:
        if instance.has_ties:
            return PriorityWithTies(draw).run(KnownOracle(instance))
        left, x = list(instance.places), [NOTHING] * len(draw)
        for agent in draw:
            for item in instance.rankings[agent]:
                if left[item]:
                    left[item] -= 1
                    x[agent] = item
                    break
        return tuple(x)

    def model(self, c: Circuit, problem: Symbolic, draw: Order) -> Matrix:
        return Priority(draw).model(c, problem)

    def run(self, instance: Instance, draw: Order) -> tuple[AnyRule, Instance]:
        return Priority(draw), instance


class InRandomOrder(Drawn):
    """A rule from the real endowment, with the common order drawn."""

    drawn = "order"
    reads_endowment = True

    def __init__(self, rule: AnyRule) -> None:
        self._rule, self.name, self.reads_priorities = rule, rule.name, rule.reads_priorities
        self.cost = 1 if rule.stepwise else 50
        self.explanation = (
            f"A common order is drawn, and every order is equally likely. {rule.explanation}"
        )

    @property
    def title(self) -> str:
        return f"{self._rule.title} in a random order"

    def prepare(self, instance: Instance) -> Instance:
        return self._rule.prepare(instance)

    def remarks(self, given: Instance, prepared: Instance) -> Iterator[str]:
        in_order = self._rule.in_order(tuple(range(len(given.agents))))
        yield from in_order.remarks(given, prepared)
        if given.one_each and given.endowment and self._rule.stepwise and not given.has_ties:
            yield (
                "Everyone owns one object and none is vacant, so every order gives the same "
                "allocation. --rule random-ttc draws the endowment instead."
            )

    def outcome(self, instance: Instance, draw: Order) -> Allocation:
        return self._rule.in_order(draw).run(KnownOracle(instance))

    def model(self, c: Circuit, problem: Symbolic, draw: Order) -> Matrix:
        return self._rule.in_order(draw).model(c, problem)

    def run(self, instance: Instance, draw: Order) -> tuple[AnyRule, Instance]:
        return self._rule.in_order(draw), instance


class TtcInRandomOrder(InRandomOrder):
    def outcome(self, instance: Instance, draw: Order) -> Allocation:
        return allocation_of(cycles(instance, draw), len(draw))


class FromRandomEndowments(Drawn):
    drawn = "endowment"

    def __init__(self, rule: AnyRule, theorem: str | None = None) -> None:
        self.name, self.rules = f"random-{rule.name}", (rule,)
        self.explanation = (
            f"Everyone is first given a starting place at random, and then {rule.name} is run. "
            "What people really have now plays no part."
        )
        self.theorem = theorem
        """The result by which this equals random priority. No check relies on it."""

    def prepare(self, instance: Instance) -> Instance:
        require_square(instance, self.name)
        # A refusal gives advice, which must be about the real endowment.
        if (domain := self.rules[0].domain) is not None:
            instance = domain.prepare(instance, self.rules[0].name)
        return self.rules[0].prepare(instance.endowed(tuple(range(len(instance.agents)))))

    def outcome(self, instance: Instance, draw: Order) -> Allocation:
        rule = self.rules[0].algorithm(Run.on(instance)) if instance.has_ties else self.rules[0]
        return rule.run(KnownOracle(instance.endowed(draw)))

    def model(self, c: Circuit, problem: Symbolic, draw: Order) -> Matrix:
        return self.rules[0].model(c, replace(problem, endowment=matrix_of(draw)))

    def run(self, instance: Instance, draw: Order) -> tuple[AnyRule, Instance]:
        return self.rules[0], instance.endowed(draw)


class ProbabilisticSerial(LotteryRule):
    """Bogomolnaia and Moulin (2001): all eat their favourite remaining object at the same speed."""

    name = "probabilistic-serial"
    method = "simultaneous eating"
    explanation = (
        "Everyone collects chances at the same speed, always of their highest choice that has "
        "some left. Nobody would then rather have another person's chances, and no trade of "
        "chances could help someone without hurting another. A false ranking can sometimes pay. "
        "What people have now plays no part."
    )

    def prepare(self, instance: Instance) -> Instance:
        require_strict(instance, self.name)
        return instance

    def chances(self, instance: Instance) -> Chances:
        chances: Chances = [{} for _ in instance.agents]
        unread = [iter(ranking) for ranking in instance.rankings]
        eaters: dict[int, dict[int, Fraction]] = {}  # for each object: who has eaten since when
        runs_out: dict[int, Fraction] = {}
        places = instance.places
        gone = {item for item, count in enumerate(places) if not count}
        now, hungry = Fraction(0), list(range(len(chances)))
        while now < 1:
            check_time()
            for agent in hungry:
                item = next((o for o in unread[agent] if o not in gone), NOTHING)
                if item != NOTHING:
                    others = eaters.setdefault(item, {})
                    left = (
                        (runs_out[item] - now) * len(others) if others else Fraction(places[item])
                    )
                    others[agent] = now
                    runs_out[item] = now + left / len(others)
            now, hungry = min([Fraction(1), *runs_out.values()]), []
            for item in [o for o, end in runs_out.items() if end == now or now == 1]:
                gone.add(item)
                del runs_out[item]
                for agent, since in eaters.pop(item).items():
                    chances[agent][item] = now - since
                    hungry.append(agent)
        return chances


class Uniform(LotteryRule):
    name = "uniform"

    def chances(self, instance: Instance) -> Chances:
        share = Fraction(1, len(instance.agents))
        return [dict.fromkeys(ranking, share) for ranking in instance.rankings]


class FixedPriority(LotteryRule):
    name = "priority"
    anonymous = False

    def chances(self, instance: Instance) -> Chances:
        x = RANDOM_PRIORITY.outcome(instance, tuple(range(len(instance.agents))))
        return [{item: Fraction(1)} for item in x]


RANDOM_PRIORITY = RandomPriority()

LOTTERIES: dict[str, LotteryRule] = {
    rule.name: rule
    for rule in (
        RANDOM_PRIORITY,
        FromRandomEndowments(CRAWLER, "Theorem 3"),
        FromRandomEndowments(TTC, "the theorem of Knuth and of Abdulkadiroğlu and Sönmez"),
        ProbabilisticSerial(),
    )
}
"""The lotteries that are defined by preferences alone."""

SIMPLE: dict[str, LotteryRule] = {rule.name: rule for rule in (Uniform(), FixedPriority())}
"""Lotteries for square markets that the search over all random rules tries, and `check` takes."""

ON_A_PROBLEM: dict[str, LotteryRule] = LOTTERIES | {
    rule.name: rule for rule in (TtcInRandomOrder(TTC), InRandomOrder(TTC_WITH_TIES))
}
