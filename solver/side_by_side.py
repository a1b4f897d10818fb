"""Deciding many claims at once, so that they share the workers and what is known of each rule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import OutOfTime, TooLarge
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.driver import Decision, Search, best_engine
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.pieces.batch import Batch
from crawlerlab.solver.searches import WHOLE, Searched, Unconfirmed, batches, concluded, search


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

    cut = [k for k, query in queries.items() if query.claim.methods.search not in WHOLE]
    k = -1
    try:
        for number, found in runner.each_found([pieces(k) for k in cut], share=True):
            k = cut[number]
            if k in refused and found is None:
                yield k, refused[k]
            else:
                yield k, concluded(queries[k], engines[k], found, runner.job, passed)
    except Unconfirmed as error:
        raise whole.explain(queries[k], error.instance) from None
    for k in sorted(queries.keys() - cut):
        try:
            query = whole.anonymous_form(queries[k])
            yield k, search(query, best_engine(query), runner)
        except TooLarge as error:
            yield k, error


def decide_each(sizes: Sequence[Sequence[Query]], whole: Search, audit: Audit) -> list[Decision]:
    """`sizes` has the same questions at each size. Each stops at its first counterexample."""
    decisions = [Decision("holds", query, "z3", ()) for query in sizes[0]]
    for every in sizes:
        queries = {k: query for k, query in enumerate(every) if decisions[k].verdict == "holds"}
        n, held = every[0].n, {}
        try:
            with memory_as_unknown():
                audit.begin(n, [*dict.fromkeys(f for q in queries.values() for f in q.renamed)])
                for k, result in _one_size(queries, whole):
                    proved = decisions[k].proved
                    if isinstance(result, TooLarge):
                        decisions[k] = Decision(
                            "unknown", every[k], "z3", proved, reason=str(result)
                        )
                    elif result.refutation:
                        decisions[k] = Decision("fails", *result[:2], proved, result.refutation)
                    else:
                        held[k] = Decision(
                            "holds", *result[:2], (*proved, n), mechanism=result.mechanism
                        )
                # A claim holds only once the users' functions have passed their replays.
                audit.finish()
        except OutOfTime as error:
            for k in (k for k in queries if decisions[k].verdict == "holds"):
                decisions[k] = replace(
                    decisions[k],
                    verdict="unknown",
                    query=every[k],
                    reason=str(error),
                    mechanism=None,
                )
            break
        for k, decision in held.items():
            decisions[k] = decision
    return decisions
