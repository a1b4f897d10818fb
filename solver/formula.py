"""Deciding a query as one formula over all profiles."""

from crawlerlab.models.circuit import FALSE, Circuit
from crawlerlab.models.instance import Instance
from crawlerlab.models.query import Query
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job


def search_formula(query: Query, engine: str, job: Job) -> tuple[Instance, Instance] | None:
    """A problem and its variant at which the claim fails, or None if there is none."""
    job.report(f"encoding n={query.n}")
    c = Circuit(job.pulse)
    problem, cases = query.encode(c)
    for case in job.track(cases, f"{engine} at n={query.n}", len(cases)):
        if case.fails == FALSE:
            continue
        true = engines.load(engine, c.cnf(case.fails), job).solve()
        if true is not None:
            value = c.evaluate(true)
            return problem.decode(value), case.variant.decode(value)
    return None
