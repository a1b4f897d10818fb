"""Efficiency of a matrix of chances.

Their rows grow exponentially with the market, so a given matrix is tested by looking for a trade.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations, product

from crawlerlab.models.circuit import Circuit, Lit, Matrix
from crawlerlab.models.logic.linear import compare
from crawlerlab.models.logic.symbolic import Symbolic, closure, gaining_cycle
from crawlerlab.models.lotteries.axioms.base import Cases, OfOneMatrix, Profile
from crawlerlab.models.lotteries.axioms.mixtures import largest_share
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY, Chances, divided, marginals
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Outcome, standard
from crawlerlab.models.problems.trades import improving_trade
from crawlerlab.models.problems.violation import Violation


@lru_cache(maxsize=1024)
def efficient_allocations(profile: Profile) -> list[Allocation]:
    instance = standard(profile)
    return [
        x for x in permutations(range(len(profile))) if not improving_trade(Outcome(instance, x))
    ]


def improving_exchange(instance: Instance, chances: Chances) -> list[tuple[int, int, int]]:
    """(agent, gives up, receives) triples that help one and hurt nobody. Empty if sd-efficient.

    Each chance that an agent has is made an agent of its own, who holds that object.
    """
    shares = [
        (agent, item)
        for agent, row in enumerate(chances)
        for item in (*row, *[NOTHING] * (sum(row.values()) < 1))
    ]
    held, supply = [0] * len(instance.objects), list(map(Fraction, instance.places))
    for row in chances:
        for item, chance in row.items():
            held[item], supply[item] = held[item] + 1, supply[item] - chance
    market = Instance(
        tuple(instance.agents[agent] for agent, _ in shares),
        instance.objects,
        tuple(instance.rankings[agent] for agent, _ in shares),
        capacities=tuple(count + (left > 0) for count, left in zip(held, supply)),
    )
    trade = improving_trade(Outcome(market, tuple(item for _, item in shares)))
    return [(*shares[share], item) for share, item in trade]


class SdEfficient(OfOneMatrix):
    """No trade of chances helps all who take part: no cycle of objects may each go to someone who
    prefers the next.

    >>> from crawlerlab import check
    >>> [check("sd-efficient", r, n=2).verdict for r in ("probabilistic-serial", "uniform")]
    ['holds', 'fails']
    """

    name = "sd-efficient"
    phrase = "is sd-efficient"
    negation = "is not sd-efficient"
    summary = "Under the lottery, no trade of chances helps all who take part in it."
    implies = ("efficiency",)
    only_implies = True

    def conditions(self, profile: Profile) -> Iterator[Cases]:
        n = len(profile)
        # This much is linear: a chance above 0 is part of some efficient allocation.
        possible = {pair for x in efficient_allocations(profile) for pair in enumerate(x)}
        cells = product(range(n), repeat=2)
        yield (tuple(compare([(profile, *cell)], "=") for cell in cells if cell not in possible),)
        wanting = {
            (a, b): [
                (profile, i, a)
                for i, ranking in enumerate(profile)
                if ranking.index(b) < ranking.index(a) and (i, a) in possible
            ]
            for a, b in permutations(range(n), 2)
        }
        for length in range(2, n + 1):
            for cycle in permutations(range(n), length):
                steps = [wanting[step] for step in zip(cycle, (*cycle[1:], cycle[0]))]
                if cycle[0] == min(cycle) and all(steps):
                    yield tuple((compare([], ">=", cells),) for cells in steps)

    def test(self, instance: Instance, chances: Chances) -> Violation | None:
        trade = improving_exchange(instance, chances)
        if not trade:
            return None
        text = "; ".join(
            f"{instance.who(i)} gives up some chance of {instance.name(a)} for {instance.name(b)}"
            for i, a, b in trade
        )
        marks = tuple((i, item) for i, a, b in trade for item in (a, b) if item != NOTHING)
        helps = "one and hurts nobody" if instance.has_ties else "all who take part"
        how = f"this trade helps {helps}" if trade[1:] else "an unused chance would help"
        return Violation(f"{how}: {text}", marks)

    def model(self, c: Circuit, problem: Symbolic, draws: Sequence[Matrix]) -> Iterator[Lit]:
        everyone = range(problem.n)
        holders = [[c.any(x[i][a] for x in draws) for i in everyone] for a in everyone]
        wants = [
            [c.pick(holders[a], (p[b][a] for p in problem.profile)) for b in everyone]
            for a in everyone
        ]
        if problem.domain.has_ties:
            accepts = [
                [c.pick(holders[a], (-p[a][b] for p in problem.profile)) for b in everyone]
                for a in everyone
            ]
            yield gaining_cycle(c, wants, accepts)
        else:
            reaches = closure(c, wants)
            yield c.any(reaches[a][a] for a in everyone)


class ExPostEfficient(OfOneMatrix):
    """The matrix is that of a lottery over efficient allocations.

    >>> from crawlerlab import check
    >>> [check("ex-post-efficient", r, n=2).verdict for r in ("random-crawler", "uniform")]
    ['holds', 'fails']
    """

    name = "ex-post-efficient"
    summary = "The lottery draws only allocations that are Pareto efficient."
    phrase, negation = "is ex-post efficient", "is not ex-post efficient"
    implies = ("efficiency",)
    only_implies = of_random_priority = True

    def conditions(self, profile: Profile) -> Iterator[Cases]:
        """The variable (profile, allocation) is that allocation's weight in the lottery."""
        efficient = efficient_allocations(profile)
        rows = [compare([(profile, x)], ">=") for x in efficient]
        for agent, item in product(range(len(profile)), repeat=2):
            weights = [(profile, x) for x in efficient if x[agent] == item]
            rows.append(compare([(profile, agent, item)], "=", weights))
        yield (tuple(rows),)

    def test(self, instance: Instance, chances: Chances) -> Violation | None:
        """The violation marks an inefficient allocation that the matrix allows."""

        def wasteful(x: Allocation) -> bool:
            return bool(improving_trade(Outcome(instance, x)))

        # A trade that improves one allocation of a lottery would improve the matrix too.
        if not improving_exchange(instance, chances):
            return None
        # A lottery that is close to random priority mostly has this one as its witness.
        drawn, n = RANDOM_PRIORITY.counts(instance), len(chances)
        if chances == divided(marginals(drawn, n), drawn.total()) and not any(map(wasteful, drawn)):
            return None
        every = permutations(range(n))
        possible = [x for x in every if all(item in row for item, row in zip(x, chances))]
        # Every matrix is a mixture of the allocations that it allows (Birkhoff).
        bad = list(filter(wasteful, possible))
        if (share := largest_share(chances, [x for x in possible if x not in bad])) == 1:
            return None
        text = f"every lottery with this matrix is inefficient with chance at least {1 - share}"
        return Violation(text, tuple(enumerate(bad[0])))
