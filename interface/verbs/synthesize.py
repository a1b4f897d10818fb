"""The verb `synthesize`: which rules satisfy some axioms?"""

from crawlerlab.arguments.axioms import ClaimLike, resolve_claim
from crawlerlab.arguments.domains import DomainLike, resolve_domain
from crawlerlab.arguments.sizes import parse_sizes
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.query import functions_of
from crawlerlab.models.claims.rule_space import RuleSpace
from crawlerlab.models.errors import InputError
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.impossibility import impossibility
from crawlerlab.results.synthesis import Synthesis
from crawlerlab.solver import engines
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.synthesis.search import find_rules
from crawlerlab.verbs.base import verb


@verb
def synthesize(
    *axioms: ClaimLike,
    n: int | str,
    domain: DomainLike = "single-peaked",
    count: bool = False,
    cap: int = 1000,
    engine: str = "auto",
    timeout: float | None = None,
) -> Synthesis:
    """Search over all rules for n agents. With `count`, list them, up to `cap`.

    >>> synthesize("efficient", "individually-rational", "strategy-proof", n=3, count=True).count
    4
    """
    once = (axiom for k, axiom in enumerate(axioms) if axiom not in axioms[:k])
    resolved = [resolve_claim(axiom, PROPERTIES, "axiom") for axiom in once]
    sizes, used = parse_sizes(n), engines.choose(engine, auto="z3")
    if not resolved:
        raise InputError(f"name at least one axiom: {', '.join(PROPERTIES)}")
    if len(sizes) > 1:
        raise InputError(f"-n: synthesize takes one size, not {n!r}")
    if not isinstance(cap, int) or cap < 1:
        raise InputError(f"--cap must be a whole number from 1 up, not {cap!r}")
    within = resolve_domain(domain)
    with watched_job(timeout) as job, Audit(functions_of(*resolved), within, job) as audit:
        space = RuleSpace(resolved, sizes[0], within)
        found = find_rules(space, cap if count else 1, used, audit, job)
    return Synthesis(
        axioms=tuple(axiom.name for axiom in resolved),
        verdict=found.verdict,
        n=space.n,
        domain=within.name,
        engine=used,
        count=len(found.tables) if found.exhausted or (count and found.tables) else None,
        count_is_exact=found.exhausted,
        matches=found.matches,
        proof=impossibility(space, found.proof) if found.proof else None,
        reason=found.reason,
        seconds=job.elapsed,
        _audited=audit.scope(space.renamed),
        _space=space,
        _findings=found,
    )
