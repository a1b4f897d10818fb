"""The functions that the Coq theorems speak of are the ones that crawlerlab runs.

Agents count from 0 and objects from 1, since Coq gives 0 to an agent who has no object yet.
"""

import json
import os
import random
import shutil
import subprocess
from collections import ChainMap, Counter
from collections.abc import Callable
from itertools import islice, permutations, product
from typing import NamedTuple

import pytest
import reference_ties
from support import ROOT, tool

from crawlerlab import InputError, Problem, bijection, solve
from crawlerlab.models.rules import CRAWLER, DESCENDING, PRIORITY

PROOFS = ROOT / "proofs"
DEFINITIONS = (PROOFS / "Definitions.v").read_text()
COQC = ("coqc", "-q", "-w", "-notation-overridden", "-Q", ".", "Crawler")
CASE = "Inductive test_case := Case of seq nat & profile & seq nat & seq nat."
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
    # By default, each start of Coq first sets up a heap of 256 MB.
    env = os.environ | {"OCAMLRUNPARAM": "s=1M"}
    return subprocess.run(
        command, cwd=folder, env=env, capture_output=True, text=True, timeout=1200
    )


def literal(value, names):
    if isinstance(value, int):
        return str(value)
    return names.get(value) or listed(literal(item, names) for item in value)


def listed(terms):
    return f"[:: {'; '.join(terms)}]"


def evaluate(folder, groups):
    """Coq's values for each (definitions, terms, cases), by term. Coq is started only once."""
    lines = ["Set Printing Depth 100000."]
    for number, (definitions, terms, cases) in enumerate(groups):
        # Coq reads lists slowly, so those that recur get names.
        uses = Counter(row for c in cases for row in (c.axis, *c.profile, c.endowment, c.order))
        names = {row: f"row{k}" for k, row in enumerate(uses) if uses[row] > 3}
        rows = [f"(Case {' '.join(literal(part, names) for part in case)})" for case in cases]
        # One command for each case is slow, and so is one long list.
        batches = {f"cases{k}": listed(rows[k : k + 50]) for k in range(0, len(rows), 50)}
        lines += (f"Module Group{number}.", definitions, CASE)
        lines += (f"Definition {name} := {literal(row, {})}." for row, name in names.items())
        lines += (f"Definition {name} := {batch}." for name, batch in batches.items())
        for term in terms:
            value = f"fun c => let: Case axis P omega f := c in {term}"
            lines += (f"Eval vm_compute in map ({value}) {name}." for name in batches)
        lines.append(f"End Group{number}.")
    (folder / "Cases.v").write_text("\n".join(lines) + "\n")
    done = run(folder, *COQC, "Cases.v")
    assert done.returncode == 0, done.stderr
    answers = done.stdout.replace("::", "").replace(";", ",").split("=")[1:]
    values = (value for answer in answers for value in json.loads(answer.partition(":")[0]))
    return [
        {term: list(islice(values, len(cases))) for term in terms} for _, terms, cases in groups
    ]


def differences(function, cases, values):
    pairs = zip(cases, values, strict=True)
    return [(case, coq, python) for case, coq in pairs if (python := function.python(case)) != coq]


@pytest.mark.slow
def test_coq_and_python_agree(tmp_path):
    groups = [
        (DEFINITIONS, [f.coq for f in FUNCTIONS.values() if f.cases is cases], cases)
        for cases in (SINGLE_PEAKED, UNRESTRICTED)
    ]
    values = ChainMap(*evaluate(tmp_path, groups))
    for name, function in FUNCTIONS.items():
        assert differences(function, function.cases, values[function.coq]) == [], name


def tied_case(n, seed):
    rng, axis = random.Random(seed), tuple(range(n))
    profile = rng.choices(reference_ties.rankings(n, peaked=True), k=n)
    listed = tuple(tuple(tuple(rng.sample(tier, len(tier))) for tier in r) for r in profile)
    return Case(axis, listed, *(tuple(rng.sample(axis, n)) for _ in range(2)))


@pytest.mark.slow
def test_coq_and_python_agree_with_ties(tmp_path):
    cases = [tied_case(n, seed) for n in (3, 4, 5) for seed in range(40)]
    functions = [
        Function("settle axis (ACR axis P omega)", lambda c: crawler("crawler")(c)[0]),
        Function("settle axis (DCR axis P omega)", lambda c: crawler("descending-crawler")(c)[0]),
        Function("settle axis (SP axis P f)", priority),
        Function("single_peaked f P", lambda c: single_peaked(c._replace(axis=c.order))),
    ]
    definitions = (PROOFS / "ties" / "Definitions.v").read_text()
    (values,) = evaluate(tmp_path, [(definitions, [f.coq for f in functions], cases)])
    for function in functions:
        assert differences(function, cases, values[function.coq]) == [], function.coq


def test_the_cases_are_complete_and_of_both_kinds():
    assert len({case[:3] for case in every_case((2, 3, 1))}) == 4**3 * 6
    assert {single_peaked(case) for case in DISTURBED} == {False, True}


CHANGES = [
    ("ascending", "prefers P i next own", "prefers P i own next"),
    ("ascending", "(rem i who) (rem o line)", "(rev (rem i who)) (rem o line)"),
    # This one keeps every allocation.
    ("descending", "descend_from (size who).-1 P", "ascend P"),
    ("priority", "serve P later (rem o free)", "serve P later free"),
    ("single-peaked", "|| (place peak <= place a < place b)", ""),
]


@pytest.mark.slow
def test_a_changed_coq_step_is_noticed(tmp_path):
    assert all(DEFINITIONS.count(old) == 1 for _, old, _ in CHANGES)
    groups = [
        (DEFINITIONS.replace(old, new), [FUNCTIONS[name].coq], FUNCTIONS[name].cases[::20])
        for name, old, new in CHANGES
    ]
    for (name, old, _), values in zip(CHANGES, evaluate(tmp_path, groups), strict=True):
        function = FUNCTIONS[name]
        assert differences(function, function.cases[::20], values[function.coq]), old


def last_agent_first(self, oracle, state):
    queue, free = state
    return PRIORITY_STEP(self, oracle, (queue[::-1], free))


@pytest.mark.slow
def test_a_changed_python_step_is_noticed(tmp_path, monkeypatch):
    changes = [
        (FUNCTIONS["ascending"], CRAWLER, type(DESCENDING).step),
        (FUNCTIONS["descending"], DESCENDING, type(CRAWLER).step),
        (FUNCTIONS["priority"], PRIORITY, last_agent_first),
    ]
    cases = SINGLE_PEAKED[::20]
    (values,) = evaluate(tmp_path, [(DEFINITIONS, [f.coq for f, _, _ in changes], cases)])
    for function, rule, step in changes:
        assert not differences(function, cases, values[function.coq])
        with monkeypatch.context() as patch:
            patch.setattr(type(rule), "step", step)
            assert differences(function, cases, values[function.coq]), rule.name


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
@pytest.mark.slow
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
