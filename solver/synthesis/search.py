"""Do rules with these axioms exist, and how many?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain
from typing import Literal

from crawlerlab.models.claims.rule_space import Options, Requirement, RuleSpace
from crawlerlab.models.errors import OutOfTime
from crawlerlab.models.problems.instance import Allocation
from crawlerlab.models.rules import RULES
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.solver import engines
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.conflict import minimal_conflict
from crawlerlab.solver.synthesis.encoding import Choices
from crawlerlab.solver.synthesis.proof import Proof, prove

Table = Sequence[Allocation]
"""An allocation for each problem of the space."""


@dataclass
class Findings:
    verdict: Literal["exists", "impossible", "unknown"] = "unknown"
    tables: list[Callable[[], Table]] = field(default_factory=list)
    """Decoded on demand, since few of many are ever looked at."""
    exhausted: bool = False
    """Whether these are all the rules that there are."""
    matches: tuple[str, ...] | None = None
    proof: Proof | None = None
    reason: str | None = None


def _matches(space: RuleSpace, links: Sequence[Requirement], job: Job) -> tuple[str, ...]:
    points = space.point_requirements(range(len(space.problems)))

    def satisfies(rule: AnyRule) -> bool:
        table = cache(lambda problem: rule.outcome(space.problems[problem]).allocation)
        every = job.track(chain(points, links), f"testing {rule.name}", len(points) + len(links))
        if not space.satisfied_by(table, every):
            return False
        # One endowment speaks for all only if the rule is anonymous. Links ignore the endowment.
        others = space.allocations[1:] if space.one_endowment and not rule.anonymous else ()
        problems = (p.endowed(endowment) for endowment in others for p in space.problems)
        outcomes = map(rule.outcome, job.track(problems, f"testing {rule.name}", None))
        return not any(axiom.test(outcome) for outcome in outcomes for axiom in space.points)

    rules = {rule.name: rule for rule in RULES.values() if rule.domain in (None, space.domain)}
    return tuple(name for name, rule in rules.items() if satisfies(rule))


def _propagated(
    space: RuleSpace, options: dict[int, Options], links: Sequence[Requirement], job: Job
) -> dict[int, Options]:
    """Narrow the options around each problem that has only one. Few stay open for the solver."""
    left = dict(options)
    touching: dict[int, list[Requirement]] = {problem: [] for problem in left}
    for link in links:
        touching[link.problem].append(link)
        touching[link.other].append(link)
    settled = [problem for problem in left if len(left[problem]) == 1]
    for problem in job.track(settled, "propagating", len(left)):
        (x,) = left[problem]
        for link in touching[problem]:
            other = link.other if link.problem == problem else link.problem
            before = left[other]
            if link.problem == problem:
                left[other] = tuple(y for y in before if space.allows(link, x, y))
            else:
                left[other] = tuple(y for y in before if space.allows(link, y, x))
            if not left[other]:
                return left
            if len(left[other]) == 1 < len(before):
                settled.append(other)
    return left


def _search(
    space: RuleSpace, wanted: int, engine: str, audit: Audit, job: Job, findings: Findings
) -> None:
    problems = range(len(space.problems))
    options = {k: space.options(k) for k in job.track(problems, "listing options", len(problems))}
    audit.finish()
    every = job.track(problems, "listing axiom instances", len(problems))
    links = [link for problem in every for link in space.pair_requirements(problem)]
    narrowed = _propagated(space, options, links, job)
    if all(narrowed.values()):
        choices = Choices(space, narrowed, job)
        for link in job.track(links, "encoding the axioms", len(links)):
            # Propagation has already enforced every link with a settled end.
            if len(narrowed[link.problem]) > 1 and len(narrowed[link.other]) > 1:
                choices.impose(link)
        inputs = list(choices.circuit.inputs)
        models = engines.load(engine, choices.circuit.cnf(), job).models(inputs)
        for true in job.track(models, "listing rules", wanted):
            if not findings.tables:
                findings.verdict = "exists"
                findings.tables.append(partial(choices.table, true))
                findings.matches = _matches(space, links, job)
            elif len(findings.tables) < wanted:
                findings.tables.append(partial(choices.table, true))
            else:
                return
    findings.exhausted = True
    if not findings.tables:
        findings.verdict, findings.matches = "impossible", ()
        findings.proof = prove(space, minimal_conflict(space, options, links, engine, job), job)


def find_rules(space: RuleSpace, wanted: int, engine: str, audit: Audit, job: Job) -> Findings:
    """Up to `wanted` rules. After a time-out, what was settled by then stands."""
    findings = Findings()
    try:
        audit.begin(space.n, space.renamed)
        with memory_as_unknown():
            _search(space, wanted, engine, audit, job, findings)
    except OutOfTime as error:
        findings.reason = str(error)
    return findings
