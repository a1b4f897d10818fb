"""What the tests of the search over all rules share."""

from itertools import islice, permutations
from random import Random

from crawlerlab.models.domains import DOMAINS, Domain
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.encoding import plain_encoding

MA = ("efficient", "individually-rational", "strategy-proof")
PEAKED = DOMAINS["single-peaked"]


class Few(Domain):
    """Seeded rankings, with no symmetry."""

    name = "few"

    def __init__(self, n, size, seed):
        self.members = Random(seed).sample(list(permutations(range(n))), size)

    def includes(self, ranking):
        return ranking in self.members


def plain_rules(axioms, n, domain, most):
    if (choices := plain_encoding(RuleSpace(axioms, n, domain), Job())) is None:
        return set()
    models = engines.load("z3", choices.circuit.cnf(), Job()).models(list(choices.circuit.inputs))
    return set(map(choices.table, islice(models, most)))
