"""The verb `check`: prove or refute a claim over all profiles of a size."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from crawlerlab.api.axioms import ClaimLike, GivenLike, resolve_claim, resolve_given
from crawlerlab.api.certificates import Certificates
from crawlerlab.api.counterexample import Counterexample
from crawlerlab.api.lottery import resolve_lottery
from crawlerlab.api.problem import Problem
from crawlerlab.api.rules import RuleLike, resolve_rule
from crawlerlab.api.sizes import parse_sizes
from crawlerlab.api.verb import verb
from crawlerlab.api.verdict import Verdict
from crawlerlab.models.appendix.printed import READINGS
from crawlerlab.models.claim import Claim, Refutation
from crawlerlab.models.domains import DOMAINS, UNRESTRICTED
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.fairness import FAIRNESS, FairnessClaim
from crawlerlab.models.lotteries import RANDOM_PRIORITY
from crawlerlab.models.query import Query, functions_of
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.theorems import CLAIMS
from crawlerlab.models.theorems.mapping_claims import PrintedClaim
from crawlerlab.reports.progress import watched_job
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.driver import CHOICES, Search
from crawlerlab.solver.pieces.resume import ResumeFile
from crawlerlab.solver.pieces.runner import Runner
from crawlerlab.solver.proofs.every_size import decide_all

ALL_CLAIMS = CLAIMS | {name: FairnessClaim(f, RANDOM_PRIORITY) for name, f in FAIRNESS.items()}


def _rules_for(claim: Claim, rules: tuple[RuleLike, ...]) -> tuple[AnyRule, ...]:
    if not rules and claim.name != "same":
        return claim.defaults
    wanted = len(claim.defaults)
    if len(rules) != wanted and not claim.any_number_of_rules:
        raise InputError(f"{claim.name} takes {wanted} rule{'s' * (wanted != 1)}, not {len(rules)}")
    chosen = tuple(map(resolve_rule, rules))
    return (
        chosen
        if claim.trusts_declarations
        else tuple(rule.assuming(anonymous=False) for rule in chosen)
    )


def _resolve(claim: ClaimLike, rules: tuple[RuleLike, ...]) -> tuple[Claim, tuple[AnyRule, ...]]:
    stated = resolve_claim(claim, ALL_CLAIMS)
    if isinstance(stated, FairnessClaim):
        if len(rules) > 1:
            raise InputError(f"{claim} takes one lottery, not {len(rules)}")
        lottery = resolve_lottery(rules[0] if rules else "random-priority")
        return FairnessClaim(stated.fairness, lottery), lottery.rules
    return stated, _rules_for(stated, rules)


def _counterexample(query: Query, refutation: Refutation) -> Counterexample:
    instance = refutation.instance
    if query.domain is UNRESTRICTED and not any(rule.reads_axis for rule in query.rules):
        instance = replace(instance, axis=None)
    return Counterexample(Problem._of(instance), refutation)


def _with_reading(claim: Claim, reading: str | None) -> Claim:
    if reading is None:
        return claim
    if not isinstance(claim, PrintedClaim):
        raise InputError("--reading applies to claim-2, claim-4 and claim-5")
    lookup("reading", reading, READINGS)
    return replace(claim, reading=reading)


def _resume_file(path: str | PathLike[str], queries: list[Query], engine: str) -> ResumeFile:
    query = queries[0]
    identity = {
        "claim": query.claim.name,
        "rules": [rule.name for rule in query.rules],
        "n": [query.n, queries[-1].n],
        "domain": query.domain.name,
        "given": query.given and query.given.text,
        "symmetry": query.fixes_endowment,
        "engine": engine,
    }
    return ResumeFile(Path(path), identity)


@verb
def check(
    claim: ClaimLike,
    *rules: RuleLike,
    n: int | str | range,
    domain: str = "single-peaked",
    engine: str = "auto",
    timeout: float | None = None,
    given: GivenLike | None = None,
    reading: str | None = None,
    certificate: str | PathLike[str] | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    resume: str | PathLike[str] | None = None,
) -> Verdict:
    """Search all profiles for a counterexample. A range of sizes stops at the smallest one.

    `n="all"` tries a proof for every size. `given` restricts the search: {agent: peak} or
    {agent: [first, second, ...]}, or a function of the market that is True on the problems to keep.

    >>> check("same", "crawler", "ttc", n="2..4").expect("fails").n
    3
    """
    (stated, chosen), within = _resolve(claim, rules), lookup("domain", domain, DOMAINS)
    stated, every_size = _with_reading(stated, reading), n == "all"
    lookup("engine", engine, dict.fromkeys(CHOICES))
    if every_size and (certificate is not None or resume is not None):
        raise InputError("--certificate and --resume need a numeric -n")

    given_at, condition = resolve_given(given, stated)

    def query_at(size: int) -> Query:
        return Query(stated, chosen, size, within, given_at(size))

    queries = [] if every_size else list(map(query_at, parse_sizes(n)))
    induction = writer = None
    with (
        watched_job(timeout) as job,
        Audit(functions_of(*chosen, stated, condition), within, job) as audit,
    ):
        if certificate is not None:
            queries[0].require_encodable()
            writer = Certificates(Path(certificate), len(queries) > 1, audit, job)
        finished = None if resume is None else _resume_file(resume, queries, engine)
        with Runner(job, workers, cluster, finished) as runner:
            search = Search(engine, runner, audit)
            if every_size:
                decision, induction = decide_all(query_at, search)
            else:
                decision = search.decide(queries, writer.write if writer else None)
    query, refutation = decision.query, decision.refutation
    names = [stated.lottery.name] if isinstance(stated, FairnessClaim) else [r.name for r in chosen]
    return Verdict(
        claim=stated.name,
        rules=tuple(names),
        statement=stated.statement(chosen),
        verdict=decision.verdict,
        n="all" if every_size and not refutation else query.n,
        proved=decision.proved,
        domain=domain,
        engine=decision.engine,
        scope=(*decision.scope(audit), *runner.scope()),
        counterexample=_counterexample(query, refutation) if refutation else None,
        reason=decision.reason,
        lemmas=induction.lemmas if induction else (),
        argument=induction.argument if induction else None,
        trusted=induction.trusted if induction else (),
        certificate=tuple(writer.files) if writer else (),
        resumed=runner.resumed,
        seconds=job.elapsed,
        _caveats=(*([f"given {query.given.text}"] if query.given else []), *audit.caveats()),
    )
