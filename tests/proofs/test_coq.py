"""The functions that the Coq theorems speak of are the ones that crawlerlab runs.

Agents count from 0 and objects from 1, since Coq gives 0 to an agent who has no object yet.
"""

import json
import random
import shutil
import subprocess
from collections.abc import Callable
from itertools import permutations, product
from typing import NamedTuple

import pytest
from support import ROOT, tool

from crawlerlab import InputError, Problem, bijection, solve
from crawlerlab.models.rules import CRAWLER, DESCENDING, PRIORITY

PROOFS = ROOT / "proofs"
DEFINITIONS = (PROOFS / "Definitions.v").read_text()
COQC = ("coqc", "-q", "-w", "-notation-overridden", "-Q", ".", "Crawler")
PRIORITY_STEP = type(PRIORITY).step


class Case(NamedTuple):
    axis: tuple[int, ...]
    profile: tuple[tuple[int, ...], ...]
    endowment: tuple[int, ...]
    order: tuple[int, ...]

    def problem(self):
        return Problem(dict(enumerate(self.profile)), dict(enumerate(self.endowment)), self.axis)


def ranking_from(axis, ends):
    """The single-peaked ranking that drops these ends of the axis, worst first."""
    line = list(axis)
    return tuple([line.pop(end) for end in (*ends, 0)][::-1])


def every_case(axis):
    n = len(axis)
    rankings = [ranking_from(axis, ends) for ends in product((0, -1), repeat=n - 1)]
    return [
        Case(axis, profile, tuple(i + 1 for i in order), order)
        for profile in product(rankings, repeat=n)
        for order in permutations(range(n))
    ]


def seeded_case(n, seed):
    rng = random.Random(f"{n} {seed}")
    axis, endowment = (tuple(rng.sample(range(1, n + 1), n)) for _ in range(2))
    # Fair coins would put nearly every peak in the middle.
    leanings = [rng.random() for _ in range(n)]
    ends = [rng.choices((0, -1), (p, 1 - p), k=n - 1) for p in leanings]
    profile = tuple(ranking_from(axis, dropped) for dropped in ends)
    return Case(axis, profile, endowment, tuple(rng.sample(range(n), n)))


def disturbed(case, seed):
    """The case with two objects exchanged in one ranking, which may or may not leave a valley."""
    rng, n = random.Random(seed), len(case.axis)
    profile, i, k = [list(r) for r in case.profile], rng.randrange(n), rng.randrange(n - 1)
    profile[i][k : k + 2] = profile[i][k + 1], profile[i][k]
    return case._replace(profile=tuple(map(tuple, profile)))


SMALL_AXES = [(1,), (1, 2), (2, 1), (1, 2, 3), (2, 3, 1)]
SEEDED = [seeded_case(n, seed) for n in range(4, 9) for seed in range(20)]
SINGLE_PEAKED = [case for axis in SMALL_AXES for case in every_case(axis)] + SEEDED
DISTURBED = [disturbed(case, seed) for seed, case in enumerate(SEEDED)]
UNRESTRICTED = DISTURBED + [
    Case(axis, profile, axis, tuple(range(len(axis))))
    for axis in SMALL_AXES
    for profile in product(permutations(axis), repeat=len(axis))
]


def numbers(allocation):
    return [int(item) for item in allocation.values()]


def crawler(rule):
    """The allocation, then who has what after each step: the two crawlers differ only in these."""

    def run(case):
        solution = solve(case.problem(), rule)
        rows, served = [numbers(solution.allocation)], dict.fromkeys(solution.allocation, 0)
        for step in solution.steps:
            served.update(step.assigned)
            rows.append(numbers(served))
        return rows

    return run


def crawler_term(rule, visit):
    after = f"mkseq (crawl {visit} P k.+1 (owners axis omega) axis) (size P)"
    return f"{rule} axis P omega :: mkseq (fun k => {after}) (size P)"


def priority(case):
    return numbers(solve(case.problem(), "priority", order=case.order).allocation)


def single_peaked(case):
    try:
        solve(case.problem())
    except InputError as error:
        assert "the axis does not fit" in str(error)
        return False
    return True


class Function(NamedTuple):
    coq: str
    """A term in axis, P, omega and f, whose value is made of lists, numbers and Booleans."""
    python: Callable[[Case], object]
    cases: list[Case] = SINGLE_PEAKED


FUNCTIONS = {
    "ascending": Function(crawler_term("ACR", "ascend"), crawler("crawler")),
    "descending": Function(crawler_term("DCR", "descend"), crawler("descending-crawler")),
    "priority": Function("SP axis P f", priority),
    "sweep": Function(
        "sweep axis P omega",
        lambda c: list(map(int, bijection(c.problem(), mapping="sweep").order)),
    ),
    "inverse": Function(
        "unsweep axis P f",
        lambda c: numbers(bijection(c.problem(), mapping="sweep", order=c.order).endowment),
    ),
    "single-peaked": Function("single_peaked axis P", single_peaked, UNRESTRICTED),
}


def run(folder, *command):
    tool(command[0])
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def literal(value):
    return str(value) if isinstance(value, int) else listed(map(literal, value))


def listed(terms):
    return f"[:: {'; '.join(terms)}]"


def evaluate(folder, term, cases, definitions=DEFINITIONS):
    """The values that Coq computes for the term."""
    rows = [f"(value {' '.join(map(literal, case))})" for case in cases]
    # One command for each case is slow, and so is one long list.
    batches = [listed(rows[k : k + 50]) for k in range(0, len(rows), 50)]
    (folder / "Cases.v").write_text(
        f"{definitions}\nSet Printing Depth 100000.\n"
        f"Definition value (axis : seq nat) (P : seq (seq nat)) (omega f : seq nat) := {term}.\n"
        + "".join(f"Eval vm_compute in {batch}.\n" for batch in batches)
    )
    done = run(folder, *COQC, "Cases.v")
    assert done.returncode == 0, done.stderr
    answers = done.stdout.replace("::", "").replace(";", ",").split("=")[1:]
    return [value for answer in answers for value in json.loads(answer.partition(":")[0])]


def differences(function, cases, values):
    pairs = zip(cases, values, strict=True)
    return [(case, coq, python) for case, coq in pairs if (python := function.python(case)) != coq]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_coq_and_python_agree(name, tmp_path):
    function = FUNCTIONS[name]
    values = evaluate(tmp_path, function.coq, function.cases)
    assert differences(function, function.cases, values) == []


def test_the_cases_are_complete_and_of_both_kinds():
    assert len({case[:3] for case in every_case((2, 3, 1))}) == 4**3 * 6
    assert {single_peaked(case) for case in DISTURBED} == {False, True}


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("ascending", "prefers P i next own", "prefers P i own next"),
        ("ascending", "(rem i who) (rem o line)", "(rev (rem i who)) (rem o line)"),
        # This one keeps every allocation.
        ("descending", "descend_from (size who).-1 P", "ascend P"),
        ("priority", "serve P later (rem o free)", "serve P later free"),
        ("single-peaked", "|| (place peak <= place a < place b)", ""),
    ],
)
def test_a_changed_coq_step_is_noticed(name, old, new, tmp_path):
    assert DEFINITIONS.count(old) == 1
    function = FUNCTIONS[name]
    cases = function.cases[::20]
    values = evaluate(tmp_path, function.coq, cases, DEFINITIONS.replace(old, new))
    assert differences(function, cases, values)


def last_agent_first(self, oracle, state):
    queue, free = state
    return PRIORITY_STEP(self, oracle, (queue[::-1], free))


@pytest.mark.parametrize(
    ("name", "rule", "step"),
    [
        ("ascending", CRAWLER, type(DESCENDING).step),
        ("descending", DESCENDING, type(CRAWLER).step),
        ("priority", PRIORITY, last_agent_first),
    ],
    ids=["ascending", "descending", "priority"],
)
def test_a_changed_python_step_is_noticed(name, rule, step, tmp_path, monkeypatch):
    function = FUNCTIONS[name]
    cases = function.cases[::20]
    values = evaluate(tmp_path, function.coq, cases)
    assert not differences(function, cases, values)
    monkeypatch.setattr(type(rule), "step", step)
    assert differences(function, cases, values)


@pytest.mark.parametrize(
    ("theorems", "complaint"),
    [
        ("Theorem t : True. Proof. exact I. Qed.", None),
        ("Theorem t : True. Admitted.", "Theorems.t rests on assumptions"),
        (
            "Require Import Crawler.Support. Theorem t : False. Proof. exact cheat. Qed.",
            "Theorems.t rests on assumptions",
        ),
        (
            "Theorem t : True. Proof. exact I. Qed. Corollary later : False. Admitted.",
            "Theorems.later rests on assumptions",
        ),
        ("Theorem u : True. Proof. exact I. Qed.", "lacks u_example"),
        ("", "states nothing"),
    ],
    ids=["proved", "admitted", "axiom", "added-later", "no-example", "empty"],
)
def test_the_build_accepts_only_whole_proofs(theorems, complaint, tmp_path):
    tool("coqc")
    shutil.copy(PROOFS / "Makefile", tmp_path)
    (tmp_path / "Support.v").write_text("Axiom cheat : False.\n")
    (tmp_path / "Theorems.v").write_text(f"{theorems}\n")
    (tmp_path / "Examples.v").write_text("Example t_example : True. Proof. exact I. Qed.\n")
    done = run(tmp_path, "make", "assumptions", "examples")
    if complaint is None:
        assert done.returncode == 0, done.stderr
        assert "Theorems.t: closed under the global context" in done.stdout
    else:
        assert done.returncode != 0
        assert complaint in done.stderr
