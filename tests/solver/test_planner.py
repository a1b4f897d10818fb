"""Choosing a method for each group, falling back, and giving up early."""

from dataclasses import replace
from itertools import chain, count, repeat
from random import Random

import pytest
from support import bids, problem_of

from crawlerlab import OutOfTime, generate, lottery
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.solver.job import Job, OverBudget
from crawlerlab.solver.lotteries.priority import blocks, forecast, methods, planner, vectorised
from crawlerlab.solver.lotteries.priority.groups import Kind, independent_groups, influences
from crawlerlab.solver.lotteries.priority.polynomials import rows
from crawlerlab.solver.lotteries.priority.recurrence import by_counts

RING = [(k, (k + 1) % 7, 7 + k % 3)[: 2 + j] for k in range(7) for j in (0, 1)]
"""Both polynomials and the recurrence on arrays can solve this quickly."""


@pytest.fixture(autouse=True)
def stopped_clock(monkeypatch):
    """A time-out then limits only the work that is counted."""
    monkeypatch.setattr("crawlerlab.solver.job.monotonic", lambda: 0)


def refuse(*arguments, **options):
    raise OverBudget("turned off for this test")


@pytest.mark.parametrize("seed", range(40))
def test_polynomials_on_every_group_agree_with_enumeration(seed, monkeypatch):
    """With places, empty lists and equal rankings."""
    monkeypatch.setattr(methods, "_USUAL", 1e12)
    rankings = bids(seed, 4, 5, 4)
    instance = problem_of([*rankings, *rankings[: 1 + seed % 2], ()], objects=5)._instance
    if seed % 4:
        instance = replace(instance, capacities=tuple(Random(seed).choices(range(4), k=5)))
    found = planner.random_priority(instance, Job(600))
    assert found.chances == RANDOM_PRIORITY.chances(instance) and not found.missing


def test_each_group_gets_its_own_method(monkeypatch):
    monkeypatch.setattr(planner, "_QUICK", 0.01)
    queue = [tuple(range(10, 80))] * 70
    result = lottery(problem_of([*RING, *queue], objects=80))
    assert result.method == "polynomials in time, on 2 independent groups"
    assert set(result.matrix[14:, 10:] * 70) == {1}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("problem", "module", "broken", "then"),
    [
        (problem_of(RING, objects=10), rows, "by_polynomials", "vectorised recurrence"),
        (problem_of(RING, objects=10), vectorised, "by_arrays", "polynomials in time"),
        (generate(15, model="conitzer", seed=3), blocks, "by_blocks", "vectorised recurrence"),
        (generate(13, seed=1), vectorised, "by_arrays", "block recurrence"),
    ],
)
def test_a_method_that_fails_gives_way_to_another(problem, module, broken, then, monkeypatch):
    if "polynomials" in then or module is rows:
        monkeypatch.setattr(planner, "_QUICK", 0 if module is rows else 100)
    first = lottery(problem)
    monkeypatch.setattr(module, broken, refuse)
    if then == "block recurrence":
        monkeypatch.setattr(rows, "by_polynomials", refuse)
    second = lottery(problem)
    assert not first.method.startswith(then) and second.method.startswith(then)
    assert first.matrix == second.matrix


def test_a_forecast_that_is_too_gloomy_only_changes_the_order(monkeypatch):
    problem = problem_of(RING, objects=10)
    wanted = lottery(problem).matrix
    monkeypatch.setattr(methods, "_USUAL", 1e9)
    assert lottery(problem).method == "polynomials in time"
    monkeypatch.setattr(rows, "by_polynomials", refuse)
    assert lottery(problem).matrix == wanted


@pytest.mark.parametrize("seed", range(25))
def test_those_who_can_influence_a_row_determine_it(seed):
    for kinds in independent_groups(bids(seed, 9, 10, 3), Job())[0]:
        rows_alone = [by_counts(case, Job())[0] for case in influences(kinds, 9, Job())]
        assert rows_alone == by_counts(kinds, Job())


def test_a_row_that_too_many_can_influence_is_left_out():
    chain = [Kind((k, k + 1), 1) for k in range(6)]
    assert [case[0] for case in influences(chain, 4, Job())] == chain[:3]


@pytest.mark.parametrize("model", ["walsh", "conitzer"])
@pytest.mark.parametrize("seed", range(3))
def test_the_forecast_of_blocks_is_a_little_low(model, seed):
    rankings = generate(12, model=model, seed=seed)._instance.rankings
    table = blocks._Blocks(rankings, Job())
    table.count(0, (1 << 12) - 1)
    filled = sum(1 for block in table.ways for agents, count in block.items() if agents and count)
    assert 0.8 * filled < forecast.block_states(rankings, Job()) <= filled


@pytest.mark.parametrize("seed", range(8))
def test_the_forecasts_of_the_recurrence_are_low(seed):
    rankings = bids(seed, 11, 5 + seed, 5)
    listed, layer, states, sets = set().union(*rankings), {(0, frozenset())}, 0, 0
    while layer := {state for state in layer if state[1] != listed}:
        states, sets = states + len(layer), sets + len({taken for _, taken in layer})
        layer = {
            (served | 1 << i, taken.union([o for o in ranking if o not in taken][:1]))
            for served, taken in layer
            for i, ranking in enumerate(rankings)
            if not served >> i & 1
        }
    kinds = [Kind(ranking, 1) for ranking in rankings]
    assert states / 10 < forecast.recurrence_states(kinds, Job()) <= states
    assert sets / 10 < forecast.taken_sets(kinds, Job()) <= 1.05 * sets


@pytest.mark.parametrize(
    ("problem", "timeout"),
    [
        (generate(60, model="conitzer", seed=1), None),
        (generate(27, model="unrestricted", seed=1), None),
        (generate(40, seed=1), None),
        (problem_of(bids(1, 80, 40, 8), objects=40), 5),
    ],
)
def test_a_hopeless_case_is_refused_on_a_forecast(problem, timeout):
    with pytest.raises(OutOfTime, match="would take an estimated"):
        lottery(problem, timeout=timeout)


@pytest.mark.parametrize(
    ("problem", "refused"),
    [
        (problem_of(RING, objects=10), False),
        (generate(13, seed=1), False),
        (generate(20, seed=1), True),
    ],
)
def test_the_clock_changes_neither_the_method_nor_the_answer(problem, refused, monkeypatch):
    def outcome(clock):
        monkeypatch.setattr("crawlerlab.solver.job.monotonic", clock)
        job = Job(0.25)
        try:
            return planner.random_priority(problem._instance, job), job.spent
        except OverBudget as refusal:
            return str(refusal), job.spent

    at_leisure, almost_out = outcome(lambda: 0), outcome(chain([0], repeat(0.2499)).__next__)
    assert at_leisure == almost_out and isinstance(at_leisure[0], str) == refused


def test_the_time_out_stops_work_that_is_within_the_job(monkeypatch):
    monkeypatch.setattr("crawlerlab.solver.job.monotonic", count().__next__)
    with pytest.raises(OutOfTime, match="time-out of 100 s"):
        lottery(generate(13, seed=1), timeout=100)


def test_rows_found_before_the_time_out_are_kept_with_a_note(monkeypatch):
    def late(*arguments):
        raise OutOfTime("the time-out has passed")

    monkeypatch.setattr(vectorised, "by_arrays", late)
    monkeypatch.setattr(rows, "by_polynomials", late)
    result = lottery(problem_of([*RING, (10,)], objects=11), partial=True)
    assert list(result.rows.values()) == ["missing"] * 14 + ["exact"]
    assert any("less busy machine" in note for note in result.notes)
