"""Searching a query at one size with one engine, and confirming the answer."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from crawlerlab.models.claims.claim import Refutation, Unconfirmed
from crawlerlab.models.claims.forms import EachProfile, Form, SomeMechanism
from crawlerlab.models.claims.obvious.mechanism import Mechanism
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import InputError
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.solver.audit.spot_checks import spot_check
from crawlerlab.solver.engines import ENGINES
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.enumeration import ENUMERATION, plainly, search_profiles
from crawlerlab.solver.formula import formula_batches
from crawlerlab.solver.job import Job
from crawlerlab.solver.obvious_mechanisms import QUESTIONS, search_mechanism
from crawlerlab.solver.paths.plans import PATHS, path_batches
from crawlerlab.solver.pieces.batch import Batch, Found
from crawlerlab.solver.pieces.runner import Runner

WHOLE: dict[str, Callable[[Query, Job], Refutation | Mechanism | None]] = {
    ENUMERATION: search_profiles,
    QUESTIONS: search_mechanism,
}
"""The searches that are not cut into pieces. Each confirms its own answer."""

_TAKEN_WHOLE: dict[type[Form], str] = {EachProfile: ENUMERATION, SomeMechanism: QUESTIONS}


def whole_search(query: Query) -> str | None:
    """The one of those that the claim needs, if it has no form that can be cut into pieces."""
    return _TAKEN_WHOLE.get(type(query.claim.forms[-1]))


class Searched(NamedTuple):
    query: Query
    engine: str
    refutation: Refutation | None
    mechanism: Mechanism | None = None


def batches(query: Query, engine: str, job: Job) -> Iterator[Batch]:
    return path_batches(query, job) if engine == PATHS else formula_batches(query, engine, job)


def concluded(
    query: Query, engine: str, found: Found | None, job: Job, passed: set[AnyRule] | None = None
) -> Searched:
    """Confirm a counterexample on the direct forms, or spot-check the formula that found none."""
    if found is None:
        if engine != PATHS:
            spot_check(query, job, passed)
        return Searched(query, engine, None)
    refutation = query.claim.replay(query.rules, *found)
    if refutation and (query.given is None or query.given.test(refutation.instance)):
        return Searched(query, engine, refutation)
    raise Unconfirmed(found[0])


def confirmed(searched: Searched, job: Job) -> Searched:
    """Where that is cheap, call users' functions on every real problem before saying `holds`."""
    if searched.refutation or searched.engine in WHOLE or not (plain := plainly(searched.query)):
        return searched
    refutation = search_profiles(plain, job)
    return Searched(plain, ENUMERATION, refutation) if refutation else searched


@memory_as_unknown()
def search(query: Query, engine: str, runner: Runner) -> Searched:
    job = runner.job
    if engine not in WHOLE:
        found = runner.first_found(batches(query, engine, job), share=engine not in ENGINES)
        return concluded(query, engine, found, job)
    if runner.takes_pieces_only:
        raise InputError(
            f"{query.claim.name} is decided in this process, so --workers, --cluster and --resume "
            "do not apply"
        )
    answer = WHOLE[engine](query, job)
    if isinstance(answer, Refutation):
        return Searched(query, engine, answer)
    return Searched(query, engine, None, answer)
