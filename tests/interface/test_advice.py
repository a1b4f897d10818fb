"""An error's advice must apply to what was asked, and a name that we print must be one we take."""

import json
import pickle

import numpy as np
import pytest
from support import ROOMS

from crawlerlab import (
    InputError,
    Problem,
    axes,
    check,
    compare,
    generate,
    lottery,
    read,
    solve,
    synthesize,
)


def refusal(work, *arguments, **options):
    with pytest.raises(InputError) as caught:
        work(*arguments, **options)
    return str(caught.value)


def test_a_claim_that_takes_no_ties_is_not_sent_to_compare():
    asked = {"axioms": ["obviously-strategy-proof"], "domain": "single-peaked-with-ties"}
    said = refusal(compare, "crawler", "priority", n=2, **asked)
    assert said.endswith("Use --domain single-peaked")


@pytest.mark.parametrize("owned", [{"x": 0.5, "y": 0.5}, ["x", "y"], 0.5, "1/2 x", "x 50%, y 50%"])
def test_a_share_of_an_object_is_not_told_to_get_a_capacity(owned):
    said = refusal(Problem, {"A": ["x", "y"]}, {"A": owned})
    assert "one whole object" in said and "capacit" not in said


@pytest.mark.parametrize("owned", ["z", "Room 1.05", "12/3b"])
def test_an_unknown_object_still_is(owned):
    assert "--capacities" in refusal(Problem, {"A": ["x", "y"]}, {"A": owned})


def test_a_refusal_names_only_the_limit_that_was_passed():
    said = refusal(synthesize, "efficient", n=5, domain="circle")
    assert said.endswith("allocations in all") and "n=6" not in said


@pytest.mark.parametrize(
    ("axioms", "n", "name"),
    [
        (["envy-free"], 2, "uniform"),
        (["sd-efficient", "strategy-proof"], 2, "priority"),
        (["sd-efficient", "envy-free"], 3, "rule_2"),
    ],
)
def test_check_takes_the_names_of_random_rules(axioms, n, name):
    found = synthesize(*axioms, n=n, random=True)
    assert name in found.rules and pickle.loads(pickle.dumps(found.rules)) == found.rules
    for each in found.rules:
        assert {check(axiom, each, n=n).verdict for axiom in axioms} == {"holds"}


def test_those_names_stand_for_their_own_rules():
    assert check("equal-treatment", "priority", n=2, count=True).count == 2
    assert check("sd-efficient", "uniform", n=2).verdict == "fails"
    assert "--save FILE.py" in refusal(check, "envy-free", "rule_2", n=3)


CALLS = [
    lambda k: generate(k(3), objects=k(4), seed=k(1)),
    lambda k: lottery(generate(3, seed=1), samples=k(20), seed=k(2)),
    lambda k: lottery(generate(3, seed=1), draw=True, seed=k(2), timeout=k(60)),
    lambda k: solve(read(ROOMS, endowment="random", seed=k(7), capacities=k(1))),
    lambda k: Problem({"A": [["x", "y"]]}, break_ties="random", seed=k(3)),
    lambda k: axes(generate(3, seed=1), limit=k(1)),
    lambda k: check("efficient", n=k(2), workers=k(1)),
    lambda k: compare("crawler", "ttc", n=k(2), axioms=["efficient"]),
    lambda k: synthesize("efficient", n=k(2), count=True, cap=k(2)),
]


@pytest.mark.parametrize("call", CALLS)
def test_integers_of_numpy_are_integers(call, clock):
    assert json.dumps(call(np.int64).to_json()) == json.dumps(call(int).to_json())


def test_a_workbook_takes_a_name_that_looks_like_its_escape(tmp_path):
    problem = Problem({"_x0041_": ["_x0042_"]})
    problem.save(tmp_path / "p.xlsx")
    assert read(tmp_path / "p.xlsx").preferences == problem.preferences


def test_an_array_of_sizes_is_told_what_a_range_looks_like():
    assert "2..6" in refusal(check, "efficient", n=np.arange(2, 4))


def test_an_option_clashes_only_if_it_is_really_used():
    rooms = read(ROOMS)
    assert compare("ttc", problem=rooms, welfare=np.False_, axioms=[]).allocations
    assert "weights and --samples" in refusal(lottery, rooms, weights=(), samples=3)
