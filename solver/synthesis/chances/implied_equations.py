"""Inequalities that can only hold with equality.

If positive multiples of some inequalities add up to 0 >= 0, then none of them has any slack. GLOP
finds the multiples in floating point, and they count only once they add up exactly.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from crawlerlab.models.logic.linear import Number, Row, Variable, add_up
from crawlerlab.solver.job import Job, supervise
from crawlerlab.solver.synthesis.chances.arithmetic import Arithmetic


def _estimate(rows: Sequence[Row], job: Job) -> list[float]:
    """Factors that are at least 1 on as many rows as possible, and else 0."""
    from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

    lp = pywraplp.Solver.CreateSolver("GLOP")
    columns: dict[Variable, Any] = defaultdict(lambda: lp.Constraint(0, 0))
    factors = [(lp.NumVar(0, 1, ""), lp.NumVar(0, lp.infinity(), "")) for _ in rows]
    for row, parts in zip(job.track(rows, "looking for equations", len(rows)), factors):
        lp.Objective().SetCoefficient(parts[0], -1)
        for variable, coefficient in (*row.terms, ((), row.constant)):
            for part in parts:
                columns[variable].SetCoefficient(part, float(coefficient))
    if supervise(lp.Solve, lp.InterruptSolve) != lp.OPTIMAL:
        return []
    return [sum(part.solution_value() for part in parts) for parts in factors]


def cancels(factors: Sequence[Number], rows: Sequence[Row]) -> bool:
    total = add_up(zip(factors, rows))
    return total is not None and not total.terms and total.constant == 0 and min(factors) > 0


def implied_equations(rows: Sequence[Row], arithmetic: Arithmetic) -> list[Row]:
    """Equations that follow from the inequalities. Finding too few only costs time later."""
    estimates = zip(_estimate(rows, arithmetic.job), rows) if rows else ()
    if not (used := [(factor, row) for factor, row in estimates if factor > 0.5]):
        return []
    rows = [row for _, row in used]
    if not cancels([Fraction(factor).limit_denominator(10_000) for factor, _ in used], rows):
        positive = (Row((((k,), 1),), ">=", 1) for k in range(len(rows)))
        constants = Row(tuple(((k,), row.constant) for k, row in enumerate(rows)), "=")
        factors = arithmetic.multipliers(rows, (*positive, constants))
        if factors is None or not cancels(factors, rows):
            return []
    return [row._replace(relation="=") for row in rows]
