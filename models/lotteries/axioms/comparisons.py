"""Axioms that compare two rows of chances by one ranking.

Suppose that an agent ranks a > b > c, and has the chances 1/2, 1/4 and 1/4. Her chances of a top
choice, of one of her top two and of one of her top three are then 1/2, 3/4 and 1. Her row
*stochastically dominates* another if each of these sums is at least as large as there.

An axiom's `cases` are plain comparisons of such sums. Given fractions they judge a matrix, given
arrays they judge many at once, and given unknowns they are linear rows.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import accumulate, chain, combinations, permutations
from operator import eq, ge, gt
from typing import Any

from crawlerlab.models.circuit import Circuit, Lit, Matrix
from crawlerlab.models.logic.linear import Row
from crawlerlab.models.logic.symbolic import Symbolic, same_preference
from crawlerlab.models.logic.unknown_chances import UnknownSum
from crawlerlab.models.lotteries.axioms.base import (
    Cases,
    Implied,
    LotteryAxiom,
    OfOneMatrix,
    Profile,
)
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.models.problems.ties import Tiers, classes, sorted_classes, ties_of
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.time_limit import check_time

Sums = Sequence[Any]


def by_class(row: Mapping[int, Any], ranking: Order) -> list[Any]:
    """The chance of her first choice, of her second, and so on. Tied objects are one choice."""
    if not ties_of(ranking):
        return [row.get(item, 0) for item in ranking]
    return [sum(row.get(item, 0) for item in tier) for tier in classes(ranking)]


def cumulative(row: Mapping[int, Any], ranking: Order) -> list[Any]:
    """The chance of one of the k best choices, for each k."""
    return list(accumulate(by_class(row, ranking)))


def dominance(first: Mapping[int, Any], second: Mapping[int, Any], ranking: Order) -> str:
    """Which row stochastically dominates the other: first, second, equal or incomparable."""
    pairs = list(zip(cumulative(first, ranking), cumulative(second, ranking)))
    above, below = any(a > b for a, b in pairs), any(a < b for a, b in pairs)
    return (("equal", "second"), ("first", "incomparable"))[above][below]


class Comparing(LotteryAxiom):
    sums = staticmethod(cumulative)

    @abstractmethod
    def cases(self, own: Sums, other: Sums) -> Iterator[Iterable[Any]]:
        """The axiom holds if all comparisons of one of these cases do."""

    def accepts(self, own: Sums, other: Sums) -> bool:
        return any(map(all, self.cases(own, other)))

    @cache  # noqa: B019 - There is one of each axiom, for good.
    def _on_unknowns(self, ranking: Order) -> list[list[Row]]:
        sides = ({o: UnknownSum({(side, o): 1}) for o in ranking} for side in (0, 1))
        # Every row of chances adds up to 1, so the sum of a whole row tells nothing.
        own, other = (
            [s for s in self.sums(row, ranking) if len(s.terms) < len(row)] for row in sides
        )
        return [[row for said in case for row in said.rows] for case in self.cases(own, other)]

    def rows(self, ranking: Order, *whose: tuple[Profile, int]) -> Cases:
        """The condition on two rows, each of which is that of an agent at a profile."""
        for case in self._on_unknowns(ranking):
            yield tuple(
                Row(tuple([((*whose[side], o), k) for (side, o), k in terms]), relation, constant)
                for terms, relation, constant in case
            )


class BetweenAgents(Comparing, OfOneMatrix):
    """One agent's chances are compared with another's, by the ranking of the first."""

    only_equals = False
    """Whether only agents with the same ranking are compared."""

    @abstractmethod
    def pairs(self, instance: Instance, chances: Chances) -> Iterator[tuple[int, Iterable[int]]]:
        """Some agents, each with the others to compare her with. These stand for all pairs."""

    @abstractmethod
    def explain(self, instance: Instance, i: int, j: int, own: Sums, other: Sums) -> Violation: ...

    def conditions(self, profile: Profile) -> Iterator[Cases]:
        pairs = (combinations if self.only_equals else permutations)(range(len(profile)), 2)
        each = (
            self.rows(profile[i], (profile, i), (profile, j))
            for i, j in pairs
            if not self.only_equals or profile[i] == profile[j]
        )
        yield (tuple(row for (case,) in each for row in case),)

    def test(self, instance: Instance, chances: Chances) -> Violation | None:
        for i, others in self.pairs(instance, chances):
            own = self.sums(chances[i], ranking := instance.rankings[i])
            for j in others:
                check_time()
                if not self.accepts(own, other := self.sums(chances[j], ranking)):
                    return self.explain(instance, i, j, own, other)
        return None


def _first_gain(ranking: Order, own: Sums, other: Sums) -> tuple[int, Order]:
    """The first sum that is larger in the other row, and the objects that it covers."""
    k = list(map(gt, other, own)).index(True)
    return k, tuple(chain(*classes(ranking)[: k + 1]))


class EnvyFree(BetweenAgents):
    """By her own ranking, each agent's chances dominate everyone else's.

    >>> from crawlerlab import check
    >>> [check("envy-free", r, n=3).verdict for r in ("uniform", "random-priority")]
    ['holds', 'fails']
    """

    name = "envy-free"
    phrase, negation = "is envy-free", "is not envy-free"
    summary = "Each agent's chances stochastically dominate those of everyone else."
    implies = ("equal treatment",)

    def cases(self, own: Sums, other: Sums) -> Iterator[Iterable[Any]]:
        yield map(ge, own, other)

    def pairs(self, instance: Instance, chances: Chances) -> Iterator[tuple[int, Iterable[int]]]:
        # One agent stands for all who have the same row, and for all who also rank alike.
        rows = [frozenset(row.items()) for row in chances]
        others = {row: j for j, row in enumerate(rows)}.values()
        kinds = {pair: i for i, pair in enumerate(zip(rows, instance.rankings))}
        return ((i, others) for i in kinds.values())

    def explain(self, instance: Instance, i: int, j: int, own: Sums, other: Sums) -> Violation:
        k, top = _first_gain(instance.rankings[i], own, other)
        text = (
            f"{instance.who(i)} gets a top-{k + 1} choice ({instance.spell(top, ', ')}) with "
            f"chance {own[k]}, but {instance.who(j)} gets one of them with chance {other[k]}"
        )
        return Violation(text, tuple((i, o) for o in top), i)

    def model(self, c: Circuit, problem: Symbolic, draws: Sequence[Matrix]) -> Iterator[Lit]:
        everyone = range(problem.n)
        for i, j in permutations(everyone, 2):
            envies = []
            for item in everyone:
                good = [-worse for worse in problem.profile[i][item]]
                own, theirs = (c.count([c.pick(x[k], good) for x in draws]) for k in (i, j))
                envies.append(c.pick(theirs, (-at_least for at_least in own)))
            yield c.any(envies)


class EqualTreatment(BetweenAgents):
    """Agents with the same ranking have the same chance of each class.

    >>> from crawlerlab import check
    >>> [check("equal-treatment", r, n=2).verdict for r in ("uniform", "priority")]
    ['holds', 'fails']
    """

    name = "equal-treatment"
    phrase, negation = "treats equals equally", "does not treat equals equally"
    summary = "Under the lottery, agents with the same ranking have the same chances."
    implies = ("equal treatment",)
    only_implies = of_random_priority = only_equals = True
    sums = staticmethod(by_class)

    def cases(self, own: Sums, other: Sums) -> Iterator[Iterable[Any]]:
        yield map(eq, own, other)

    def pairs(self, instance: Instance, chances: Chances) -> Iterator[tuple[int, Iterable[int]]]:
        first: dict[Order | Tiers, int] = {}
        for j, ranking in enumerate(instance.rankings):
            i = first.setdefault(sorted_classes(ranking) if ties_of(ranking) else ranking, j)
            if chances[i] != chances[j]:
                yield i, [j]

    def explain(self, instance: Instance, i: int, j: int, own: Sums, other: Sums) -> Violation:
        k = list(map(eq, own, other)).index(False)
        tier = classes(instance.rankings[i])[k]
        text = (
            f"{instance.who(i)} and {instance.who(j)} rank alike, but get "
            f"{instance.spell(tier, ' or ')} with chances {own[k]} and {other[k]}"
        )
        return Violation(text, tuple((agent, item) for agent in (i, j) for item in tier))

    def model(self, c: Circuit, problem: Symbolic, draws: Sequence[Matrix]) -> Iterator[Lit]:
        def gets(x: Matrix, agent: int, item: int) -> Lit:
            """With ties, whether she gets this object or one that is at least as good."""
            good = (-worse for worse in problem.profile[agent][item])
            return c.pick(x[agent], good) if problem.domain.has_ties else x[agent][item]

        for i, j in combinations(range(problem.n), 2):
            differ = c.any(
                c.differ(*pair)
                for item in range(problem.n)
                for pair in zip(*(c.count([gets(x, k, item) for x in draws]) for k in (i, j)))
            )
            yield c.and_(same_preference(c, problem.profile[i], problem.profile[j]), differ)


class StrategyProof(Comparing):
    """An agent's chances under the truth dominate hers under any lie.

    >>> from crawlerlab import check
    >>> check("strategy-proof", "probabilistic-serial", n=3).verdict
    'fails'
    """

    name = "strategy-proof"
    summary = "An agent's chances under the truth stochastically dominate those under any lie."
    phrase, negation = "is strategy-proof", "is not strategy-proof"
    term = "the truth must stochastically dominate every lie"
    implies: tuple[Implied, ...] = ("strategy-proofness",)
    only_implies = of_random_priority = True

    def cases(self, own: Sums, other: Sums) -> Iterator[Iterable[Any]]:
        yield map(ge, own, other)

    def explain(self, instance: Instance, i: int, lie: Order, own: Sums, other: Sums) -> Violation:
        k, top = _first_gain(instance.rankings[i], own, other)
        best = f"one of her top {len(top)} ({instance.spell(top, ', ')})"
        text = (
            f"{instance.who(i)} gets {best if top[1:] else instance.name(top[0])} with chance "
            f"{own[k]}; reporting {instance.spell(lie)} raises that to {other[k]}"
        )
        if all(map(ge, other, own)):
            text += ", and for no k lowers her chance of one of her top k"
        return Violation(text, tuple((i, item) for item in top), i, lie)


class WeaklyStrategyProof(StrategyProof):
    """No lie gives an agent other chances that dominate hers under the truth.

    >>> from crawlerlab import check
    >>> check("weakly-strategy-proof", "probabilistic-serial", n=3).verdict
    'holds'
    """

    name = "weakly-strategy-proof"
    summary = "Under the lottery, no lie gives chances that strictly dominate those of the truth."
    phrase, negation = "is weakly strategy-proof", "is not weakly strategy-proof"
    term = "no lie may strictly stochastically dominate the truth"
    implies = ()

    def cases(self, own: Sums, other: Sums) -> Iterator[Iterable[Any]]:
        yield from super().cases(own, other)
        yield from ([lie_loses] for lie_loses in map(gt, own, other))
