"""Writing a certificate: the claim's formula, with a checked proof or a counterexample."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from crawlerlab.models.circuit import FALSE, TRUE, Circuit, Cnf, Lit
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import Bug, InputError, ensure
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import Batch
from crawlerlab.solver.pieces.local import LocalPool
from crawlerlab.solver.proofs import lrat

FORMULA, LEGEND, PROOF, MODEL, CHECKER = FILES = (
    "formula.cnf",
    "legend.tsv",
    "proof.lrat",
    "model.txt",
    "check_proof.py",
)
OPTIONS = {"CADICAL_LRAT": "1", "CADICAL_BINARY": "0"}
"""PySAT starts the proof before it takes options, so CaDiCaL gets these from its environment."""


class ProofWriter:
    """CaDiCaL, which can write LRAT. It cannot be interrupted, so it runs in a worker."""

    def __init__(self, clauses: list[Sequence[Lit]]) -> None:
        self._clauses = clauses

    def search(self, path: str, job: Job) -> list[Lit] | None:
        from pysat.solvers import Cadical195

        with Cadical195(bootstrap_with=self._clauses, with_proof=True) as solver:
            if solver.solve():
                model: list[Lit] = solver.get_model()
                return model
            # This flushes CaDiCaL's buffer. It then fails to parse the proof, as it expects DRAT.
            with suppress(AssertionError):
                solver.get_proof()
            solver.prfile.seek(0)
            with open(path, "wb") as proof:
                shutil.copyfileobj(solver.prfile, proof)
        return None


def _with_one_unit(cnf: Cnf) -> Cnf:
    """CaDiCaL simplifies by a unit as soon as it reads one, which would renumber later clauses."""
    clauses = (tuple(dict.fromkeys(clause)) for clause in cnf.clauses if TRUE not in clause)
    longer = [c if len(c) > 1 else (-TRUE, *c) for c in clauses if c != (FALSE,)]
    if (FALSE,) in cnf.clauses:
        spare = cnf.variables + 1
        return Cnf(spare, [*longer, (-TRUE, spare), (-TRUE, -spare), (TRUE,)])
    return Cnf(cnf.variables, [*longer, (TRUE,)])


def _legend(c: Circuit, cnf: Cnf, goal: Lit) -> Iterator[str]:
    yield "variable\tmeaning"
    for variable in sorted(
        {abs(literal) for clause in cnf.clauses for literal in clause} | set(c.inputs)
    ):
        meaning = c.meaning(variable)
        if variable == abs(goal) != TRUE:
            meaning += f" ({str(goal > 0).lower()} exactly at a counterexample)"
        yield f"{variable}\t{meaning}"


def _solve(cnf: Cnf, proof: Path, job: Job) -> list[Lit] | None:
    batch = Batch("the certificate", ProofWriter, (cnf.clauses,), ())
    with LocalPool(1, OPTIONS) as pool:
        future = pool.submit(batch, str(proof))
        job.wait_for(future)
        model: list[Lit] | None = future.result()
        return model


@memory_as_unknown()
def certify(query: Query, scope: Sequence[str], holds: bool, folder: Path, job: Job) -> None:
    """Fill an empty folder. Raises unless the evidence agrees with the verdict and is verified."""
    if find_spec("pysat") is None:
        raise InputError("--certificate needs the library PySAT: pip install python-sat")
    job.report(f"writing the certificate for n={query.n}")
    c = Circuit()
    _, given, cases = query.encode(c, tuple(range(query.n)) if query.fixes_endowment else None)
    goal = c.and_(given, c.any(case.fails for case in cases))
    cnf = _with_one_unit(c.cnf(goal))
    about = (f"models are counterexamples to: {query.claim.statement(query.rules)}", f"n={query.n}")
    comments = "".join(f"c {ascii(line)[1:-1]}\n" for line in (*about, *scope))
    (folder / FORMULA).write_text(comments + cnf.dimacs(), encoding="ascii")
    (folder / LEGEND).write_text("\n".join(_legend(c, cnf, goal)) + "\n", encoding="utf-8")
    model = _solve(cnf, folder / PROOF, job)
    ensure(holds == (model is None), "the certificate's solver disagrees with the search")
    if model is not None:
        (folder / MODEL).write_text(" ".join(map(str, ("v", *model, 0))) + "\n", encoding="ascii")
        return
    job.report(f"checking the proof for n={query.n}")
    with (folder / FORMULA).open() as formula, (folder / PROOF).open() as proof:
        try:
            lrat.verify(formula, proof, job.check_time)
        except lrat.Rejected as error:
            raise Bug(f"the certificate's proof was rejected: {error}") from None
    shutil.copyfile(lrat.__file__, folder / CHECKER)
