"""Z3's SAT core."""

import sys
from collections.abc import Sequence
from typing import Any

import z3

from crawlerlab.models.circuit import Cnf, Lit
from crawlerlab.models.errors import OutOfTime
from crawlerlab.solver.engines.base import Engine
from crawlerlab.solver.job import supervise


def _memory_is_capped() -> bool:
    if sys.platform == "win32" or z3.get_param("memory_max_size") != "0":
        return True
    import resource

    limits = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(limit)[0] != resource.RLIM_INFINITY for limit in limits)


def _require_room() -> None:
    configuration = z3.Z3_mk_config()
    # Z3's Python layer also makes a global context as soon as it needs a symbol.
    trials = [z3.Z3_mk_context_rc(configuration) for _ in range(2)] if configuration else []
    for trial in filter(None, trials):
        z3.Z3_del_context(trial)
    if configuration:
        z3.Z3_del_config(configuration)
    if not (trials and all(trials)):
        raise MemoryError("Z3 has no room to start")


def new_context() -> Any:
    """z3.Context crashes if it is refused memory, so under a cap the layer below is tried first."""
    if _memory_is_capped():
        _require_room()
    return z3.Context()


class Z3Engine(Engine):
    def load(self, cnf: Cnf) -> None:
        self._context = new_context()
        self._solver = z3.SolverFor("QF_FD", ctx=self._context)
        # Z3 would otherwise catch Ctrl-C itself and report it as an ordinary "unknown".
        self._solver.set("ctrl_c", False)
        self._terms: dict[Lit, Any] = {}
        self._assumed: Sequence[Lit] = ()
        # DIMACS text loads far faster than terms built one by one.
        text = cnf.dimacs()
        supervise(lambda: self._solver.from_string(text), self._context.interrupt)

    def _term(self, literal: Lit) -> Any:
        if literal not in self._terms:
            variable = z3.Bool(abs(literal), self._context)
            self._terms[literal] = variable if literal > 0 else z3.Not(variable)
        return self._terms[literal]

    def add(self, clause: Sequence[Lit]) -> None:
        self._solver.from_string(Cnf(max(map(abs, clause), default=1), [clause]).dimacs())

    def solve(self, assumptions: Sequence[Lit] = ()) -> set[Lit] | None:
        self._assumed = assumptions
        terms = [self._term(literal) for literal in assumptions]
        answer = supervise(lambda: self._solver.check(*terms), self._context.interrupt)
        if answer == z3.unsat:
            return None
        if answer != z3.sat:
            raise OutOfTime(f"Z3 gave up: {self._solver.reason_unknown()}")
        # Reading the model as text avoids several foreign calls for each variable.
        words = self._solver.model().sexpr().split()
        return {
            int(words[at].removeprefix("k!"))
            for at in range(len(words))
            if words[at].startswith("k!") and words[at + 3] == "true)"
        }

    def core(self) -> set[Lit]:
        used = {term.get_id() for term in self._solver.unsat_core()}
        return {literal for literal in self._assumed if self._term(literal).get_id() in used}
