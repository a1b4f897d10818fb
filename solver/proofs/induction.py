"""Proving the lemmas of an induction with Z3, for a line of any length."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import Any

import z3

from crawlerlab.models.errors import FalseLemma, Undecided, ensure
from crawlerlab.models.induction.lemmas import Hints, Lemma
from crawlerlab.models.induction.line import Line, Term
from crawlerlab.models.induction.proofs import Proof, lemmas_for
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.engines.z3_engine import new_context
from crawlerlab.solver.job import Job, supervise

_SHORT = 4
_EFFORT = 30_000_000
"""Z3's resource limit for one lemma. Unlike a time limit, it is the same on every machine."""


class Z3Logic:
    """With a bound, lines are that long and quantifiers are written out, so Z3 finds models."""

    def __init__(self, bound: int | None = None) -> None:
        self.context, self._bound, self._fresh = new_context(), bound, count()

    def _fact(self, fact: Term) -> Term:
        return z3.BoolVal(fact, self.context) if isinstance(fact, bool) else fact

    def _joined(self, connective: Any, facts: Sequence[Term]) -> Term:
        """z3.And and z3.Or spend most of a proof's time on converting their arguments."""
        terms = list(map(self._fact, facts))
        parts = (z3.Ast * len(terms))(*(term.as_ast() for term in terms))
        return z3.BoolRef(connective(self.context.ref(), len(terms), parts), self.context)

    def all(self, *facts: Term) -> Term:
        return self._joined(z3.Z3_mk_and, facts)

    def any(self, *facts: Term) -> Term:
        return self._joined(z3.Z3_mk_or, facts)

    def implies(self, premise: Term, conclusion: Term) -> Term:
        return z3.Implies(self._fact(premise), self._fact(conclusion))

    def ite(self, condition: Term, then: Term, otherwise: Term) -> Term:
        return z3.If(condition, then, otherwise, self.context)

    def every(self, start: Term, stop: Term, fact: Callable[[Term], Term]) -> Term:
        def guarded(k: Term) -> Term:
            return self.implies(self.all(start <= k, k < stop), fact(k))

        if self._bound is not None:
            end = min(stop.as_long(), self._bound) if z3.is_int_value(stop) else self._bound
            return self.all(True, *(guarded(z3.IntVal(k, self.context)) for k in range(end)))
        k = self.integer(f"k{next(self._fresh)}")
        return z3.ForAll([k], guarded(k))

    def integer(self, name: str) -> Term:
        return z3.Int(name, self.context)

    def function(self, name: str, arity: int) -> Callable[..., Term]:
        function: Callable[..., Term] = z3.Function(name, *[z3.IntSort(self.context)] * (arity + 1))
        return function


def _depth(fact: Term) -> int:
    if z3.is_quantifier(fact):
        return 1 + _depth(fact.body())
    return max(map(_depth, fact.children()), default=0) if z3.is_bool(fact) else 0


def _applied(fact: Term, places: Sequence[Sequence[Term]]) -> Term:
    """The fact with its outer quantifiers written out at places[0], the next at places[1], ...

    Only conjunctions and the conclusions of implications are entered, so the fact implies this.
    """
    if z3.is_quantifier(fact):
        bodies = (z3.substitute_vars(fact.body(), place) for place in places[0])
        return z3.And(*(_applied(body, places[1:]) for body in bodies))
    if z3.is_and(fact):
        return z3.And(*(_applied(part, places) for part in fact.children()))
    if z3.is_implies(fact):
        return z3.Implies(fact.arg(0), _applied(fact.arg(1), places))
    return fact


def _hinted(facts: Sequence[Term], hints: Hints) -> Iterator[Term]:
    """Z3's own choice of instances runs in circles on k+1, so each lemma names its own."""
    for fact in facts:
        if _depth(fact) == 4:
            yield from (_applied(fact, [[i], [b], [a], [c]]) for i, a, b, c in hints.valleys)
        else:
            yield _applied(fact, [hints.places] * 3)


class _Theory:
    def __init__(self, proof: Proof, rules: Sequence[str], bound: int | None) -> None:
        self.logic = Z3Logic(bound)
        line = Line(self.logic, self.logic.integer("n"), self.logic.function("utility", 2))
        self.background = [
            line.single_peaked(),
            line.size >= 1 if bound is None else line.size == bound,
        ]
        self.lemmas = lemmas_for(proof, line, rules)

    def ask(self, facts: Iterable[Term]) -> Any:
        solver = z3.Solver(ctx=self.logic.context)
        solver.set("ctrl_c", False, "rlimit", _EFFORT)
        solver.add(*facts)
        return supervise(solver.check, self.logic.context.interrupt)

    def proves(self, lemma: Lemma) -> bool:
        facts, goal = [*self.background, *lemma.assumes], lemma.concludes
        if _depth(goal):
            # What holds of k holds everywhere, provided that nothing else speaks of k.
            k = self.logic.integer("k")
            ensure(
                _depth(goal) == 1
                and all(z3.substitute(f, (k, k + 1)).eq(f) for f in (*facts, goal)),
                "a lemma's goal cannot be proved at one position",
            )
            goal = _applied(goal, [[k]])
        return bool(self.ask([*_hinted(facts, lemma.hints), z3.Not(goal)]) == z3.unsat)


@memory_as_unknown()
def discharge(proof: Proof, rules: Sequence[str], job: Job) -> tuple[str, ...]:
    """Prove the lemmas, and return them in words. False or vacuous ones raise FalseLemma."""
    unbounded, short = _Theory(proof, rules, None), _Theory(proof, rules, _SHORT)
    pairs = list(zip(unbounded.lemmas, short.lemmas))
    for lemma, example in job.track(pairs, "proving lemmas", len(pairs)):
        facts = [*short.background, *example.assumes]
        met = short.ask(facts)
        if met == z3.unsat:
            raise FalseLemma(f"a lemma's assumptions cannot be met, so it is empty: {lemma.text}")
        if short.ask([*facts, z3.Not(example.concludes)]) == z3.sat:
            raise FalseLemma(f"a lemma is false on a line of {_SHORT}: {lemma.text}")
        if met != z3.sat or not unbounded.proves(lemma):
            raise Undecided(f"Z3 did not prove a lemma: {lemma.text}")
    return tuple(lemma.text for lemma in unbounded.lemmas)
