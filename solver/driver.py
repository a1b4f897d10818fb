"""Deciding a claim: choose an engine, search each size, and replay what is found."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from crawlerlab.models.claim import ProfileClaim, Refutation
from crawlerlab.models.errors import InputError, OutOfTime, TooLarge
from crawlerlab.models.paths import Unrepeatable
from crawlerlab.models.query import Query
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.theorems import CLAIMS
from crawlerlab.solver import engines
from crawlerlab.solver.formula import search_formula
from crawlerlab.solver.job import Job
from crawlerlab.solver.profiles import search_profiles


@dataclass(frozen=True)
class Decision:
    verdict: Literal["holds", "fails", "unknown"]
    query: Query
    """The last size that was tried."""
    engine: str
    proved: tuple[int, ...]
    refutation: Refutation | None = None
    reason: str | None = None


def refute(query: Query, engine: str, job: Job) -> Refutation | None:
    if engine == "enumeration":
        return search_profiles(query, job)
    found = search_formula(query, engine, job)
    if found is None:
        return None
    refutation = query.claim.replay(query.rules, *found)
    if refutation and (query.given is None or query.given.test(refutation.instance)):
        return refutation
    for rule in query.rules:
        if rule.declared and (proof := _not_anonymous(rule, query, engine, job)):
            raise InputError(
                f"{rule.source} is declared anonymous, but is not: {proof.violation.text}.\n"
                f"Problem: {proof.instance.spell_profile()}"
            )
    if query.paths:
        raise Unrepeatable(" or ".join(rule.source for rule in query.rules), found[0])
    raise AssertionError(
        f"{engine} found a counterexample to {query.claim.name} that the direct form does "
        f"not confirm: {found[0].spell_profile()}"
    )


def _not_anonymous(rule: AnyRule, query: Query, engine: str, job: Job) -> Refutation | None:
    return refute(
        Query(CLAIMS["anonymous"], (rule.undeclared(),), query.n, query.domain), engine, job
    )


def decide(queries: Sequence[Query], engine: str, job: Job) -> Decision:
    """Search the sizes in order, up to the first counterexample."""
    proved: tuple[int, ...] = ()
    by_profile = isinstance(queries[0].claim, ProfileClaim)
    used = engines.choose(engine, auto="enumeration" if by_profile else "z3")
    for query in queries:
        try:
            refutation = refute(query, used, job)
        except OutOfTime as error:
            return Decision("unknown", query, used, proved, reason=str(error))
        except TooLarge as error:
            if proved:
                raise TooLarge(f"{error}. It holds for n={proved[0]}..{proved[-1]}.") from None
            raise
        if refutation:
            return Decision("fails", query, used, proved, refutation)
        proved += (query.n,)
    return Decision("holds", queries[-1], used, proved)
