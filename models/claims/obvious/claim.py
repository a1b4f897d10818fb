"""Some tree of questions gives the rule's outcomes, and makes the truth obviously best."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations, product
from typing import NoReturn

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.claim import Case, Obstacle, Refutation, Rules
from crawlerlab.models.claims.forms import (
    SomeMechanism,
)
from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.claims.properties.lies import SAME_DOMAIN
from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule


def _obstacles(agent: int, gets: dict[Order, set[int]]) -> list[Obstacle] | None:
    """Return obstacles that link all her rankings, or None if she can safely be asked something.

    `gets` has the objects that she may get with each ranking.
    """
    groups, obstacles = {ranking: {ranking} for ranking in gets}, []
    for truth, lie in permutations(gets, 2):
        worst, best = max(gets[truth], key=truth.index), min(gets[lie], key=truth.index)
        if truth.index(best) < truth.index(worst) and lie not in groups[truth]:
            obstacles.append(Obstacle(agent, truth, worst, lie, best))
            joined = groups[truth] | groups[lie]
            groups |= dict.fromkeys(joined, joined)
    return obstacles if len(obstacles) == len(gets) - 1 else None


def impasse(
    rule: AnyRule, instance: Instance, sets: Sequence[Sequence[Order]]
) -> Refutation | None:
    """Confirm that the profiles made of `sets` differ in outcome, yet no question is safe.

    A mechanism must at some point tell two of these profiles apart, so then none exists.
    """
    runs = [rule.outcome(replace(instance, rankings=profile)) for profile in product(*sets)]
    other = next((run for run in runs if run.allocation != runs[0].allocation), None)
    if other is None:
        return None
    obstacles: list[Obstacle] = []
    for agent, rankings in enumerate(sets):
        gets: dict[Order, set[int]] = {ranking: set() for ranking in rankings}
        for problem, x in runs:
            gets[problem.rankings[agent]].add(x[agent])
        if (hers := _obstacles(agent, gets)) is None:
            return None
        obstacles += hers
    text = (
        "if each agent's ranking is known to be one of those below, the outcome may still be "
        f"{instance.spell_allocation(runs[0].allocation)} or "
        f"{instance.spell_allocation(other.allocation)}, but no question is safe: however an "
        "agent's rankings are parted, with one of them the truth may end worse than another answer"
    )
    shown = ((rule.name, runs[0]), ("with other rankings", other))
    return Refutation(
        runs[0].instance, Violation(text), shown, tuple(map(tuple, sets)), tuple(obstacles)
    )


class ObviouslyStrategyProof(Property):
    """Some tree of questions gives the outcome, and at each the worst that the truth can bring is
    as good as the best that a lie can (Li 2017).

    >>> from crawlerlab import check
    >>> check("obviously-strategy-proof", "crawler", n=3).verdict
    'holds'
    """

    name = "obviously-strategy-proof"
    takes_ties = False
    summary = "Some order of questions gives the rule's outcome and makes the truth obviously best."
    phrase, negation = "is obviously strategy-proof", "is not obviously strategy-proof"
    forms = (SomeMechanism(),)
    terms = (SAME_DOMAIN, "the questions may depend on the endowment")

    def counted(self) -> NoReturn:
        raise InputError(f"--count does not apply to {self.name}: no single profile refutes it")

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        raise InputError(f"{self.name} has no Boolean model for a solver; use --engine auto")

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        pairs = zip(instance.rankings, variant.rankings)
        return impasse(rules[0], instance, [sorted({*pair}) for pair in pairs])
