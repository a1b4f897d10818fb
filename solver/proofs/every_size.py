"""Deciding a claim for every n: by induction where there is one, and otherwise never `holds`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from crawlerlab.models.claims.query import Query
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.errors import InputError, TooLarge, Undecided
from crawlerlab.models.induction.proofs import THEOREM_1, Proof
from crawlerlab.models.rules import CRAWLER, DESCENDING
from crawlerlab.solver.audit.spot_checks import spot_check_claim
from crawlerlab.solver.driver import Decision, Search

LARGEST = 5
"""Without a proof, a counterexample is sought up to this size."""
SECONDS = 60.0
"""That search lasts this long, unless a time-out is given."""


class Induction(NamedTuple):
    argument: str
    lemmas: tuple[str, ...]
    trusted: tuple[str, ...]
    coq: tuple[str, ...]


def _proof(query: Query) -> Proof | None:
    crawlers = all(rule is CRAWLER or rule is DESCENDING for rule in query.rules)
    whole = query.given is None and query.domain is SINGLE_PEAKED
    return query.claim.proof if crawlers and whole else None


def _in_coq(proof: Proof, query: Query) -> tuple[str, ...]:
    """Most of Coq's theorems speak of the ascending crawler, and Theorem 1 carries them over."""
    return tuple(dict.fromkeys([proof.theorem, *[THEOREM_1.theorem] * (DESCENDING in query.rules)]))


def decide_all(
    query_at: Callable[[int], Query], search: Search
) -> tuple[Decision, Induction | None]:
    queries, job = [], search.runner.job
    for n in range(1, LARGEST + 1):
        # Trading cycles exist at one size only, and `given` may name agents that n=1 lacks.
        with suppress(InputError):
            queries.append(query_at(n))
    query, why = (queries or [query_at(LARGEST)])[0], "crawlerlab has no proof of this for every n"
    if query.domain.has_ties:
        why = "-n all has no proofs with ties; those for the crawler are in Coq, in proofs/ties"
    if proof := _proof(query):
        from crawlerlab.solver.proofs.induction import discharge
        from crawlerlab.solver.proofs.step_comparison import compare_steps

        try:
            lemmas = discharge(proof, [rule.name for rule in query.rules], job)
            for rule in dict.fromkeys(query.rules):
                compare_steps(rule, job)
            for small in queries[:-1]:
                spot_check_claim(small, job)
        except Undecided as error:
            why = str(error)
        else:
            return Decision("holds", query, "z3", ()), Induction(
                proof.text, lemmas, proof.trusts, _in_coq(proof, query)
            )
    if not job.user_set_timeout:
        job.timeout = job.elapsed + SECONDS
    decision = Decision("unknown", query, "z3", ())
    for query in queries:
        try:
            latest = search.decide([query])
        except TooLarge:
            break
        decision = replace(latest, proved=decision.proved + latest.proved)
        if latest.verdict == "fails":
            return decision, None
        if latest.verdict == "unknown":
            return replace(decision, reason=f"{why}; at n={query.n}, {latest.reason}"), None
    return replace(decision, verdict="unknown", reason=why), None
