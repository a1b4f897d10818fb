"""What the tests of the search over all rules share."""

from itertools import islice, permutations
from random import Random

import numpy as np

from crawlerlab.models.domains import DOMAINS, Domain
from crawlerlab.models.graphs import members
from crawlerlab.models.synthesis.grid import as_mask, pack
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.encoding import plain_encoding
from crawlerlab.solver.synthesis.propagation import binding_links

MA = ("efficient", "individually-rational", "strategy-proof")
PEAKED = DOMAINS["single-peaked"]


class Few(Domain):
    """Seeded rankings, with no symmetry."""

    name, built_in = "few", False

    def __init__(self, n, size, seed):
        self.members = Random(seed).sample(list(permutations(range(n))), size)

    def includes(self, ranking):
        return ranking in self.members


def plain_rules(axioms, n, domain, most):
    if (choices := plain_encoding(RuleSpace(axioms, n, domain), Job())) is None:
        return set()
    models = engines.load("z3", choices.circuit.cnf(), Job()).models(list(choices.circuit.inputs))
    return set(map(choices.table, islice(models, most)))


def table_of(rule, space):
    return tuple(map(rule.at, range(space.size)))


def ruled_out(constraint, share):
    """The pairs and the single allocations that it rules out, among a seeded share of all."""
    every = constraint.grids.everything()
    some = np.random.default_rng(0).random((len(every), len(constraint.space.allocations)))
    left = every & pack(some < share)
    pairs = {
        frozenset([(a, x), (b, y)])
        for a, b, allowed, *_ in binding_links([constraint], left)
        for x in members(as_mask(left[a]))
        for y in members(as_mask(left[b]) & ~allowed[x])
        if a != b
    }
    lost = left & ~constraint.narrow(left)
    return pairs, {k: as_mask(row) for k, row in enumerate(lost) if row.any()}
