"""Testing a property of a lottery rule on every profile, one by one."""

from itertools import combinations_with_replacement, product
from math import comb

from crawlerlab.models.errors import TooLarge
from crawlerlab.models.fairness import FairnessClaim
from crawlerlab.models.instance import standard
from crawlerlab.models.lotteries import RandomPriority
from crawlerlab.models.query import Query
from crawlerlab.solver.formula import Found, nothing_given
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.budget import Budget
from crawlerlab.solver.lotteries.matrix import recurrence_plan

MAX_PROFILES = 10**8


def search_profiles(query: Query, job: Job) -> Found | None:
    claim, n, size = query.claim, query.n, query.domain.size(query.n)
    assert isinstance(claim, FairnessClaim)
    total = comb(size + n - 1, n) if query.fixes_endowment else size**n
    if total > MAX_PROFILES:
        raise TooLarge(
            f"{claim.name} at n={n} is too large: over {MAX_PROFILES:,} profiles to test"
        )
    orders = query.domain.orders(n)
    profiles = (
        combinations_with_replacement(orders, n)
        if query.fixes_endowment
        else product(orders, repeat=n)
    )
    covers_something = False
    for instance in map(standard, job.track(profiles, f"testing profiles at n={n}", total)):
        if query.given and not query.given.test(instance):
            continue
        covers_something = True
        if isinstance(claim.lottery, RandomPriority):
            chances = recurrence_plan(instance, Budget(job)).run()
        else:
            chances = claim.lottery.chances(instance)
        if claim.fairness.test(instance, chances):
            return instance, instance
    if not covers_something:
        raise nothing_given(query)
    return None
