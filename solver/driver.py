"""Deciding a claim: choose an engine, search each size, and replay what is found."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import Literal

from crawlerlab.models.claim import ProfileClaim, Refutation
from crawlerlab.models.errors import InputError, OutOfTime, TooLarge
from crawlerlab.models.paths import Unrepeatable
from crawlerlab.models.query import Query
from crawlerlab.models.theorems import CLAIMS
from crawlerlab.solver.engines import ENGINES
from crawlerlab.solver.formula import CUBES, formula_batches
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import Found
from crawlerlab.solver.pieces.runner import Runner
from crawlerlab.solver.profiles import ENUMERATION, search_profiles
from crawlerlab.solver.walks.plans import PATHS, NotByPaths, assumptions, obstacle, path_batches

CHOICES = ("auto", *ENGINES, CUBES, PATHS)

_HEAD_START = 3.0
"""Seconds for Z3 before a very long search: it often refutes a false claim at once."""
_HEAD_START_FROM = {CUBES: 7, PATHS: 9}


@dataclass(frozen=True)
class Decision:
    verdict: Literal["holds", "fails", "unknown"]
    query: Query
    """The last size that was tried."""
    engine: str
    proved: tuple[int, ...]
    refutation: Refutation | None = None
    reason: str | None = None

    def scope(self) -> tuple[str, ...]:
        return self.query.scope() + (assumptions(self.query) if self.engine == PATHS else ())


def best_engine(query: Query) -> str:
    """The rules of thumb here come from the table that benchmarks/bench_engines.py measures."""
    if isinstance(query.claim, ProfileClaim):
        return ENUMERATION
    # One formula covers all endowments of built-in rules, which a walk would take one by one.
    if not 4 < query.n <= 10 or not (query.paths or query.fixes_endowment):
        return "z3"
    return CUBES if obstacle(query) or query.domain.size(query.n) > 720 else PATHS


def _replayed(query: Query, found: Found, job: Job) -> Refutation:
    refutation = query.claim.replay(query.rules, *found)
    if refutation and (query.given is None or query.given.test(refutation.instance)):
        return refutation
    for rule in (rule for rule in query.rules if rule.declared):
        doubt = Query(CLAIMS["anonymous"], (rule.undeclared(),), query.n, query.domain)
        if proof := refute(doubt, "z3", Runner(job, workers=1)):
            raise InputError(
                f"{rule.source} is declared anonymous, but is not: {proof.violation.text}.\n"
                f"Problem: {proof.instance.spell_profile()}"
            )
    if query.paths:
        raise Unrepeatable(" or ".join(rule.source for rule in query.rules), found[0])
    raise AssertionError(
        f"a counterexample to {query.claim.name} was found that the direct form does not "
        f"confirm: {found[0].spell_profile()}"
    )


def refute(query: Query, engine: str, runner: Runner) -> Refutation | None:
    job = runner.job
    if engine == ENUMERATION:
        if runner.takes_pieces_only:
            raise InputError(
                f"{query.claim.name} is tested profile by profile in this process, so --workers, "
                "--cluster and --resume do not apply"
            )
        return search_profiles(query, job)
    batches = path_batches(query, job) if engine == PATHS else formula_batches(query, engine, job)
    found = runner.first_found(batches, share=engine not in ENGINES)
    return None if found is None else _replayed(query, found, job)


def _automatic(query: Query, engine: str, runner: Runner) -> tuple[str, Refutation | None]:
    if query.n >= _HEAD_START_FROM.get(engine, inf):
        with suppress(OutOfTime, TooLarge):
            return "z3", refute(query, "z3", Runner(runner.job.portion(_HEAD_START), workers=1))
    try:
        return engine, refute(query, engine, runner)
    except NotByPaths:
        return "z3", refute(query, "z3", runner)


def decide(
    queries: Sequence[Query],
    engine: str,
    runner: Runner,
    after_each: Callable[[Query, bool], None] | None = None,
) -> Decision:
    """Search the sizes in order, up to the first counterexample."""
    proved: tuple[int, ...] = ()
    for query in queries:
        used = engine
        try:
            if engine == "auto":
                used = best_engine(query)
                used, refutation = _automatic(query, used, runner)
            else:
                refutation = refute(query, engine, runner)
            if after_each:
                after_each(query, refutation is None)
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
