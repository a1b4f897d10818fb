"""Is random priority the only efficient, strategy-proof rule that treats equals equally?

Marks rule out most deviations from it, and the rest is solved for exactly.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain, permutations
from math import factorial

import numpy as np

from crawlerlab.models import limits
from crawlerlab.models.errors import Bug, TooLarge
from crawlerlab.models.logic.linear import Condition, Point, Row
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.synthesis.amended import Amended
from crawlerlab.models.synthesis.chance_tables import Array, Profiles
from crawlerlab.models.synthesis.multisets import Rows
from crawlerlab.models.synthesis.random_axioms import Anonymous
from crawlerlab.models.synthesis.random_space import RandomSpace
from crawlerlab.solver.synthesis.chances.arithmetic import Arithmetic, System
from crawlerlab.solver.synthesis.chances.candidates import Tester
from crawlerlab.solver.synthesis.chances.certificate import certify
from crawlerlab.solver.synthesis.chances.deviations import MARKED, Deviations, Steps
from crawlerlab.solver.synthesis.chances.elimination import Elimination
from crawlerlab.solver.synthesis.chances.guess import few_unknowns
from crawlerlab.solver.synthesis.chances.marking import mark_unknowns
from crawlerlab.solver.synthesis.chances.orbits import Orbits

GUESS_FROM = 3_000
"""With more open orbits than this, a guess at a few of them is tried first."""
_HALVINGS = 64


def applies(space: RandomSpace) -> bool:
    implied = {part for axiom in space.axioms for part in axiom.implies}
    return implied >= {"efficiency", "equal treatment", "strategy-proofness"}


class _Search:
    def __init__(self, space: RandomSpace, tester: Tester, arithmetic: Arithmetic) -> None:
        self._space, self._tester, self._arithmetic = space, tester, arithmetic
        self._job, self._base = arithmetic.job, Amended(RANDOM_PRIORITY)
        self._orders = sorted(space.domain.orders(space.n))
        self._orbits = Orbits(self._orders, self._job)
        self._marks, self._open = mark_unknowns(self._orbits, self._job)

    def _numbering(self, anonymous: bool, rows: Rows) -> Array:
        n, orbits = self._space.n, self._orbits
        others = orbits.others_of(rows)
        if not anonymous:
            weights = len(self._orders) ** np.arange(n - 1)
            others = np.stack([np.delete(rows, i, 1) @ weights * n + i for i in range(n)], axis=1)
        numbers = others[..., None] << n | orbits.tops[rows]
        return np.where(self._marks[orbits.unknowns_of(rows)], MARKED, numbers)

    def _further_rows(self, space: RandomSpace, deviations: Deviations) -> Iterator[Row]:
        for axiom in (axiom for axiom in space.axioms if not axiom.only_implies):
            # A user's axiom may lead from any profile to one that is open.
            profiles = space.profiles() if axiom.functions else deviations.cells
            for profile in self._job.track(profiles, f"listing what {axiom.name} asks", None):
                for _, (rows,) in axiom.conditions(space, profile):
                    for row in rows:
                        yield from deviations.small(
                            row, lambda v: self._base(v[0])[v[1]].get(v[2], 0)
                        )

    def _direction(self, space: RandomSpace, deviations: Deviations) -> Point | None:
        """Values of the unknowns, not all 0, from which no changed profile can be spared."""
        rows = dict.fromkeys(chain(deviations.rows(), self._further_rows(space, deviations)))
        reduced = Elimination((Condition(((row,),)) for row in rows if row.terms), self._job)
        free = {u: reduced.express(Row(((u, 1),), "=")) for u in deviations.unknowns}
        if not (variables := sorted({v for row in free.values() for v, _ in row.terms})):
            return None
        moves = Condition(tuple((Row(((v, sign),), ">"),) for v in variables for sign in (1, -1)))
        conditions = [*reduced.conditions, moves]
        # Profiles with the same equations stay unchanged together, and large groups go first.
        groups = Counter(
            frozenset(row for terms in cells.values() for u, _ in terms if (row := free[u]).terms)
            for cells in deviations.cells.values()
        )
        still = {rows: [Condition((tuple(sorted(rows)),))] for rows, _ in groups.most_common()}
        system, kept = System(self._arithmetic, conditions, still), list[object]()
        if system.core([]) is not None:
            certify(conditions, self._arithmetic)
            return None
        point = system.point()
        for key, (stays,) in self._job.track(still.items(), "sparing profiles", len(still)):
            if stays.holds(point) or system.core([*kept, key]) is None:
                kept.append(key)
                point = point if stays.holds(point) else system.point()
        return reduced.values(point, deviations.unknowns)

    def _confirmed(self, rule: Amended, steps: Steps) -> Amended:
        """Take ever smaller steps from random priority, until the definitions accept one."""
        n = self._space.n
        for halvings in range(_HALVINGS):
            step = Fraction(1, factorial(n) << halvings)
            for profile, cells in steps.items():
                rule.change(
                    profile,
                    [
                        {
                            o: p
                            for o in range(n)
                            if (p := row.get(o, 0) + step * cells.get((i, o), 0))
                        }
                        for i, row in enumerate(rule.original(profile))
                    ],
                )
            if self._tester.keeps_the_axioms(rule):
                return rule
        raise Bug("a deviation from random priority fails the direct tests")

    def _within(
        self, rule: Amended, rows: Rows, numbering: Callable[[Rows], Array]
    ) -> Amended | None:
        """Change the rule, which is random priority so far, at some of these profiles."""
        space = self._space
        space = RandomSpace([*space.axioms, *[Anonymous()] * rule.anonymous], space.n, space.domain)
        deviations = Deviations(Profiles(self._orders, rows), numbering, self._job)
        point = self._direction(space, deviations)
        return None if point is None else self._confirmed(rule, deviations.steps(point))

    def _guessed(self) -> Iterator[Amended | None]:
        """Rules that treat the objects alike too, and so have one unknown for each orbit."""
        number = np.where(self._marks, MARKED, np.cumsum(~self._marks))
        every = self._by_orbit(number, self._open)
        for few in few_unknowns(Profiles(self._orders, self._open), every, self._job):
            kept = number * np.isin(number, np.flatnonzero(few))
            if len(rows := self._open[few[every].any(axis=(1, 2))]) <= limits.OPEN_PROFILES:
                rule = Amended(RANDOM_PRIORITY, neutral_on=self._orders)
                yield self._within(rule, rows, partial(self._by_orbit, kept))

    def _by_orbit(self, number: Array, rows: Rows) -> Array:
        return np.asarray(number[self._orbits.unknowns_of(rows)])

    def run(self) -> Amended | None:
        """An anonymous rule is looked for first, since it has far fewer unknowns."""
        space, n = self._space, self._space.n
        if not len(self._open):
            return None
        # A user's axiom may tell the objects apart.
        guesses = len(self._open) > GUESS_FROM and not any(a.functions for a in space.axioms)
        if guesses and (rule := next(filter(None, self._guessed()), None)):
            return rule
        _require_few(len(self._open), "up to renaming the agents and the objects")
        _require_few(len(rows := self._orbits.whole(self._open)), "up to the order of the agents")
        rule = self._within(Amended(RANDOM_PRIORITY), rows, partial(self._numbering, True))
        if rule or space.anonymous:
            return rule
        rows = np.unique(rows[:, list(permutations(range(n)))].reshape(-1, n), axis=0)
        _require_few(len(rows), "though no anonymous rule does")
        return self._within(Amended(RANDOM_PRIORITY, False), rows, partial(self._numbering, False))


def _require_few(profiles: int, how: str) -> None:
    if profiles > limits.OPEN_PROFILES:
        raise TooLarge(
            f"another rule might differ from random priority at {profiles:,} profiles, {how}. "
            f"The limit for solving them together is {limits.OPEN_PROFILES:,}"
        )


def second_rule(space: RandomSpace, tester: Tester, arithmetic: Arithmetic) -> Amended | None:
    """Another rule with the axioms, which random priority must have. None if there is none."""
    return _Search(space, tester, arithmetic).run()
