"""Deciding a claim: choose an engine, search each size, and replay what is found."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from typing import Literal

from crawlerlab.models.claims.claim import Refutation, Unconfirmed
from crawlerlab.models.claims.obvious.mechanism import Mechanism
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import Bug, OutOfTime, TooLarge, Undecided
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.tracing.explore import Unrepeatable
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.counts.count import Count, count
from crawlerlab.solver.engines import ENGINES
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.enumeration import ENUMERATION
from crawlerlab.solver.formula import CUBES, begun_by_formula
from crawlerlab.solver.paths.plans import PATHS, NotByPaths, assumptions, obstacle
from crawlerlab.solver.pieces.runner import Runner
from crawlerlab.solver.searches import WHOLE, Searched, confirmed, search, whole_search

CHOICES = ("auto", *ENGINES, CUBES, PATHS)

_HEAD_START = 3.0
"""Z3 gets this many seconds before a very long search, as it often refutes a claim at once."""
_HEAD_START_FROM = {CUBES: 7, PATHS: 9}


@dataclass(frozen=True)
class Decision:
    verdict: Literal["holds", "fails", "unknown"]
    query: Query
    """The query at the last size that was tried."""
    engine: str
    proved: tuple[int, ...]
    refutation: Refutation | None = None
    reason: str | None = None
    count: Count | None = None
    mechanism: Mechanism | None = None
    earlier: tuple[str, ...] = ()
    """The engines that proved smaller sizes, whose assumptions the verdict rests on too."""

    @classmethod
    def of(cls, searched: Searched) -> "Decision":
        query, engine, refutation, mechanism = searched
        if refutation:
            return cls("fails", query, engine, (), refutation)
        return cls("holds", query, engine, (query.n,), mechanism=mechanism)

    def after(self, before: "Decision") -> "Decision":
        """This decision about one size, together with what was proved of the smaller ones."""
        earlier = (*before.earlier, before.engine) if before.proved else ()
        return replace(self, proved=before.proved + self.proved, earlier=earlier)

    def scope(self, audit: Audit) -> tuple[str, ...]:
        query = self.query
        by_engine = assumptions(query) if PATHS in (*self.earlier, self.engine) else ()
        # After a time-out, a user's domain may not even be listed.
        of_domain = query.domain.scope(query.n) if self.verdict != "unknown" else ()
        return (
            *query.scope(),
            *of_domain,
            *by_engine,
            *audit.scope(query.renamed, query.functions),
        )


def best_engine(query: Query) -> str:
    """The rules of thumb here come from the table that benchmarks/bench_engines.py measures."""
    if whole := whole_search(query):
        return whole
    # One formula covers all endowments of built-in rules, which a walk would take one by one.
    if not 4 < query.n <= 10 or not (query.paths or query.fixes_endowment):
        return "z3"
    return CUBES if obstacle(query) or query.domain.size(query.n) > 720 else PATHS


def _with_causes(error: Exception, query: Query) -> str:
    return "; ".join([str(error), *(f.slowed_by for f in query.functions if f.slowed_by)])


class Search:
    """Decides one claim at one size after another, with the same workers and the same audit."""

    def __init__(self, engine: str, runner: Runner, audit: Audit) -> None:
        self._option, self.runner, self._audit = engine, runner, audit
        self._engine = "z3" if engine == "auto" else engine
        """The engine in use, which a verdict names after a time-out."""
        audit.share(runner.workers)

    def _by_best_engine(self, query: Query) -> Searched:
        if self._option != "auto":
            return search(query, self._option, self.runner)
        self._engine, resume = best_engine(query), self.runner.resume
        # A size that was begun by cubes, when its claim had no walk, keeps its finished pieces.
        if self._engine == PATHS and resume and begun_by_formula(query.n, resume.labels):
            self._engine = CUBES
        if query.n >= _HEAD_START_FROM.get(self._engine, inf):
            with suppress(OutOfTime, TooLarge), self.runner.job.within(_HEAD_START):
                return search(query, "z3", Runner(self.runner.job, workers=1))
        try:
            return search(query, self._engine, self.runner)
        except NotByPaths:
            return search(query, "z3", self.runner)

    def _if_anonymous(self, query: Query) -> Query | None:
        """The query at one endowment, if seeded tests suggest that its functions are anonymous."""
        guess = query.if_anonymous()
        if guess is None:
            return None
        tests = (self._audit.anonymity[f] for f in guess.renamed if f not in query.renamed)
        return None if any(test.seeded(query.n) for test in tests) else guess

    def _is_anonymous(self, guess: Query, query: Query) -> bool:
        tests = (self._audit.anonymity[f] for f in guess.renamed if f not in query.renamed)
        return not any(test.full(query.n, query.claim.variation) for test in tests)

    def anonymous_form(self, query: Query) -> Query:
        """The query at one endowment if its functions prove anonymous, and else as it is."""
        guess = self._if_anonymous(query)
        return guess if guess and self._is_anonymous(guess, query) else query

    def _by_renaming(self, query: Query) -> Searched | None:
        """Search one endowment, if functions that are not declared anonymous turn out to be so.

        A counterexample stands by itself, so the costly full test is made only if none is found.
        """
        # A resume file of version 1 has pieces for every endowment of such a function.
        if self.runner.resume and self.runner.resume.version == 1:
            return None
        if guess := self._if_anonymous(query):
            with suppress(Unconfirmed):
                searched = self._by_best_engine(guess)
                if searched.refutation:
                    return searched._replace(query=query)
                if self._is_anonymous(guess, query):
                    return searched
        return None

    def counted(self, decision: Decision) -> Decision:
        """The decision with the number of problems that fail, or with why that is unknown."""
        try:
            with memory_as_unknown():
                query = decision.query
                # A function that has misled the search may mislead the test of its anonymity too.
                if decision.engine != ENUMERATION or whole_search(query):
                    query = self.anonymous_form(query)
                found = count(query, decision.verdict == "holds", decision.engine, self.runner)
                self._audit.finish()
        except Unconfirmed as error:
            raise self.explain(query, error.instance) from None
        except Undecided as error:
            return replace(decision, reason=f"the count is unknown: {error}")
        return replace(decision, query=query, count=found)

    def explain(self, query: Query, instance: Instance) -> Exception:
        """The error for a counterexample that the direct forms do not confirm."""
        for test in (self._audit.anonymity[function] for function in query.renamed):
            test.refuse(test.full(query.n, query.claim.variation))
        if query.functions:
            return Unrepeatable(" or ".join(str(f.code) for f in query.functions), instance)
        return Bug(
            f"a counterexample to {query.claim.name} was found that the direct form does not "
            f"confirm: {instance.spell_profile()}"
        )

    def _one_size(self, query: Query) -> Searched:
        if query.claim.functions:
            engine = best_engine(query) if self._option == "auto" else self._option
            if engine not in (PATHS, *WHOLE):
                query.require_encodable()  # The audit would keep the user waiting for this refusal.
        self._audit.begin(query.n, query.renamed, query.claim.variation)
        try:
            searched = self._by_renaming(query) or self._by_best_engine(query)
            searched = confirmed(searched, self.runner.job)
        except Unconfirmed as error:
            raise self.explain(query, error.instance) from None
        try:
            self._audit.finish()
        except Undecided:
            # A counterexample that was replayed is not given up for lack of time.
            if not searched.refutation:
                raise
        return searched

    def decide(
        self, queries: Sequence[Query], after_each: Callable[[Decision], None] | None = None
    ) -> Decision:
        """Search the sizes in order, up to the first counterexample."""
        decision = Decision("holds", queries[0], self._engine, ())
        for query in queries:
            before, proved = decision, decision.proved
            try:
                decision = Decision.of(self._one_size(query)).after(before)
                if after_each:
                    after_each(decision)
            except Undecided as error:
                why = _with_causes(error, query)
                return Decision("unknown", query, self._engine, (), reason=why).after(before)
            except TooLarge as error:
                holds = f". It holds for n={proved[0]}..{proved[-1]}." if proved else ""
                raise TooLarge(_with_causes(error, query) + holds) from None
            if decision.refutation:
                break
        return decision
