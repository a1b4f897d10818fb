"""Deciding a query by formulas over all profiles at once."""

from crawlerlab.models.circuit import FALSE, Circuit
from crawlerlab.models.errors import InputError
from crawlerlab.models.instance import Instance
from crawlerlab.models.query import Query
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job

Found = tuple[Instance, Instance]
"""A problem and its variant at which a claim fails."""


def search_formula(query: Query, engine: str, job: Job) -> Found | None:
    query.require_encodable()
    activity = f"{engine} at n={query.n}"
    job.report(activity)
    covers_something = False
    for part, endowment in enumerate(query.parts()):
        c = Circuit(job.pulse)
        problem, given, cases = query.encode(c, endowment)
        # A formula that admits no problem at all would make every claim hold.
        if engines.load(engine, c.cnf(given), job).solve() is None:
            continue
        covers_something = True
        for done, case in enumerate(cases):
            job.report(activity, part * len(cases) + done, query.part_count * len(cases))
            if case.fails == FALSE:
                continue
            true = engines.load(engine, c.cnf(given, case.fails), job).solve()
            if true is not None:
                value = c.evaluate(true)
                return problem.decode(value), case.variant.decode(value)
    if not covers_something:
        raise nothing_given(query)
    return None


def nothing_given(query: Query) -> InputError:
    assert query.given is not None, "the domain's formula has no model"
    return InputError(
        f"given: no {query.domain.name} problem at n={query.n} satisfies {query.given.text}"
    )
