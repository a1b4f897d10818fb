"""Z3's linear arithmetic over the rationals."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import z3

from crawlerlab.models.errors import OutOfTime, ensure
from crawlerlab.models.logic.linear import Condition, Number, Point, Row, Variable
from crawlerlab.solver.engines.z3_engine import new_context
from crawlerlab.solver.job import Job, supervise


def _number(value: Number) -> str:
    size = f"{abs(value.numerator)}.0"
    size = size if value.denominator == 1 else f"(/ {size} {value.denominator}.0)"
    return size if value >= 0 else f"(- {size})"


class Arithmetic:
    """One context for many systems, since making one takes longer than solving most."""

    def __init__(self, job: Job) -> None:
        self.job, self.context = job, new_context()

    def solve(self, conditions: Sequence[Condition]) -> Point | None:
        system = System(self, conditions)
        return system.point() if system.core([]) is None else None

    def multipliers(self, rows: Sequence[Row], also: Iterable[Row]) -> list[Number] | None:
        """Factors that cancel all variables. In `also`, the variable (k,) is row k's factor."""
        columns: dict[Variable, list[tuple[Variable, Number]]] = defaultdict(list)
        for k, row in enumerate(rows):
            for variable, coefficient in row.terms:
                columns[variable].append(((k,), coefficient))
        signs = (Row((((k,), 1),), ">=") for k, row in enumerate(rows) if row.relation != "=")
        cancel = (Row(tuple(column), "=") for column in columns.values())
        point = self.solve([Condition(((*signs, *cancel, *also),))])
        return None if point is None else [point.get((k,), 0) for k in range(len(rows))]


class System:
    """Conditions that always hold, and groups of others that can be switched on."""

    def __init__(
        self,
        arithmetic: Arithmetic,
        always: Sequence[Condition],
        groups: Mapping[Any, Sequence[Condition]] | None = None,
    ) -> None:
        self._job, self._context = arithmetic.job, arithmetic.context
        self._names: dict[Variable, str] = {}
        self._conditions = {None: always, **(groups or {})}
        lines = [f"(assert {self._spell(condition)})" for condition in always]
        self._switches = {}
        for k, (key, conditions) in enumerate((groups or {}).items()):
            self._switches[key] = z3.Bool(f"s{k}", self._context)
            lines.append(f"(declare-const s{k} Bool)")
            lines += (f"(assert (=> s{k} {self._spell(condition)}))" for condition in conditions)
        text = "\n".join([*(f"(declare-const {x} Real)" for x in self._names.values()), *lines])
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set("ctrl_c", False)
        # The older simplex is several times as fast on these sparse systems.
        self._solver.set("arith.solver", 2)
        supervise(lambda: self._solver.from_string(text), self._context.interrupt)

    def _row(self, row: Row) -> str:
        names = self._names
        terms = (f"(* {_number(c)} {names.setdefault(v, f'x{len(names)}')})" for v, c in row.terms)
        return f"({row.relation} (+ 0.0 {' '.join(terms)}) {_number(row.constant)})"

    def _spell(self, condition: Condition) -> str:
        self._job.check_time()
        cases = (f"(and true {' '.join(map(self._row, case))})" for case in condition.cases)
        return f"(or false {' '.join(cases)})"

    def core(self, on: Sequence[Hashable]) -> list[Any] | None:
        """Those of these groups that suffice for a contradiction. None if there is a solution."""
        terms, self._on = [self._switches[key] for key in on], on
        # Solver.check would spend longer on checking its arguments than on solving.
        array = (z3.Ast * len(terms))(*(term.ast for term in terms))
        arguments = self._context.ref(), self._solver.solver, len(terms), array
        answer = supervise(
            lambda: z3.Z3_solver_check_assumptions(*arguments), self._context.interrupt
        )
        if answer == z3.Z3_L_TRUE:
            return None
        if answer != z3.Z3_L_FALSE:
            raise OutOfTime(f"Z3 gave up: {self._solver.reason_unknown()}")
        used = {term.get_id() for term in self._solver.unsat_core()}
        return [key for key, term in zip(on, terms) if term.get_id() in used]

    def point(self) -> Point:
        """The solution that `core` has just found, confirmed."""
        model = self._solver.model()
        values = {symbol.name(): model[symbol] for symbol in model.decls()}
        point = {
            variable: Fraction(values[name].as_string()) if name in values else 0
            for variable, name in self._names.items()
        }
        active = (c for key in (None, *self._on) for c in self._conditions[key])
        ensure(
            all(condition.holds(point) for condition in active),
            "Z3's solution breaks one of its conditions",
        )
        return point
