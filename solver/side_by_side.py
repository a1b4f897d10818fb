"""Deciding many claims at once, so that they share the workers and what is known of each rule."""

from collections.abc import Iterator, Sequence

from crawlerlab.models.claims.claim import Unconfirmed
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import TooLarge, Undecided
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.driver import Decision, Search, best_engine
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.pieces.batch import Batch
from crawlerlab.solver.searches import (
    Searched,
    batches,
    concluded,
    confirmed,
    search,
    whole_search,
)


def _one_size(
    queries: dict[int, Query], whole: Search
) -> Iterator[tuple[int, Searched | TooLarge]]:
    runner, engines = whole.runner, {}
    refused: dict[int, TooLarge] = {}
    passed: set[AnyRule] = set()

    def pieces(k: int) -> Iterator[Batch]:
        try:
            queries[k] = whole.anonymous_form(queries[k])
            engines[k] = best_engine(queries[k])
            yield from batches(queries[k], engines[k], runner.job)
        except TooLarge as error:
            refused[k] = error

    cut = [k for k, query in queries.items() if not whole_search(query)]
    k = -1
    try:
        for number, found in runner.each_found([pieces(k) for k in cut], share=True):
            k = cut[number]
            if k in refused and found is None:
                yield k, refused[k]
            else:
                searched = concluded(queries[k], engines[k], found, runner.job, passed)
                yield k, confirmed(searched, runner.job)
    except Unconfirmed as error:
        raise whole.explain(queries[k], error.instance) from None
    for k in sorted(queries.keys() - cut):
        try:
            query = whole.anonymous_form(queries[k])
            yield k, search(query, best_engine(query), runner)
        except TooLarge as error:
            yield k, error


def _after(before: Decision, query: Query, result: Searched | TooLarge | Undecided) -> Decision:
    if isinstance(result, Searched):
        return Decision.of(result).after(before)
    return Decision("unknown", query, before.engine, (), reason=str(result)).after(before)


def decide_each(sizes: Sequence[Sequence[Query]], whole: Search, audit: Audit) -> list[Decision]:
    """Decide each claim up to its first counterexample. `sizes` has a row of queries for each n."""
    decisions = {k: Decision("holds", query, "z3", ()) for k, query in enumerate(sizes[0])}
    try:
        for every in sizes:
            queries = {k: q for k, q in enumerate(every) if decisions[k].verdict == "holds"}
            declared = dict.fromkeys(f for query in queries.values() for f in query.renamed)
            unaudited: dict[int, Decision] = {}
            with memory_as_unknown():
                audit.begin(every[0].n, list(declared))
                for k, result in _one_size(queries, whole):
                    new, query = _after(decisions[k], every[k], result), every[k]
                    waits = new.verdict == "holds" and (query.functions or query.domain.functions)
                    (unaudited if waits else decisions)[k] = new
                audit.finish()
            decisions |= unaudited
    except Undecided as error:
        for k, old in decisions.items():
            if old.verdict == "holds" and len(old.proved) < len(sizes):
                decisions[k] = _after(old, sizes[len(old.proved)][k], error)
    return list(decisions.values())
