"""Deciding a claim by going through every profile."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from functools import cache
from itertools import chain, combinations_with_replacement, product
from math import comb, factorial

from crawlerlab.models import limits
from crawlerlab.models.claims.claim import Refutation
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.instance import Instance, standard
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.solver.formula import nothing_given
from crawlerlab.solver.job import Job

ENUMERATION = "enumeration"


def up_to_renaming(query: Query) -> bool:
    """Whether one profile stands for all that have the same rankings in another order."""
    return query.fixes_endowment and not query.claim.has_endowment


def every_problem(query: Query, job: Job) -> Iterator[Instance]:
    n, size, has_endowment = query.n, query.domain.size(query.n), query.claim.has_endowment
    total = comb(size + n - 1, n) if up_to_renaming(query) else size**n
    total *= query.endowment_count if has_endowment else 1
    if total > limits.ENUMERATED_PROFILES:
        raise TooLarge(
            f"{query.claim.name} at n={n} is too large: over {limits.ENUMERATED_PROFILES:,} "
            "profiles to test"
        )
    orders = query.domain.orders(n)
    every = (
        standard(profile, endowment)
        for endowment in (query.endowments() if has_endowment else [None])
        for profile in (
            combinations_with_replacement(orders, n)
            if up_to_renaming(query)
            else product(orders, repeat=n)
        )
    )
    instances = job.track(every, f"testing profiles at n={n}", total)
    return filter(query.given.test if query.given else None, instances)


def search_profiles(query: Query, job: Job) -> Refutation | None:
    kept = every_problem(query, job)
    if (first := next(kept, None)) is None:
        raise nothing_given(query)
    judge = query.claim.judge(query.rules, query.domain, query.fixes_endowment)
    return query.claim.search(query.rules, chain([first], kept), judge)


def _remembering(rule: AnyRule) -> AnyRule:
    plain = copy(rule.assuming(anonymous=False))
    object.__setattr__(plain, "outcome", cache(rule.outcome))
    return plain


def plainly(query: Query) -> Query | None:
    """The query without any symmetry, if it runs users' functions and is cheap to enumerate."""
    n, domain = query.n, query.domain
    if not query.functions or factorial(n) > limits.CONFIRMED:
        return None
    if (
        domain.size(n) ** n * factorial(n) * query.claim.variation.count(n, domain)
        > limits.CONFIRMED
    ):
        return None
    claim, rules = query.claim.assuming(anonymous=False), tuple(map(_remembering, query.rules))
    return replace(query, claim=claim, rules=rules, guessed=False)
