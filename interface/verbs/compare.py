"""The verb `compare`: the table of rules against axioms."""

from collections.abc import Sequence
from itertools import product

from crawlerlab.arguments.axioms import ClaimLike, resolve_claim
from crawlerlab.arguments.domains import DomainLike, resolve_domain
from crawlerlab.arguments.rules import RuleLike, resolve_rule
from crawlerlab.arguments.sizes import parse_sizes
from crawlerlab.models.claims.catalogue import AXIOMS
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.query import Query, functions_of
from crawlerlab.models.errors import InputError
from crawlerlab.models.rules.explored import Diagrams
from crawlerlab.models.rules.user import UserRule
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.common.base import FrozenDict
from crawlerlab.results.comparison import Comparison
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.driver import Search
from crawlerlab.solver.pieces.runner import Runner
from crawlerlab.solver.side_by_side import decide_each
from crawlerlab.verbs.base import verb
from crawlerlab.verbs.check import verdict_of


def _require_distinct(kind: str, names: Sequence[str]) -> None:
    if not names:
        raise InputError(f"compare needs at least one {kind}")
    for name in names:
        if names.count(name) > 1:
            raise InputError(
                f"the {kind} {name} is named twice, and the table needs each name once"
            )


@verb
def compare(
    *rules: RuleLike,
    n: int | str | range,
    axioms: Sequence[ClaimLike] | None = None,
    domain: DomainLike = "single-peaked",
    timeout: float | None = None,
) -> Comparison:
    """Check each axiom for each rule at the sizes from 2 to n, or in a range such as "3..4".

    The axioms are by default all that `synthesize` takes by name.

    >>> compare("crawler", "ttc", n=3, axioms=["core"]).table
    {'crawler': {'core': 'fails'}, 'ttc': {'core': 'holds'}}
    """
    chosen, within, sizes = list(map(resolve_rule, rules)), resolve_domain(domain), parse_sizes(n)
    if isinstance(n, int) or str(n).strip().isdigit():
        sizes = range(min(2, sizes[0]), sizes.stop)
    listed = [axioms] if isinstance(axioms, str) or callable(axioms) else axioms
    claims = [
        resolve_claim(a, AXIOMS, "property") for a in (PROPERTIES if listed is None else listed)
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
