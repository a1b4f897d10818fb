"""Every long computation answers to the one time limit, and to Ctrl-C."""

import subprocess
import sys
from random import Random

import pytest
from commands import PATIENCE
from support import ROOMS

import crawlerlab
from crawlerlab import Problem, axes, bijection, check, compare, lottery, read, solve, synthesize
from crawlerlab.models.errors import OutOfTime
from crawlerlab.models.lotteries.random_rules import ON_A_PROBLEM
from crawlerlab.models.rules import RULES
from crawlerlab.solver.job import Job
from crawlerlab.solver.optimal import OPTIMAL

TIED = Problem({"A": [["x", "y"]], "B": ["x", "y"]}, {"A": "x", "B": "y"}, ["x", "y"])
LONG = crawlerlab.generate(60, seed=1)


@pytest.fixture
def late(clock):
    """Any limit has passed by the first look at the clock."""
    clock.tick = 100


def projects(people):
    """The best flow leaves some projects below their minimums."""
    random, names = Random(1), [f"p{k}" for k in range(people // 3)]
    lists = {f"s{k}": random.sample(names, 3) for k in range(people)} | {"nobody": []}
    sizes = {"capacities": dict.fromkeys(names, 4), "minimums": dict.fromkeys(names, 4)}
    return Problem(lists, objects=names, **sizes)


@pytest.mark.parametrize("name", RULES | OPTIMAL)
def test_every_rule_stops(name, late):
    takes_ties = (RULES | OPTIMAL)[name].takes_ties
    for problem in read(ROOMS), LONG, *[TIED] * takes_ties:
        with pytest.raises(OutOfTime):
            solve(problem, name, timeout=1)


@pytest.mark.parametrize("options", [{}, {"draw": True}, {"samples": 5}, {"full": True}], ids=str)
@pytest.mark.parametrize("name", [*ON_A_PROBLEM, *OPTIMAL])
def test_every_lottery_stops(name, options, late):
    if name == "probabilistic-serial" and "samples" in options:
        options = {"report": True}
    with pytest.raises(OutOfTime):
        lottery(read(ROOMS), name, timeout=1, **options)


@pytest.mark.parametrize(
    "call",
    [
        lambda: axes(read(ROOMS), timeout=1),
        lambda: axes(TIED, engine="z3", timeout=1),
        lambda: bijection(read(ROOMS), all=True, timeout=1),
        lambda: bijection(read(ROOMS), mapping="sweep", timeout=1),
        lambda: compare("crawler", "ttc", problem=read(ROOMS), timeout=1),
        lambda: compare("crawler", "ttc", n=3, welfare=True, timeout=1),
    ],
)
def test_the_other_computations_stop(call, late):
    with pytest.raises(OutOfTime):
        call()


@pytest.mark.parametrize("name", RULES | OPTIMAL)
def test_a_search_about_any_rule_is_unknown(name, late):
    for n in 3, 9, "all":
        assert check("efficient", name, n=n, timeout=1).verdict == "unknown"


@pytest.mark.parametrize(
    "options", [{}, {"count": True}, {"random": True}, {"nearest": "ttc"}, {"characterize": "ttc"}]
)
def test_so_are_the_other_searches(options, late):
    assert synthesize("strategy-proof", n=3, timeout=1, **options).verdict == "unknown"
    table = compare("crawler", "ttc", n=3, axioms=["efficient"], timeout=1)
    assert {cell.verdict for row in table.verdicts.values() for cell in row.values()} == {"unknown"}


@pytest.mark.parametrize(
    "call",
    [
        lambda: solve(LONG, "ttc-with-ties", timeout=20),
        lambda: solve(projects(30), "optimal", timeout=20),
        lambda: check("efficient", "optimal", n=9, timeout=20).expect("holds"),
    ],
)
def test_the_clock_is_read_during_the_work_and_not_only_before_it(call, clock):
    clock.tick = 1
    with pytest.raises((OutOfTime, crawlerlab.ExpectationError), match="time-out|unknown"):
        call()


def test_a_total_that_runs_out_of_time_does_not_hold_up_the_allocation(clock):
    expected = solve(projects(31), "priority")
    assert expected.totals.placeable is not None
    found = solve(projects(31), "priority", timeout=5)
    clock.tick = 1
    assert found.totals.placeable is None
    assert (found.allocation, found.totals.placed) == (expected.allocation, expected.totals.placed)


@pytest.mark.parametrize(
    "call",
    [
        lambda: lottery(read(ROOMS), "probabilistic-serial", report=True, timeout=5),
        lambda: bijection(read(ROOMS), timeout=5),
    ],
)
def test_what_is_worked_out_only_for_printing_keeps_to_the_limit(call, clock):
    assert str(call())
    found, clock.tick = call(), 10
    with pytest.raises(OutOfTime, match="5 s"):
        str(found)


def test_a_job_inside_another_ends_with_it(clock):
    with Job(10), Job(100) as inner:
        inner.check_time()
        clock.advance(11)
        with pytest.raises(OutOfTime, match="10 s"):
            inner.check_time()


PRESSED_IN_THE_SOLVER = """
import os, signal
from ortools.sat.python.cp_model import CpSolver
from crawlerlab.cli import main

def pressed(solver, model, solve=CpSolver.solve):
    assert not solver.parameters.catch_sigint_signal
    os.kill(os.getpid(), signal.SIGINT)
    return solve(solver, model)

CpSolver.solve = pressed
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


def test_ctrl_c_inside_the_solver_for_a_total_writes_nothing(tmp_path):
    projects(31).save(source := tmp_path / "p.toml")
    (output := tmp_path / "out.json").write_text("the earlier answer")
    words = "solve", source, "--rule", "priority", "-o", output
    command = sys.executable, "-c", PRESSED_IN_THE_SOLVER, *words
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (130, "interrupted\n")
    assert output.read_text() == "the earlier answer"
