"""Deciding a claim by going through every profile."""

from itertools import chain, combinations_with_replacement, product
from math import comb

from crawlerlab.models.claims.claim import Refutation
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.instance import standard
from crawlerlab.solver.formula import nothing_given
from crawlerlab.solver.job import Job

ENUMERATION = "enumeration"
MAX_PROFILES = 10**7


def search_profiles(query: Query, job: Job) -> Refutation | None:
    n, size = query.n, query.domain.size(query.n)
    total = comb(size + n - 1, n) if query.fixes_endowment else size**n
    if total > MAX_PROFILES:
        raise TooLarge(
            f"{query.claim.name} at n={n} is too large: over {MAX_PROFILES:,} profiles to test"
        )
    orders = query.domain.orders(n)
    every = (
        combinations_with_replacement(orders, n)
        if query.fixes_endowment
        else product(orders, repeat=n)
    )
    instances = map(standard, job.track(every, f"testing profiles at n={n}", total))
    kept = filter(query.given.test if query.given else None, instances)
    if (first := next(kept, None)) is None:
        raise nothing_given(query)
    return query.claim.search(query.rules, chain([first], kept))
