"""Random priority by polynomials in time, against enumeration and the recurrences."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from support import bids, shared

from crawlerlab import lottery, read
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.problems.instance import Instance
from crawlerlab.solver.job import Job, OverBudget
from crawlerlab.solver.lotteries.places import split_into_places, sum_over_places
from crawlerlab.solver.lotteries.priority.groups import Kind
from crawlerlab.solver.lotteries.priority.polynomials import graph, rows
from crawlerlab.solver.lotteries.priority.polynomials.numbering import Numbering
from crawlerlab.solver.lotteries.priority.polynomials.rows import applies, by_polynomials
from crawlerlab.solver.lotteries.priority.recurrence import by_counts


def polynomials(rankings, agents=None, job=None):
    agents = range(len(rankings)) if agents is None else agents
    return by_polynomials(rankings, agents, job or Job())


def recurrence(rankings):
    return [dict(row) for row in by_counts([Kind(r, 1) for r in rankings], Job())]


@pytest.mark.parametrize("agents", range(1, 8))
def test_agrees_with_enumeration(agents):
    for seed in range(24):
        rankings = bids(seed, agents, 1 + seed % 8, 2 + seed % 5)
        instance = Instance(tuple("abcdefg"[:agents]), tuple("12345678"), tuple(rankings))
        assert polynomials(rankings) == RANDOM_PRIORITY.chances(instance), rankings


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("seed", range(16))
def test_agrees_with_the_recurrence(seed):
    rankings = bids(seed, 12, 6 + seed % 9, 3 + seed % 4)
    assert polynomials(rankings) == recurrence(rankings)


def with_places(rankings, capacities):
    names = (tuple(map(str, range(len(each)))) for each in (rankings, capacities))
    return Instance(*names, tuple(rankings), capacities=tuple(capacities))


@pytest.mark.parametrize("agents", [3, 5, 7])
def test_places_agree_with_enumeration(agents):
    for seed in range(16):
        objects = 2 + seed % 4
        places = Random(seed).choices([1, 1, 2, 3], k=objects)
        instance = with_places(bids(seed, agents, objects, 4), places)
        clones, whose = split_into_places(instance, Job())
        assert sum_over_places(polynomials(clones.rankings), whose) == RANDOM_PRIORITY.chances(
            instance
        )


@pytest.mark.parametrize("seed", range(6))
def test_lists_made_long_by_places_agree_with_the_recurrence(seed):
    instance = with_places([*bids(seed, 8, 4, 4), *[(0, 1, 2, 3)] * 9], [4, 3, 4, 3])
    rankings = split_into_places(instance, Job())[0].rankings
    kinds = [Kind(*entry) for entry in Counter(rankings).items()]
    wanted = dict(zip(Counter(rankings), by_counts(kinds, Job())))
    assert max(map(len, rankings)) == 14 and applies(rankings)
    assert polynomials(rankings) == [wanted[ranking] for ranking in rankings]


def test_lists_with_too_many_subsets_are_left_to_other_methods():
    assert not applies([tuple(range(13)), tuple(range(13))[::-1]])
    assert not applies([(0,), ()]) and not applies([(0,)] * 256)


def test_the_students_bids():
    result = lottery(read(shared("preflib/00038-00000001.soi"), agents=range(1, 27)))
    assert result.exact and result.method.startswith("polynomials")
    assert {str(p) for p in result.matrix[1, :] if p} == {"7487/22680", "41/360", "1261/2268"}


def test_the_longest_lists():
    rankings = [tuple(range(12)), *((k,) for k in range(12))]
    assert polynomials(rankings) == recurrence(rankings)


def test_many_agents_need_many_primes():
    """Along a chain, an agent loses her first choice only if all before her come in order."""
    n = 60
    rankings = [(0,), (0, 1), *((k, k + 1) for k in range(1, n - 1))]
    expected, orders = [], 1
    for k in range(1, n):
        orders *= k + 1
        expected.append(Fraction(1, orders))
    assert [1 - row[k] for k, row in enumerate(polynomials(rankings)[1:])] == expected


def test_a_row_alone_equals_that_row_of_the_matrix():
    rankings = bids(3, 14, 14, 4)
    whole = polynomials(rankings)
    assert [polynomials(rankings, [i])[0] for i in range(14)] == whole


def test_small_batches_and_threads_change_nothing(monkeypatch):
    rankings = bids(5, 11, 9, 4)
    monkeypatch.setattr(graph, "_BATCH", 64)
    wanted, spent = recurrence(rankings), set()
    for cores in (1, 3):
        monkeypatch.setattr(rows, "cores", lambda cores=cores: cores)
        job = Job()
        assert polynomials(rankings, job=job) == wanted
        spent.add(job.spent)
    assert len(spent) == 1


def test_states_that_share_a_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(Numbering, "_slots", lambda self, words: (words[:, 0] % 3).astype(int))
    states = np.random.RandomState(1).randint(0, 2, (1500, 16)).astype(np.uint8)
    numbering = Numbering(16)
    numbers = np.concatenate([numbering.number(states[:700]), numbering.number(states[700:])])
    assert (numbering.states(numbers) == states).all()
    assert numbering.count == len(np.unique(states, axis=0))


@pytest.mark.parametrize(
    ("work", "megabytes", "why"), [(0.2, 3000, "estimated"), (600, 1, "memory")]
)
def test_limits_stop_it_and_its_threads(work, megabytes, why, monkeypatch):
    pool, job = ThreadPoolExecutor(2), Job(megabytes=megabytes)
    monkeypatch.setattr(rows, "ThreadPoolExecutor", lambda workers: pool)
    with pytest.raises(OverBudget, match=why), job.at_most(work):
        polynomials(bids(1, 40, 20, 6), job=job)
    with pytest.raises(RuntimeError, match="after shutdown"):
        pool.submit(print)
