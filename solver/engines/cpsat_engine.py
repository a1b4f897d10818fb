"""OR-Tools CP-SAT."""

from collections.abc import Sequence
from typing import Self

from ortools.sat.python import cp_model

from crawlerlab.models.circuit import Cnf, Lit
from crawlerlab.models.errors import OutOfTime, ensure
from crawlerlab.solver.engines.base import Engine
from crawlerlab.solver.job import supervise


def _reference(literal: Lit) -> int:
    """CP-SAT counts variables from 0 and writes the negation of v as -v-1."""
    return literal - 1 if literal > 0 else literal


class CpSatEngine(Engine):
    def load(self, cnf: Cnf) -> None:
        self._model = cp_model.CpModel()
        self._model.proto.merge_text_format("variables{domain:[0,1]}" * cnf.variables)
        for count, clause in enumerate(cnf.clauses):
            if count % 4096 == 0:
                self.job.check_time()
            self.add(clause)
        self.solver = cp_model.CpSolver()
        parameters = self.solver.parameters
        # One worker makes counterexamples repeatable; the LP and presolve only slow these circuits.
        parameters.num_workers = 1
        parameters.linearization_level = 0
        parameters.cp_model_presolve = False
        parameters.symmetry_level = 0
        parameters.catch_sigint_signal = False

    def add(self, clause: Sequence[Lit]) -> None:
        self._model.proto.constraints.add().bool_or.literals.extend(list(map(_reference, clause)))

    def solve(self, assumptions: Sequence[Lit] = ()) -> set[Lit] | None:
        self._model.clear_assumptions()
        self._model.proto.assumptions.extend(list(map(_reference, assumptions)))
        status = supervise(lambda: self.solver.solve(self._model), self.solver.stop_search)
        if status == cp_model.INFEASIBLE:
            return None
        ensure(status != cp_model.MODEL_INVALID, "CP-SAT was given an invalid model")
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise OutOfTime(f"CP-SAT gave up: {self.solver.status_name(status)}")
        return {k + 1 for k, value in enumerate(self.solver.response_proto.solution) if value}

    def with_fewest(self, literals: Sequence[Lit]) -> Self:
        """Keep only the models in which as few of these literals are true as can be."""
        model, parameters = self._model, self.solver.parameters
        variables = (model.get_bool_var_from_proto_index(abs(each) - 1) for each in literals)
        total = cp_model.LinearExpr.sum([v if k > 0 else ~v for k, v in zip(literals, variables)])
        model.minimize(total)
        parameters.optimize_with_core = True
        if (true := self.solve()) is not None:
            ensure(self.solver.response_proto.status == cp_model.OPTIMAL, "CP-SAT stopped early")
            model.add(total == sum((abs(each) in true) == (each > 0) for each in literals))
        model.clear_objective()  # type: ignore[no-untyped-call]
        return self

    def core(self) -> set[Lit]:
        used = self.solver.sufficient_assumptions_for_infeasibility()
        return {reference + 1 if reference >= 0 else reference for reference in used}
