"""Sampling on arrays gives exactly what running the rule on each draw gives."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from support import bids, problem_of

from crawlerlab import generate
from crawlerlab.models.lotteries.random_rules import ON_A_PROBLEM
from crawlerlab.models.problems.generators import unrestricted
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.batches import draws
from crawlerlab.solver.lotteries.batches.rules import SAMPLERS, Sampling
from crawlerlab.solver.lotteries.batches.tally import Batches
from crawlerlab.solver.lotteries.sampling import OneByOne


def on_arrays(rule, instance):
    task = Sampling(rule, instance)
    return [each.form(task) for each in SAMPLERS if each.form and each.applies(task)]


def assert_alike(name, instance, seed):
    rule = ON_A_PROBLEM[name]
    instance = rule.prepare(instance)
    plain = OneByOne(rule, instance, 150, seed, Job())
    x = rule.outcome(instance, unrestricted(len(instance.agents), Random(seed)))
    forms = on_arrays(rule, instance)
    assert forms
    for allocate in forms:
        batches = Batches(allocate, instance, 150, seed, Job())
        assert batches.counts() == plain.counts()
        assert batches.hits(x) == plain.hits(x) > 0


def market(seed):
    """Empty, equal, short and long lists, and objects that nobody lists."""
    random = Random(seed)
    agents, objects = random.randint(1, 25), random.randint(1, 20)
    rankings = [*bids(seed, agents, objects, random.choice([3, 20])), *[()] * (seed % 3)]
    return problem_of(rankings + rankings[: seed % 4], objects=objects + 1)._instance


@pytest.mark.parametrize("seed", [0, 1, -5, 2**70])
def test_the_draws_are_those_of_pythons_generator(seed):
    random = Random(seed)
    found = np.hstack(list(draws.permutations(35, 100, seed, batch=30)))
    assert list(map(tuple, found.T.tolist())) == [unrestricted(35, random) for _ in range(100)]


def test_equal_tickets_keep_their_order():
    assert draws._orders(np.array([[0.5, 0.25, 0.5, 0.25, 0.0]])).tolist() == [[4, 1, 3, 0, 2]]


@pytest.mark.parametrize("seed", range(30))
def test_random_priority(seed):
    instance = market(seed)
    assert_alike("random-priority", instance, seed)
    places = Random(seed).choices([0, 1, 2, 3, 10**6], [1, 5, 3, 2, 1], k=len(instance.objects))
    assert_alike("random-priority", replace(instance, capacities=tuple(places)), seed)


@pytest.mark.parametrize("seed", range(30))
def test_ttc_with_tenants_newcomers_and_vacant_places(seed):
    instance, random = market(seed), Random(seed)
    n, m = len(instance.agents), len(instance.objects)
    held = random.sample([*range(m), *[-1] * max(n - m, seed % 3 * n // 2)], n)
    places = tuple(1 if o in held else random.randint(0, 3) for o in range(m))
    assert_alike("ttc", replace(instance, endowment=tuple(held), capacities=places), seed)
    assert_alike("ttc", replace(instance, capacities=places), seed)


@pytest.mark.parametrize("n", [1, 2, 3, 7, 12, 35])
@pytest.mark.parametrize("model", ["walsh", "conitzer"])
def test_random_endowments(n, model):
    names = Random(n).sample(range(n), n)
    rankings = generate(n, model=model, seed=n)._instance.rankings
    instance = problem_of([[names[o] for o in ranking] for ranking in rankings])._instance
    assert_alike("random-crawler", instance, n)
    assert_alike("random-ttc", instance, n)
    assert_alike("random-ttc", generate(n, model="unrestricted", seed=n)._instance, n)


def test_priorities_and_shared_tenancies_are_run_one_by_one():
    instance, ttc = problem_of([(0, 1)] * 3)._instance, ON_A_PROBLEM["ttc"]
    assert on_arrays(ttc, replace(instance, priorities=((2,), ()))) == []
    assert on_arrays(ttc, replace(instance, endowment=(1, 1, 0), capacities=(1, 2))) == []
