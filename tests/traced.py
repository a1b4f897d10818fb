"""Rules in the form of built-in ones, which a search can follow without the cost of an audit."""

from itertools import pairwise

from crawlerlab.models.claims.catalogue import CLAIMS
from crawlerlab.models.claims.query import Query
from crawlerlab.models.rules.base import Rule
from crawlerlab.models.rules.explored import Diagrams
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.runner import Runner
from crawlerlab.solver.searches import search


class Traced(Rule):
    name, anonymous, detail = "traced", True, None

    def model(self, c, problem):
        return Diagrams(self).anonymous_model(c, problem)


class ChangedAtOneProfile(Traced):
    """Another rule, but for the allocation at one profile."""

    def __init__(self, other, profile, there):
        self.other, self.profile, self.there = other, profile, there

    def start(self, instance):
        return 0

    def step(self, oracle, state):
        x, owns = self.other.run(oracle), oracle.instance.owns
        wishes = ((i, *pair) for i, own in enumerate(owns) for pair in pairwise(self.profile[own]))
        if all(oracle.prefers(*wish) for wish in wishes):
            x = [self.there[own] for own in owns]
        return tuple(enumerate(x)), None


def refutation(claim, rules, n, domain, engine="paths"):
    """A search replays its counterexample on the rule, and raises if that does not confirm it."""
    with Runner(Job(), workers=1) as runner:
        return search(Query(CLAIMS[claim], rules, n, domain), engine, runner).refutation


def fails(*question):
    return bool(refutation(*question))
