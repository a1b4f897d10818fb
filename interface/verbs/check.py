"""The verb `check`: prove or refute a claim over all profiles of a size."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Annotated

from crawlerlab.arguments.axioms import (
    ClaimLike,
    GivenLike,
    about_chances,
    resolve_claim,
    resolve_given,
)
from crawlerlab.arguments.certificates import Certificates
from crawlerlab.arguments.domains import DomainOption, resolve_domain
from crawlerlab.arguments.flags import Flag, Timeout
from crawlerlab.arguments.loading import preloaded
from crawlerlab.arguments.lotteries import is_lottery, resolve_lottery
from crawlerlab.arguments.rules import RuleLike, resolve_rule
from crawlerlab.arguments.whole_numbers import parse_sizes
from crawlerlab.models.appendix.mappings import MAPPINGS
from crawlerlab.models.appendix.printed import READINGS
from crawlerlab.models.claims.catalogue import ALL_CLAIMS, FOR_LOTTERIES
from crawlerlab.models.claims.chances.user import UserLotteryClaim
from crawlerlab.models.claims.claim import Claim, Refutation
from crawlerlab.models.claims.properties.as_stored import as_stored
from crawlerlab.models.claims.query import Query, functions_of
from crawlerlab.models.claims.traits import Named
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.user.function import AnyFunction
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.counterexample import Counterexample
from crawlerlab.results.mechanism import Mechanism
from crawlerlab.results.problem import Problem
from crawlerlab.results.verdict import Verdict
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.driver import CHOICES, Decision, Search
from crawlerlab.solver.pieces.resume import ResumeFile
from crawlerlab.solver.pieces.runner import Runner
from crawlerlab.solver.proofs.every_size import decide_all
from crawlerlab.verbs.base import verb

_RESOLVERS: dict[str, Callable[[RuleLike], Named]] = {
    "rule": resolve_rule,
    "lottery": resolve_lottery,
}


def _subject(claim: Claim, given: tuple[RuleLike, ...]) -> tuple[Named, ...]:
    kind, number, defaults = claim.subject
    if not given and defaults is not None:
        return defaults
    if number not in (None, len(given)):
        raise InputError(
            f"{claim.name} takes {number} {kind}{'s' * (number != 1)}, not {len(given)}"
        )
    return tuple(map(_RESOLVERS[kind], given))


def _counterexample(query: Query, refutation: Refutation) -> Counterexample:
    instance = refutation.instance
    if not query.domain.has_axis and not any(rule.reads_axis for rule in query.rules):
        instance = replace(instance, axis=None)
    return Counterexample(Problem._of(instance), refutation)


def _with_options(claim: Claim, **options: str | None) -> Claim:
    for name, choice in options.items():
        if choice is None:
            continue
        if name not in claim.options:
            *others, last = (other.name for other in ALL_CLAIMS.values() if name in other.options)
            raise InputError(
                f"--{name} applies to {', '.join(others)}{' and ' * bool(others)}{last}"
            )
        lookup(name, choice, dict.fromkeys(claim.options[name]))
        claim = claim.with_option(name, choice)
    return claim


def _stored(name: str, functions: Sequence[AnyFunction]) -> str:
    """A part of a query as a resume file knows it, however its function is shown."""
    for shown, defined in ((f.name, f.supplied.defined_as) for f in functions):
        if name in (shown, f"{shown}(market)"):
            return name.replace(shown, defined, 1)
    return name


def _resume_file(path: str | PathLike[str], queries: list[Query], engine: str) -> ResumeFile:
    query = queries[0]
    identity = {
        "claim": _stored(query.claim.name, query.claim.functions),
        "rules": [_stored(rule.name, rule.functions) for rule in query.rules],
        "n": [query.n, queries[-1].n],
        "domain": _stored(query.domain.name, query.domain.functions),
        "given": query.given and _stored(query.given.text, query.given.functions),
        "symmetry": query.fixes_endowment,
        "engine": engine,
    }
    return ResumeFile(Path(path), identity)


def verdict_of(decision: Decision, named: Sequence[Named], audit: Audit, runner: Runner) -> Verdict:
    query, refutation, counted = decision.query, decision.refutation, decision.count
    given = [f"given {query.given.text}"] if query.given else []
    return Verdict(
        claim=query.claim.name,
        rules=tuple(each.name for each in named),
        statement=query.claim.statement(query.rules),
        verdict=decision.verdict,
        n=query.n,
        proved=decision.proved,
        domain=query.domain.name,
        engine=decision.engine,
        scope=(*decision.scope(audit), *runner.scope()),
        counterexample=_counterexample(query, refutation) if refutation else None,
        reason=decision.reason,
        lemmas=(),
        argument=None,
        trusted=(),
        coq=(),
        certificate=(),
        resumed=runner.resumed,
        seconds=runner.job.elapsed,
        mechanism=decision.mechanism and Mechanism(decision.mechanism),
        count=counted and counted.failing,
        of=counted and counted.of,
        _counted=counted and counted.what,
        _denial=query.claim.denial(query.rules),
        _given=tuple(given),
        _caveats=audit.caveats(query.functions, query.renamed),
        _brief=bool(query.functions),
    )


@verb
def check(
    claim: ClaimLike,
    *rules: RuleLike,
    n: Annotated[int | str | range, Flag("A size (5), a range (2..6), or all.", typed_as=str)],
    domain: DomainOption = "single-peaked",
    engine: Annotated[str, Flag(f"{', '.join(CHOICES)}.")] = "auto",
    timeout: Timeout = None,
    given: Annotated[
        GivenLike | None, Flag("Only profiles that begin so: 1=o3,2=o1>o2. Or FILE.py:NAME.")
    ] = None,
    reading: Annotated[str | None, Flag(f"Of the printed g: {', '.join(READINGS)}.")] = None,
    mapping: Annotated[str | None, Flag(f"For bijection: {', '.join(MAPPINGS)}.")] = None,
    certificate: Annotated[
        str | PathLike[str] | None, Flag("Write the formula and a checked proof.", "DIR", Path)
    ] = None,
    workers: Annotated[int | None, Flag("Processes to use; all cores by default.")] = None,
    cluster: Annotated[str | None, Flag("A Dask scheduler to run on.", "ADDRESS")] = None,
    resume: Annotated[
        str | PathLike[str] | None, Flag("Keep finished pieces here.", "FILE", Path)
    ] = None,
    count: Annotated[bool, Flag("Count the profiles that fail.", excludes=("resume",))] = False,
) -> Verdict:
    """Search all profiles for a counterexample. A range of sizes stops at the smallest one.

    `n="all"` tries a proof for every size. `given` restricts the search: {agent: peak} or
    {agent: [first, second, ...]}, or a function of the market that is True on the problems to keep.
    `domain` is a name, or a function that is True on the rankings to keep. With `count`, the
    verdict says on how many profiles the claim fails.

    >>> check("same", "crawler", "ttc", n="2..4").expect("fails").n
    3
    """
    own = about_chances(claim := preloaded(claim))
    stated = UserLotteryClaim(own) if own else resolve_claim(claim, ALL_CLAIMS)
    stated = _with_options(stated, reading=reading, mapping=mapping)
    rules = tuple(map(preloaded, rules))
    if any(map(is_lottery, rules)):
        stated = FOR_LOTTERIES.get(stated, stated)
    named = _subject(stated, rules)
    stated, chosen = stated.about(named)
    within, every_size = resolve_domain(domain), str(n) == "all"
    lookup("engine", engine, dict.fromkeys(CHOICES))
    if every_size and (certificate is not None or resume is not None):
        raise InputError("--certificate and --resume need a numeric -n")

    given_at, condition = resolve_given(given, stated)

    def query_at(size: int) -> Query:
        return Query(stated, chosen, size, within, given_at(size))

    sizes = () if every_size else parse_sizes(n)
    if count:
        stated.counted()
        if len(sizes) != 1:
            raise InputError("--count takes one size, as in -n 4")
    induction = writer = None
    with (
        watched_job(timeout) as job,
        Audit(functions_of(*chosen, stated, condition), within, job) as audit,
    ):
        queries = list(map(query_at, sizes))
        if certificate is not None:
            queries[0].require_encodable()
            writer = Certificates(Path(certificate), len(queries) > 1, audit, job)
        finished = None if resume is None else _resume_file(resume, queries, engine)
        if finished:
            queries = [replace(q, claim=as_stored(q.claim, finished.version)) for q in queries]
        with Runner(job, workers, cluster, finished) as runner:
            search = Search(engine, runner, audit)
            if every_size:
                decision, induction = decide_all(query_at, search)
            else:
                decision = search.decide(queries, writer.write if writer else None)
            if count and decision.verdict != "unknown":
                decision = search.counted(decision)
    verdict = verdict_of(decision, named, audit, runner)
    if every_size:
        verdict = replace(verdict, n=verdict.n if decision.refutation else "all", mechanism=None)
    if induction:
        verdict = replace(verdict, **induction._asdict())
    return replace(verdict, certificate=tuple(writer.files) if writer else ())
