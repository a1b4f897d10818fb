"""Comparing formulas with the code that they stand for, on seeded problems."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations
from random import Random

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.claim import Unconfirmed
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import Bug, InputError, Undecided
from crawlerlab.models.logic.symbolic import Symbolic, unknown_axis, unknown_problem
from crawlerlab.models.problems.generators import unrestricted
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.solver.job import Job

_FOR_A_RULE, _FOR_A_CLAIM = 128, 16


@contextmanager
def running(what: str, instance: Instance) -> Iterator[None]:
    """Nothing is known about a rule whose code fails, whatever its formula says."""
    try:
        yield
    except (InputError, Undecided, MemoryError):
        raise
    except Exception as error:
        raise Bug(
            f"the code of {what} raised {type(error).__name__} ({error}) on this problem: "
            f"{instance.spell_profile()}"
        ) from error


def _disagreement(what: str, instance: Instance) -> Bug:
    return Bug(
        f"the formula of {what} disagrees with its code on this problem: {instance.spell_profile()}"
    )


def on_random_axis(instance: Instance, random: Random) -> Instance:
    axis = unrestricted(len(instance.objects), random)
    rankings = tuple(tuple(axis[k] for k in ranking) for ranking in instance.rankings)
    return replace(instance, rankings=rankings, axis=axis)


def _inputs(problem: Symbolic, instances: Sequence[Instance]) -> dict[Lit, int]:
    """For each literal, the instances that make it true, as bits."""
    true: dict[Lit, int] = defaultdict(int)
    for bit, instance in enumerate(instances):
        for prefers, ranking in zip(problem.profile, instance.rankings):
            for better, worse in combinations(ranking, 2):
                true[prefers[better][worse]] |= 1 << bit
        for matrix, chosen in ((problem.endowment, instance.owns), (problem.axis, instance.line)):
            for row, item in zip(matrix, chosen):
                true[row[item]] |= 1 << bit
    return true


def _check_rule(rule: AnyRule, query: Query, random: Random) -> None:
    c = Circuit()
    problem = unknown_problem(c, query.n, query.domain, any_endowment=True)
    instances = [query.domain.sample_problem(query.n, random) for _ in range(_FOR_A_RULE)]
    if "axis" in query.claim.variation.changes:
        problem = replace(problem, axis=unknown_axis(c, query.n))
        instances = [on_random_axis(instance, random) for instance in instances]
    model = rule.model(c, problem)
    where = c.evaluate_many(_inputs(problem, instances))
    for bit, instance in enumerate(instances):
        with running(rule.name, instance):
            x = rule.outcome(instance).allocation
        for row, item in zip(model, x):
            if [o for o, literal in enumerate(row) if where(literal) >> bit & 1] != [item]:
                raise _disagreement(rule.name, instance)


def spot_check(query: Query, job: Job, passed: set[AnyRule] | None = None) -> None:
    """Raise Bug if the code disagrees with a formula by which the claim holds.

    `passed` collects the rules that need no second check at this size, on this domain and axis.
    """
    if passed is None or not passed.issuperset(query.rules):
        spot_check_rules(query)
    if passed is not None:
        passed.update(query.rules)
    spot_check_claim(query, job)


def spot_check_rules(query: Query) -> None:
    random = Random(query.n)
    for rule in dict.fromkeys(query.rules):
        # Other rules' formulas are made from their code in the first place.
        if not rule.paths(query.n, query.domain):
            _check_rule(rule, query, random)


def spot_check_claim(query: Query, job: Job) -> None:
    """Test the claim's direct form on a few problems. Raises Bug if it fails on one."""
    random, claim = Random(query.n), query.claim
    for _ in range(_FOR_A_CLAIM):
        job.check_time()
        instance = query.domain.sample_problem(query.n, random)
        variant = claim.variation.sample(instance, query.domain, random)
        if variant and (query.given is None or query.given.test(instance)):
            with running(claim.name, instance):
                fails = claim.replay(query.rules, instance, variant)
            if fails:
                # At another endowment than the one searched, a user's function is to blame.
                raise (
                    Unconfirmed(instance) if query.renamed else _disagreement(claim.name, instance)
                )
