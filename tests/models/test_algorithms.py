"""Every algorithm in a rule's table gives the same allocation wherever it applies."""

import pickle
from random import Random

import pytest
import reference_ties

from crawlerlab import InputError, Problem, generate, lottery, solve, synthesize
from crawlerlab.models.algorithms import Algorithm, choose
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.problems.ties import from_classes
from crawlerlab.models.rules import CRAWLER, RULES, TTC
from crawlerlab.models.rules.base import Run
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.solver.optimal import OPTIMAL


def problems():
    for seed in range(40):
        random, n = Random(seed), 1 + seed % 5
        yield generate(n, model=("walsh", "unrestricted")[seed % 2], seed=seed)._instance
        tied = random.choices(reference_ties.rankings(4, True), k=4)
        yield standard(map(from_classes, tied), tuple(random.sample(range(4), 4)))
        lists = {agent: random.sample("xyz", random.randint(1, 3)) for agent in "ABCD"}
        yield Problem(lists, {"A": "x"}, objects=list("xyz"), capacities={"x": 2})._instance


def compared(rule, table):
    """The algorithms that were compared with another. Fails if two of them disagree."""
    names = set()
    for given in problems():
        try:
            problem = rule.prepare(given)
        except InputError:
            continue
        apply = [each for each in table if each.applies(Run.on(problem))]
        assert len({each.form.run(KnownOracle(problem)) for each in apply}) == 1, problem
        names.update(each.name for each in apply if apply[1:])
    return names


@pytest.mark.parametrize("rule", (RULES | OPTIMAL).values(), ids=RULES | OPTIMAL)
def test_the_algorithms_of_a_rule_agree(rule):
    table = rule.algorithms
    assert compared(rule, table) == {each.name for each in table if table[1:]}


def test_a_wrong_algorithm_is_noticed():
    with pytest.raises(AssertionError):
        compared(CRAWLER, [*CRAWLER.algorithms, Algorithm("wrong", TTC, lambda run: not run.ties)])


def test_the_first_that_applies_and_pays_is_chosen():
    table = Algorithm("a", 1, lambda n: n > 0, lambda n: n > 9), Algorithm("b", 2)
    assert [choose(table, n) for n in (-20, 5, 20)] == [2, 2, 1]


@pytest.mark.parametrize("name", RULES | OPTIMAL)
def test_a_result_can_be_sent_to_another_process(name):
    problem = generate(3, seed=1)
    drawn = lottery(problem, "random-crawler", draw=True, seed=1, report=True)
    for result in solve(problem, name), drawn, synthesize("envy-free", n=2, random=True):
        printed = result.to_json()
        assert pickle.loads(pickle.dumps(result)).to_json() == printed
