"""Deciding a query by a Boolean formula. A cube is a part of it with some preferences fixed."""

from collections.abc import Iterator, Sequence
from functools import partial

from crawlerlab.models.circuit import FALSE, Circuit, Cnf, Lit
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import Bug, InputError
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.instance import Allocation
from crawlerlab.models.tracing.boxes import split
from crawlerlab.models.tracing.diagram import answered
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import Batch, Found

CUBES = "cubes"


class FormulaSearcher:
    def __init__(self, engine: str, variables: int, clauses: list[Sequence[Lit]]) -> None:
        self._engine, self._variables, self._clauses = engine, variables, clauses

    def search(self, cube: Sequence[Lit], job: Job) -> list[Lit] | None:
        cnf = Cnf(self._variables, [*((literal,) for literal in cube), *self._clauses])
        true = engines.load(self._engine, cnf, job).solve()
        return None if true is None else sorted(true)


def _cubes(query: Query, problem: Symbolic, pieces: int) -> list[tuple[Lit, ...]]:
    if pieces < 2 or not query.rules:
        return [()]
    identity = tuple(range(query.n))
    diagram = query.diagram(query.rules[0], identity)
    boxes = split(diagram, orders_along(query.domain, identity), pieces)
    fixed = (
        {
            fact
            for i, among, best in box.answers
            for fact in answered(problem.profile[i], among, best)
        }
        for box in boxes
    )
    return [tuple(sorted(literals)) for literals in fixed]


def _decode(c: Circuit, problem: Symbolic, variant: Symbolic, true: list[Lit]) -> Found:
    value = c.evaluate(set(true))
    return problem.decode(value), variant.decode(value)


def batch_label(query: Query, endowment: Allocation | None, part: str = "") -> str:
    owned = ",".join(str(item + 1) for item in endowment or ())
    where = (
        "if anonymous" * query.guessed if query.fixes_endowment else owned and f"endowment {owned}"
    )
    return ", ".join(filter(None, (f"n={query.n}", where, part)))


def begun_by_formula(n: int, labels: Sequence[str]) -> bool:
    """Whether the labels in a resume file show that a formula was used to begin this size."""
    parts = [label.split(", ") for label in labels]
    of_size = [each[-1] for each in parts if each[0] == f"n={n}"]
    return bool(of_size) and all(part.startswith("case ") for part in of_size)


def formula_batches(query: Query, engine: str, job: Job) -> Iterator[Batch]:
    query.require_encodable()
    solver, pieces = ("z3", 4 ** max(0, query.n - 5)) if engine == CUBES else (engine, 1)
    covers_something, cubes = False, None
    for endowment in query.parts():
        job.count(f"encoding {batch_label(query, endowment)}", query.paths)
        c = Circuit()
        problem, given, cases = query.encode(c, endowment)
        # A formula that admits no problem at all would make every claim hold.
        if engines.load(solver, c.cnf(given), job).solve() is None:
            continue
        covers_something = True
        cubes = cubes or _cubes(query, problem, min(pieces, 1024) if query.part_count == 1 else 1)
        for number, case in enumerate(cases, 1):
            if case.fails != FALSE:
                cnf = c.cnf(given, case.fails)
                yield Batch(
                    batch_label(query, endowment, f"case {number} of {len(cases)}"),
                    FormulaSearcher,
                    (solver, cnf.variables, cnf.clauses),
                    cubes,
                    partial(_decode, c, problem, case.variant),
                )
    if not covers_something:
        raise nothing_given(query)


def nothing_given(query: Query) -> InputError:
    if query.given is None:
        raise Bug("the domain's formula has no model")
    return InputError(
        f"given: no {query.domain.name} problem at n={query.n} satisfies {query.given.text}"
    )
