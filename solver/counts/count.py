"""The exact number of problems on which a claim fails, by the quickest method that applies."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import factorial, prod
from typing import NamedTuple

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.forms import (
    Form,
    NoOutcomeWith,
    SameOutcome,
)
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import ensure
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.solver.audit.spot_checks import spot_check_rules
from crawlerlab.solver.counts import leaves
from crawlerlab.solver.counts.profile_sets import ProfileSets
from crawlerlab.solver.enumeration import ENUMERATION, every_problem, up_to_renaming
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.plans import Plan, obstacle
from crawlerlab.solver.pieces.batch import Batch
from crawlerlab.solver.pieces.runner import Runner

_BY_LEAVES: dict[Form, Callable[[Plan], Iterator[Batch]]] = {
    SameOutcome(): lambda plan: plan.disagreements(leaves.DisagreementCounter),
    NoOutcomeWith("a loss"): lambda plan: plan.outcomes(leaves.LossCounter),
}


class Count(NamedTuple):
    failing: int
    of: int
    what: str
    """What was counted, in the plural."""


def _endowments(query: Query) -> int:
    return query.endowment_count if query.claim.has_endowment else 1


def _by_formula(query: Query, job: Job) -> tuple[int, int]:
    query.require_encodable()
    orders, failing, of = orders_along(query.domain, tuple(range(query.n))), 0, 0
    for endowment in job.track(query.endowments(), "counting", query.endowment_count):
        c, sets = Circuit(), ProfileSets(orders)
        problem, given, cases = query.encode(c, endowment)
        rankings = (prefers for case in cases for prefers in case.variant.profile)
        where = sets.of_circuit(c, {id(p): p for p in (*problem.profile, *rankings)}.values())
        fails = sets.union(sets.for_some_report(where(case.fails)) for case in cases)
        failing += sets.size(sets.both(where(given), fails))
        of += sets.size(where(given))
    spot_check_rules(query)
    return failing, of


def _one_by_one(query: Query, job: Job) -> tuple[int, int]:
    judge = query.claim.judge(query.rules, query.domain, query.fixes_endowment)
    failing = of = 0
    for instance in every_problem(query, job):
        alike = Counter(instance.rankings).values()
        weight = factorial(query.n) // prod(map(factorial, alike)) if up_to_renaming(query) else 1
        failing += weight * (judge(instance) is not None)
        of += weight
    return failing, of


def _numbers(query: Query, holds: bool, engine: str, runner: Runner) -> tuple[int, int]:
    claim, everything = query.claim, query.domain.size(query.n) ** query.n * _endowments(query)
    if holds and query.given is None:
        return 0, everything
    if engine == ENUMERATION or not claim.has_endowment:
        return _one_by_one(query, runner.job)
    if claim.forms[0] in _BY_LEAVES and not obstacle(query):
        batches = _BY_LEAVES[claim.forms[0]](Plan(query, runner.job))
        return sum(runner.results(batches)), everything
    return _by_formula(query, runner.job)


def count(query: Query, holds: bool, engine: str, runner: Runner) -> Count:
    """Count the failures, and check that against `holds`, the verdict that `engine` reached."""
    failing, of = _numbers(replace(query, claim=query.claim.counted()), holds, engine, runner)
    ensure(holds == (failing == 0), "the count and the search disagree")
    if not query.claim.has_endowment:
        what = "profiles"
    elif query.fixes_endowment:
        what = "profiles, where agent k owns object k"
    else:
        what = "pairs of a profile and an endowment"
    return Count(failing, of, what + (f", given {query.given.text}" if query.given else ""))
