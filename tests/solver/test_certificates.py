import ctypes
import subprocess
import sys

import broken
import pytest
from commands import cli_json

from crawlerlab import InputError, check
from crawlerlab.models.errors import Bug
from crawlerlab.solver.proofs import certificate
from crawlerlab.solver.proofs.certificate import OPTIONS, ProofWriter
from crawlerlab.solver.proofs.lrat import Rejected, verify


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificate")
    assert cli_json("check", "theorem-1", "-n", 4, "--certificate", folder)["verdict"] == "holds"
    return folder


def lines(folder, name):
    return (folder / name).read_text().splitlines()


def clauses(folder):
    return [
        list(map(int, line.split()[:-1]))
        for line in lines(folder, "formula.cnf")
        if line[0] not in "cp"
    ]


def test_a_referee_can_check_it_without_this_package(folder):
    command = [sys.executable, "-I", "-S", "check_proof.py", "formula.cnf", "proof.lrat"]
    assert "verified" in subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_the_legend_names_every_variable(folder):
    legend = dict(line.split("\t") for line in lines(folder, "legend.tsv")[1:])
    assert {str(abs(literal)) for clause in clauses(folder) for literal in clause} <= legend.keys()
    assert sum("prefers" in meaning for meaning in legend.values()) == 4 * 6


DAMAGE = {
    "cut short": lambda proof: proof[: len(proof) // 2],
    "only the end": lambda proof: [line for line in proof if " d " not in line][-1:],
    "no reasons": lambda proof: ["99999 0 0"],
    "signs dropped": lambda proof: [line.replace("-", "") for line in proof],
    "reasons dropped": lambda proof: [line.rsplit(" ", 2)[0] + " 0" for line in proof],
    "noise": lambda proof: ["not a proof", *proof],
    "empty": lambda proof: [],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_proof_is_rejected(folder, damage):
    with pytest.raises(Rejected):
        verify(lines(folder, "formula.cnf"), DAMAGE[damage](lines(folder, "proof.lrat")))


def test_the_proof_does_not_prove_a_satisfiable_formula(folder):
    formula = lines(folder, "formula.cnf")
    assert formula[-1] == "1 0" and verify(formula, lines(folder, "proof.lrat")) > 100
    with pytest.raises(Rejected):
        verify([*formula[:-1], "1 -1 0"], lines(folder, "proof.lrat"))


def test_a_failure_gets_a_model_and_no_stale_proof(tmp_path):
    check("efficient", n=3, certificate=tmp_path)
    verdict = check("same", "crawler", "ttc", n=3, certificate=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "formula.cnf",
        "legend.tsv",
        "model.txt",
    ]
    model = set(map(int, lines(tmp_path, "model.txt")[0].split()[1:]))
    assert verdict.verdict == "fails" and all(model.intersection(c) for c in clauses(tmp_path))


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("claim", "rule"),
    [
        ("strategy-proof", "priority"),
        ("theorem-2", "crawler"),
        ("theorem-3", "crawler"),
        ("individually-rational", broken.no_trade),
    ],
)
def test_a_range_gets_a_proof_for_each_size(tmp_path, claim, rule):
    assert check(claim, rule, n="1..3", certificate=tmp_path).verdict == "holds"
    for size in (tmp_path / f"n{n}" for n in (1, 2, 3)):
        assert verify(lines(size, "formula.cnf"), lines(size, "proof.lrat"))


def test_a_wrong_holds_gets_no_certificate(tmp_path, monkeypatch):
    monkeypatch.setattr("crawlerlab.solver.formula.FormulaSearcher.search", lambda *_: None)
    monkeypatch.setattr("crawlerlab.solver.searches.spot_check", lambda *_: None)
    with pytest.raises(Bug, match="disagrees"):
        check("same", "crawler", "ttc", n=3, certificate=tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_rejected_proof_is_a_bug(tmp_path, monkeypatch):
    monkeypatch.setattr(certificate, "_solve", lambda cnf, proof, job: proof.touch())
    with pytest.raises(Bug, match="rejected: the proof does not reach"):
        check("efficient", n=2, certificate=tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_claim_without_a_formula_has_no_certificate(tmp_path):
    with pytest.raises(InputError, match="no Boolean model"):
        check("bijection", n=2, certificate=tmp_path)


def test_the_proof_is_whole_without_line_buffering(folder, tmp_path, monkeypatch):
    """PySAT buffers the proof fully on Windows. Here the C stream is set to do the same."""
    import pysolvers

    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    trace, room = pysolvers.cadical195_tracepr, ctypes.create_string_buffer(2**24)
    stream = []

    def buffered(*arguments):
        stream.append(trace(*arguments))
        file = ctypes.c_void_p(pointer(stream[0], None))
        assert ctypes.CDLL(None).setvbuf(file, room, 0, ctypes.c_size_t(len(room))) == 0
        return stream[0]

    monkeypatch.setattr(pysolvers, "cadical195_tracepr", buffered)
    for name, value in OPTIONS.items():
        monkeypatch.setenv(name, value)
    assert ProofWriter(clauses(folder)).search(tmp_path / "proof.lrat", None) is None
    assert stream and verify(lines(folder, "formula.cnf"), lines(tmp_path, "proof.lrat"))
