"""Testing that a user's axiom is anonymous, by a formula that compares its diagrams."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations, product
from math import factorial

from crawlerlab.models.circuit import FALSE, Circuit, Lit
from crawlerlab.models.domains import Domain, decode
from crawlerlab.models.logic.symbolic import (
    chosen,
    same_preference,
    unknown_problem,
    unknown_reports,
)
from crawlerlab.models.problems.changes import Change
from crawlerlab.models.problems.instance import NOTHING, Order, standard, swapped
from crawlerlab.models.tracing.allocations import accepts
from crawlerlab.models.tracing.diagram import Diagram
from crawlerlab.models.user.axiom import Axiom
from crawlerlab.models.user.function import Call
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job


def cost(axiom: Axiom, n: int, domain: Domain, searched: bool) -> int:
    """About how many calls the test takes, or as many as would take as long.

    A size that is `searched` needs the diagrams at one endowment anyway.
    """
    paths = axiom.paths_at(n, domain)
    if not axiom.looks_alike_at_all_endowments():
        return paths * factorial(n)
    return paths // 10 if searched else 3 * paths


def mismatches(axiom: Axiom, n: int, domain: Domain, job: Job) -> Iterator[tuple[Call, Order]]:
    """Yield a call whose answer changes with a renaming of the agents, if there is one."""
    line, c = tuple(range(n)), Circuit()
    job.count(f"following {axiom.name} at n={n}", axiom.paths_at(n, domain))
    here = {change: axiom.diagram(domain, line, change) for change in axiom.changes(line)}
    renamings = list(permutations(line))[1:]
    if axiom.looks_alike_at_all_endowments() and n > 2:
        renamings = [swapped(line, 0, 1), (*line[1:], 0)]  # Every renaming is a chain of these.
    problem = unknown_problem(c, n, domain, any_endowment=False)
    reports = unknown_reports(c, problem) if axiom.own_reports else problem.profile
    x, y = (c.permutation(n, lambda i, o: "an allocation") for _ in range(2))
    answers: dict[tuple[Diagram, Order], Lit] = {}

    def answer(diagram: Diagram, roles: Order) -> Lit:
        if (diagram, roles) not in answers:
            p, a, r, b = ([rows[k] for k in roles] for rows in (problem.profile, x, reports, y))
            answers[diagram, roles] = accepts(c, diagram, p, a, r, b)  # type: ignore[arg-type]
        return answers[diagram, roles]

    def occurs(change: Change) -> Lit:
        liars = change.agents if axiom.own_reports else ()
        staying = [i for i, item in enumerate(change.endowment) if item != NOTHING]
        return c.and_(
            *(-same_preference(c, problem.profile[i], reports[i]) for i in liars),
            *(c.any(y[i][change.endowment[k]] for k in staying) for i in staying),
        )

    differs: dict[Lit, tuple[Change, Order]] = {}
    activity = f"testing that {axiom.name} is anonymous at n={n}"
    for roles, change in job.track(product(renamings, here), activity, len(renamings) * len(here)):
        there = axiom.diagram(domain, roles, change.recast(roles))
        unequal = c.differ(answer(here[change], line), answer(there, roles))
        differs[c.and_(occurs(change), unequal)] = change, roles
    if (some := c.any(differs)) == FALSE:
        return
    if (true := engines.load("z3", c.cnf(some), job).solve()) is not None:
        value = c.evaluate(true)
        change, roles = next(differs[literal] for literal in differs if value(literal))
        rankings = [decode(p, value) for p in (*problem.profile, *reports[: n * axiom.own_reports])]
        instance = replace(standard(rankings[:n]), rankings=tuple(rankings))
        then = (NOTHING if e == NOTHING else o for e, o in zip(change.endowment, chosen(y, value)))
        yield Call(instance, axiom.argument(change, chosen(x, value), tuple(then))), roles
