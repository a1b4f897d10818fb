"""Comparing the step that the lemmas speak of with the step that a rule's code takes."""

from collections.abc import Callable, Iterator
from itertools import product
from random import Random
from typing import NoReturn

from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.errors import Bug
from crawlerlab.models.induction.line import STEPS, Line, Term
from crawlerlab.models.problems.instance import Instance, inverse, standard
from crawlerlab.models.rules.base import AnyRule, Moves
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.solver.audit.spot_checks import on_random_axis, running
from crawlerlab.solver.job import Job

EVERY_UP_TO, SEEDED_UP_TO = 3, 12
_FOR_EACH_SIZE = 2


class Numbers:
    """The logic in which terms are plain numbers and truth values."""

    def all(self, *facts: Term) -> Term:
        return all(facts)

    def any(self, *facts: Term) -> Term:
        return any(facts)

    def implies(self, premise: Term, conclusion: Term) -> Term:
        return conclusion or not premise

    def ite(self, condition: Term, then: Term, otherwise: Term) -> Term:
        return then if condition else otherwise

    def every(self, start: Term, stop: Term, fact: Callable[[Term], Term]) -> Term:
        return all(map(fact, range(start, stop)))

    def integer(self, name: str) -> NoReturn:
        raise TypeError("a line of numbers has no unknowns")

    def function(self, name: str, arity: int) -> NoReturn:
        raise TypeError("a line of numbers has no unknowns")


def _tabulated(size: int, utility: Callable[[int, int], int]) -> Line:
    table = {place: utility(*place) for place in product(range(size), repeat=2)}
    return Line(Numbers(), size, lambda seat, position: table.get((seat, position), 0))


def _moves_by_lemmas(name: str, instance: Instance) -> Iterator[Moves]:
    """At each step, all the moves that the lemmas allow. There should be one."""
    objects, owner = list(instance.line), inverse(instance.owns)
    agents = [owner[item] for item in objects]
    line = _tabulated(len(agents), lambda i, k: -instance.ranks[agents[i]][objects[k]])
    while agents:
        places = [p for p in product(range(line.size), repeat=2) if STEPS[name](line, *p)]
        yield tuple((agents[seat], objects[position]) for seat, position in places)
        if not places:
            return
        del agents[places[0][0]], objects[places[0][1]]
        line = _tabulated(len(agents), line.after(*places[0]).utility)


def _problems() -> Iterator[Instance]:
    for n in range(1, EVERY_UP_TO + 1):
        yield from map(standard, product(SINGLE_PEAKED.orders(n), repeat=n))
    random = Random(0)
    for n, _ in product(range(EVERY_UP_TO + 1, SEEDED_UP_TO + 1), range(_FOR_EACH_SIZE)):
        yield on_random_axis(SINGLE_PEAKED.sample_problem(n, random), random)


def compare_steps(rule: AnyRule, job: Job) -> None:
    """Raise Bug unless the rule's code takes the lemmas' steps and returns their allocation."""
    for instance in _problems():
        job.check_time()
        expected = list(_moves_by_lemmas(rule.name, instance))
        with running(rule.name, instance):
            steps = [moves for _, moves in rule.steps(KnownOracle(instance))]
            result = dict(enumerate(rule.outcome(instance).allocation))
        if steps != expected or result != dict(move for moves in steps for move in moves):
            raise Bug(
                f"the code of {rule.name} does not take the steps that the lemmas speak of, on "
                f"this problem: {instance.spell_profile()}"
            )
