"""Lotteries on markets with places and tenants, against every order run by hand."""

from fractions import Fraction
from random import Random

import brute_markets as brute
import pytest
from brute_markets import Case, cases, named
from hypothesis import given, settings

from crawlerlab import InputError, OutOfTime, Problem, lottery
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries import sampling
from crawlerlab.solver.lotteries.enumeration import by_partial_allocations

RULES = {"random-priority": brute.in_turn, "ttc": brute.trading}


def whole_of(result):
    return {named(x): Fraction(str(p)) for x, p in result.lottery}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", RULES)
@settings(max_examples=120)
@given(cases())
def test_exact_answers_are_those_of_every_order(name, case):
    problem, whole = case.problem(), brute.in_every_order(RULES[name], case)
    result = lottery(problem, name)
    assert result.exact and result.matrix.tolist() == brute.matrix_of(whole, case)
    assert whole_of(lottery(problem, name, full=True)) == whole
    for x in [*whole][:3] + brute.allocations(len(case.lists), case.places)[::37][:3]:
        asked = lottery(problem, name, allocation=dict(enumerate(x)))
        assert asked.probability == whole.get(x, 0)
    risks = {
        str(i): sum(p for x, p in whole.items() if i in brute.losers(case, x)) for i in range(5)
    }
    stated = result.to_json().get("set_aside", {}).get("risks", {})
    assert stated == {agent: str(risk) for agent, risk in risks.items() if risk}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("seed", range(4))
def test_ttc_with_several_shared_objects(seed):
    random = Random(seed)
    lists = tuple(tuple(random.sample(range(4), 3)) for _ in range(7))
    case = Case(lists, (3, 2, 1, 1), (0, 0, 0, 1, 1, None, None), ((), (), (4,), ()))
    whole = brute.in_every_order(brute.trading, case)
    assert lottery(case.problem(), "ttc").matrix.tolist() == brute.matrix_of(whole, case)


@given(cases(tenants=False))
def test_merging_partial_allocations(case):
    found = by_partial_allocations(case.problem()._instance, Job(None))
    whole = {tuple(None if o < 0 else o for o in x): p for x, p in found.items()}
    assert whole == brute.in_every_order(brute.in_turn, case)


@pytest.mark.parametrize("name", RULES)
@given(cases())
def test_a_draw_is_the_rule_in_the_order_drawn(name, case):
    draw = lottery(case.problem(), name, draw=True, seed=len(case.lists)).draw
    assert named(draw.allocation) == RULES[name](case, list(map(int, draw.order)))


@pytest.mark.parametrize("name", RULES)
def test_estimates_are_near_the_exact_chances(name):
    case = Case(
        ((0, 1), (0, 1), (1, 0), (0, 2), (1,)), (2, 1, 1), (1, None, 0, None, None), ((),) * 3
    )
    exact = brute.matrix_of(brute.in_every_order(RULES[name], case), case)
    estimate = lottery(case.problem(), name, samples=4000, seed=1).matrix.tolist()
    assert max(abs(p - q) for rows in zip(exact, estimate) for p, q in zip(*rows)) < 0.03


@given(cases(tenants=False))
def test_probabilistic_serial_is_that_of_the_places(case):
    places = [[f"{o}.{k}" for k in range(count)] for o, count in enumerate(case.places)]
    lists = {
        i: [place for o in ranking for place in places[o]] for i, ranking in enumerate(case.lists)
    }
    cloned = Problem(lists, objects=[place for group in places for place in group])
    by_place = lottery(cloned, "probabilistic-serial").to_json()["matrix"].values()
    sums = [[sum(Fraction(row.get(k, 0)) for k in group) for group in places] for row in by_place]
    result = lottery(case.problem(), "probabilistic-serial", full=True)
    whole, report = whole_of(result), result.report()
    assert result.matrix.tolist() == sums == brute.matrix_of(whole, case)
    assert sum(whole.values()) == 1 and all(brute.fits(x, case.places) for x in whole)
    assert report.sd_efficient and report.envy_free and report.equal_treatment
    assert lottery(case.problem()).report().sd_efficient == lottery(cloned).report().sd_efficient


def test_the_report_sees_a_wasted_place():
    # Bogomolnaia and Moulin's example, with their two spare objects as one that has two places.
    lists = dict(enumerate([[*"abc"]] * 2 + [[*"bac"]] * 2))
    assert lottery(Problem(lists, capacities={"c": 2})).report().sd_efficient is False
    assert lottery(Problem(lists, capacities={"a": 2, "b": 2})).report().sd_efficient
    fixed = lottery(Problem({1: ["a"], 2: ["a"], 3: ["a"]}, capacities={"a": 2}))
    assert fixed.report().sd_efficient and fixed.matrix[0] == Fraction(2, 3)


def test_weights_apply_to_the_order():
    case = Case(((0,), (0,), (0, 1)), (2, 1), (None,) * 3, ((), ()))
    for name in RULES:
        only = lottery(case.problem(), name, weights={(2, 1, 0): 1})
        assert only.matrix.tolist() == [[0, 0], [1, 0], [1, 0]]


def test_a_large_ttc_lottery_is_estimated_and_says_so(monkeypatch):
    random = Random(1)
    lists = {i: random.sample(range(20), 4) for i in range(300)}
    problem = Problem(
        lists, {i: i % 20 for i in range(100)}, capacities=dict.fromkeys(range(20), 12)
    )
    assert sampling.default_samples(problem._instance, 1) == 3333
    monkeypatch.setattr(sampling, "default_samples", lambda *_: 100)
    result = lottery(problem, "ttc", seed=3)
    assert result.samples == 100
    assert not result.exact and result.seed == 3 and any("estimated" in n for n in result.notes)
    assert all(result.unassigned[str(i)] == 0 for i in range(100))
    with pytest.raises(OutOfTime):
        lottery(problem, "ttc", compare="probabilistic-serial")


def test_what_cannot_honour_places_refuses_them():
    lists = {"A": ["x", "y"], "B": ["x", "y"]}
    shared = Problem(lists, capacities={"x": 2})
    for name in ("random-ttc", "random-crawler", lambda market: market.endowment):
        with pytest.raises(InputError, match="needs one place in each object"):
            lottery(shared, name)
    with pytest.raises(InputError, match="same capacities"):
        lottery(shared).compare(lottery(Problem(lists)))
    with pytest.raises(InputError, match="'y' is listed twice"):
        lottery(shared, allocation={"A": "y", "B": "y"})
