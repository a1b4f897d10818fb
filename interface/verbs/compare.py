"""The verb `compare`: rules side by side, by their axioms, their welfare, or on one problem."""

from collections.abc import Sequence
from itertools import product
from math import inf
from pathlib import Path
from typing import Annotated, Literal, overload

from crawlerlab.arguments.axioms import ClaimLike, resolve_claim
from crawlerlab.arguments.domains import DomainLike, DomainOption, resolve_domain
from crawlerlab.arguments.flags import Flag, Timeout
from crawlerlab.arguments.loading import preloaded
from crawlerlab.arguments.rules import RuleLike, resolve_rule
from crawlerlab.arguments.whole_numbers import parse_sizes
from crawlerlab.models.claims.catalogue import AXIOMS
from crawlerlab.models.claims.properties import OF_ONE_SIZE, PROPERTIES
from crawlerlab.models.claims.query import Query, functions_of
from crawlerlab.models.domains import Domain, Listed
from crawlerlab.models.errors import InputError
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.rules.explored import Diagrams
from crawlerlab.models.rules.user import UserRule
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.common.base import FrozenDict
from crawlerlab.results.comparison import Comparison
from crawlerlab.results.on_a_problem import ProblemComparison
from crawlerlab.results.problem import Problem
from crawlerlab.results.welfare import Welfare
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.counts.welfare import rank_chances
from crawlerlab.solver.driver import Search
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.plans import too_large
from crawlerlab.solver.pieces.runner import Runner
from crawlerlab.solver.side_by_side import decide_each
from crawlerlab.verbs.base import verb
from crawlerlab.verbs.check import verdict_of
from crawlerlab.verbs.solve import solve


def _require_distinct(kind: str, names: Sequence[str]) -> None:
    if not names:
        raise InputError(f"compare needs at least one {kind}")
    for name in names:
        if names.count(name) > 1:
            raise InputError(
                f"the {kind} {name} is named twice, and the table needs each name once. "
                "A function can be given another name by its decorator's name="
            )


def _on_problem(
    rules: Sequence[RuleLike], problem: Problem, timeout: float | None
) -> ProblemComparison:
    rules = list(map(preloaded, rules))
    _require_distinct("rule", [resolve_rule(rule).name for rule in rules])
    with Job(timeout, patience=inf):
        solutions = [solve(problem, rule, timeout=timeout) for rule in rules]
        compared = ProblemComparison(problem, FrozenDict((s.rule, s) for s in solutions))
        compared.totals  # noqa: B018 - Worked out now, they share what is left of one time limit.
    return compared


def _welfare(rules: Sequence[AnyRule], n: int, domain: Domain, timeout: float | None) -> Welfare:
    _require_distinct("rule", [rule.name for rule in rules])
    with (
        watched_job(timeout) as job,
        Audit(functions_of(*rules), domain, job) as audit,
        Runner(job) as runner,
    ):
        for rule in rules:
            # A query refuses a rule that is not defined here, whatever its claim is.
            if error := too_large(Query(PROPERTIES["efficient"], (rule,), n, domain)):
                raise error
        audit.share(runner.workers)
        audit.begin(n, ())
        found = {rule.name: rank_chances(rule, n, domain, runner) for rule in rules}
        audit.finish()
    scope = f"{domain.describe()}, each as likely", "agent k owns object k", *domain.scope(n)
    return Welfare(n, domain.name, (*scope, *audit.scope(())), job.elapsed, found)


@overload
def compare(
    *rules: RuleLike, problem: Problem, timeout: float | None = ...
) -> ProblemComparison: ...
@overload
def compare(
    *rules: RuleLike,
    n: int | str,
    welfare: Literal[True],
    domain: DomainLike = ...,
    timeout: float | None = ...,
) -> Welfare: ...
@overload
def compare(
    *rules: RuleLike,
    n: int | str | range,
    axioms: Sequence[ClaimLike] | None = ...,
    domain: DomainLike = ...,
    timeout: float | None = ...,
) -> Comparison: ...
@verb
def compare(
    *rules: RuleLike,
    n: Annotated[
        int | str | range | None,
        Flag("The largest size (from 2 up), or a range (3..4).", typed_as=str, may_be_empty=True),
    ] = None,
    axioms: Annotated[
        Sequence[ClaimLike] | None,
        Flag("The rows: names, or FILE.py:NAME.", "A,B,...", list[str], may_be_empty=True),
    ] = None,
    domain: DomainOption = "single-peaked",
    timeout: Timeout = None,
    problem: Annotated[
        Problem | None,
        Flag(
            "Run the rules on this problem.",
            "FILE",
            Path,
            excludes=("n", "axioms", "welfare", "domain"),
        ),
    ] = None,
    welfare: Annotated[
        bool, Flag("Give each agent's ranks over all profiles of size n.", excludes=("axioms",))
    ] = False,
) -> Comparison | ProblemComparison | Welfare:
    """Check each axiom for each rule at the sizes from 2 to n, or in a range such as "3..4".

    The axioms are by default those of `synthesize` that need no smaller markets. With `welfare`,
    give each agent's ranks over all profiles of size n instead. With `problem`, run the rules on
    that one.

    >>> compare("crawler", "ttc", n=3, axioms=["core"]).table
    {'crawler': {'core': 'fails'}, 'ttc': {'core': 'holds'}}
    """
    if problem is not None:
        return _on_problem(rules, problem, timeout)
    if n is None:
        raise InputError("compare needs -n, or --problem")
    chosen, within, sizes = list(map(resolve_rule, rules)), resolve_domain(domain), parse_sizes(n)
    if welfare:
        if len(sizes) > 1:
            raise InputError("--welfare takes one size, as in -n 4")
        return _welfare(chosen, sizes[0], within, timeout)
    if str(n).strip().isdigit() and not isinstance(within, Listed):
        sizes = range(min(2, sizes[0]), sizes.stop)
    listed = [axioms] if isinstance(axioms, str) or callable(axioms) else axioms
    claims = [
        resolve_claim(a, AXIOMS, "property") for a in (OF_ONE_SIZE if listed is None else listed)
    ]
    _require_distinct("rule", [rule.name for rule in chosen])
    _require_distinct("axiom", [claim.name for claim in claims])
    kept = {r.name: r.diagrams if isinstance(r, UserRule) else Diagrams(r) for r in chosen}
    cells = list(product(chosen, claims))
    with (
        watched_job(timeout) as job,
        Audit(functions_of(*chosen, *claims), within, job) as audit,
        Runner(job) as runner,
    ):
        queries = [
            [Query(*claim.about([rule]), size, within, kept=kept) for rule, claim in cells]
            for size in sizes
        ]
        decisions = decide_each(queries, Search("auto", runner, audit), audit)
    verdicts = iter(verdict_of(each, each.query.rules, audit, runner) for each in decisions)
    return Comparison(
        verdicts=FrozenDict(
            (rule.name, FrozenDict((claim.name, next(verdicts)) for claim in claims))
            for rule in chosen
        ),
        sizes=tuple(sizes),
        domain=within.name,
        seconds=job.elapsed,
    )
