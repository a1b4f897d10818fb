import hashlib
from collections import Counter
from fractions import Fraction
from itertools import islice, permutations
from math import comb, factorial

import pytest
import reference
import sympy
from commands import cli, cli_json
from hypothesis import given
from hypothesis import strategies as st
from support import (
    ROOMS,
    digits,
    markets,
    numbers,
    permutations_of,
    problem_of,
    shared,
)

from crawlerlab import InputError, OutOfTime, Problem, generate, lottery, read, solve
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.enumeration import by_partial_allocations
from crawlerlab.solver.lotteries.priority import vectorised
from crawlerlab.solver.lotteries.priority.blocks import by_blocks
from crawlerlab.solver.lotteries.priority.groups import Kind
from crawlerlab.solver.lotteries.priority.one_allocation import allocation_chance
from crawlerlab.solver.lotteries.priority.recurrence import by_counts

EXAMPLE_1 = digits("4321", "2134", "1234", "2134")


@st.composite
def any_lists(draw, most=6):
    """Short lists, repeated rankings, and any numbers of agents and objects."""
    m = draw(st.integers(1, most))
    ranking = st.builds(lambda r, k: r[k:], permutations_of(m), st.integers(0, m) | st.just(0))
    kinds = draw(st.lists(ranking, min_size=1, max_size=most))
    return draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=most)), m


def dense(chances, m):
    return [[row.get(o, 0) for o in range(m)] for row in chances]


def by_kinds(method, profile, m):
    kinds = [Kind(*entry) for entry in Counter(profile).items()]
    rows = dict(zip((kind.ranking for kind in kinds), method(kinds, Job())))
    return dense([rows[ranking] for ranking in profile], m)


@pytest.mark.parametrize("rule", ["random-priority", "random-crawler", "random-ttc"])
def test_example_1(rule):
    result = lottery(problem_of(EXAMPLE_1), rule, full=True)
    wanted = dict(zip(digits("4213", "4312", "4231", "4132"), ["1/3", "1/3", "1/6", "1/6"]))
    assert {numbers(x): str(p) for x, p in result.lottery} == wanted
    assert isinstance(result.matrix, sympy.Matrix) and all(p.is_Rational for p in result.matrix)
    assert result.exact and result.method.startswith("enumeration")


def test_the_random_crawler_really_runs_the_crawler(monkeypatch):
    from crawlerlab.models.rules import CRAWLER

    monkeypatch.setattr(type(CRAWLER), "run", lambda self, oracle: oracle.instance.endowment)
    assert set(lottery(problem_of(EXAMPLE_1), "random-crawler").matrix) == {sympy.Rational(1, 4)}


@given(any_lists())
def test_every_general_method_against_enumeration(lists):
    profile, m = lists
    problem, whole = problem_of(profile, objects=m), reference.random_priority(profile)
    wanted, result = reference.marginals(whole, m), lottery(problem)
    assert result.matrix.tolist() == wanted
    assert list(result.unassigned.values()) == [1 - sum(row) for row in wanted]
    assert by_kinds(by_counts, profile, m) == by_kinds(vectorised.by_arrays, profile, m) == wanted
    assert by_partial_allocations(problem._instance, Job()) == whole
    assert {numbers(x): p for x, p in lottery(problem, full=True).lottery} == whole


@given(markets(1, 7))
def test_the_block_recurrence_against_the_plain_methods(market):
    profile, n = market[0], len(market[0])
    if n <= 6:
        wanted = reference.marginals(reference.random_priority(profile), n)
    else:
        wanted = by_kinds(by_counts, profile, n)
    assert dense(by_blocks(profile, Job()), n) == wanted


@pytest.mark.parametrize("model", ["walsh", "conitzer"])
@pytest.mark.parametrize("seed", range(3))
def test_the_methods_agree_past_enumeration(model, seed):
    problem = generate(12, model=model, seed=seed)
    profile, wanted = problem._instance.rankings, lottery(problem).matrix.tolist()
    assert dense(by_blocks(profile, Job()), 12) == wanted
    assert by_kinds(by_counts, profile, 12) == by_kinds(vectorised.by_arrays, profile, 12) == wanted
    assert all(sum(line) == 1 for line in (*wanted, *zip(*wanted)))


def test_weights_past_64_bits():
    kinds = generate(5, objects=30, seed=1)._instance.rankings
    profile = [kinds[agent % 5] for agent in range(30)]
    rows = by_kinds(vectorised.by_arrays, profile, 30)
    assert rows == by_kinds(by_counts, profile, 30)
    assert all(sum(line) == 1 for line in (*rows, *zip(*rows)))


def test_the_method_follows_the_profile():
    def method(problem, rule="random-priority"):
        return lottery(problem, rule).method

    assert method(generate(15, seed=1)) == "vectorised recurrence"
    assert method(generate(20, model="conitzer", seed=3)) == "block recurrence"
    assert "counts" in method(problem_of([tuple(range(60))] * 60))
    assert "40 independent groups" in method(problem_of([(k // 2,) for k in range(80)], objects=40))
    assert "Theorem 3" in method(generate(9, seed=1), "random-crawler")
    assert "Theorem 3" not in method(generate(6, seed=1), "random-crawler")


def test_the_shortcut_keeps_the_crawlers_domain():
    with pytest.raises(InputError, match="not single-peaked"):
        lottery(generate(10, model="unrestricted", seed=1), "random-crawler")


@given(any_lists(most=5))
def test_the_probability_of_every_allocation(lists):
    profile, m = lists
    problem, whole = problem_of(profile, objects=m), reference.random_priority(profile)
    others = islice(permutations([*range(m), *[-1] * len(profile)], len(profile)), 0, None, 97)
    for x in {*whole, *others}:
        assert allocation_chance(Outcome(problem._instance, x), Job()) == whole.get(x, 0)


def test_one_allocation_among_hundreds_of_agents():
    # Two queues that never meet: each must be served in its own order, and nothing else matters.
    n, line = 300, tuple(range(300))
    problem = problem_of([line] * 100 + [line[::-1]] * 200)
    result = lottery(problem, allocation=solve(problem, "priority").allocation)
    assert result.probability == sympy.Rational(comb(n, 100), factorial(n))
    crowd = problem_of([line[:3]] * 60)
    assert (
        lottery(crowd, allocation=solve(crowd, "priority").allocation).probability * 60 * 59 * 58
        == 1
    )


def test_real_files():
    row = lottery(read(shared("preflib/00042-00000067.soc"))).matrix[0, :]
    assert (str(row[1]), str(row[8])) == ("173/2730", "23/210")
    row = lottery(read(shared("preflib/00049-00000509.soc"))).matrix[0, :]
    assert list(map(str, row)) == ["3/22", "2/33", "1/22", "1/12", "1/11"]


def test_the_students_are_sent_to_samples_and_get_estimates():
    file = shared("preflib/00038-00000008.soi")
    done = cli("lottery", file, "--timeout", 0.2)
    assert done.returncode == 3 and "--samples" in done.stderr and "--partial" in done.stderr
    out = cli_json("lottery", file, "--samples", 200, "--seed", 1)
    assert not out["exact"] and len(out["matrix"]) == len(out["intervals"]) == 51


@pytest.mark.parametrize("job", [{"memory": 1}, {"timeout": 0.01}])
@pytest.mark.parametrize("model", ["walsh", "conitzer"])
def test_the_budget_stops_an_exact_method(job, model):
    with pytest.raises(OutOfTime, match="--samples"):
        lottery(generate(20, model=model, seed=0), **job)


def test_intervals_cover_the_truth_about_as_often_as_they_say():
    problem = generate(6, seed=3)
    truth, covered = lottery(problem).matrix.tolist(), []
    for seed in range(40):
        found = lottery(problem, "random-crawler", samples=300, seed=seed).intervals.values()
        cells = (pair for row, ps in zip(found, truth) for pair in zip(row.values(), ps))
        covered += (bool(low <= p <= high) for (low, high), p in cells if 0 < p < 1)
    assert 0.92 < sum(covered) / len(covered) < 0.98


def test_estimates_are_labelled_and_repeatable():
    first, again = (lottery(read(ROOMS), samples=500, seed=4) for _ in range(2))
    assert first.to_json() == again.to_json() and not first.exact and "Estimated" in str(first)
    assert first.report().sd_efficient is None
    one = lottery(read(ROOMS), samples=5000, seed=4, allocation=solve(read(ROOMS)).allocation)
    assert one.interval[0] < 1 / 3 < one.interval[1]


def test_a_draw_can_be_repeated_without_this_package():
    out = cli_json("lottery", ROOMS, "--draw", "--seed", 2026)
    tickets = [hashlib.sha256(f"2026:draw:1:{k}".encode()).hexdigest() for k in (1, 2, 3, 4)]
    order = [agent for _, agent in sorted(zip(tickets, ["Ana", "Bo", "Cy", "Di"]))]
    assert out["draw"]["order"] == order and out["seed"] == 2026
    assert out["allocation"] == solve(read(ROOMS), "priority", order=order).allocation


@pytest.mark.parametrize("rule", ["random-crawler", "probabilistic-serial"])
def test_draws_follow_the_lottery(rule):
    problem = problem_of(digits("123", "123", "213"))
    drawn = Counter(
        numbers(lottery(problem, rule, draw=True, seed=s).draw.allocation) for s in range(600)
    )
    whole = {numbers(x): p for x, p in lottery(problem, rule, full=True).lottery}
    assert drawn.keys() == whole.keys() and all(
        abs(drawn[x] / 600 - whole[x]) < 0.07 for x in whole
    )


def test_a_large_problem_can_be_drawn_without_its_matrix():
    out = lottery(generate(200, seed=1), draw=True, seed=1).to_json()
    assert len(set(out["allocation"].values())) == 200 and "matrix" not in out


def eating(profile, m):
    supply, rows, left = [Fraction(1)] * m, [[0] * m for _ in profile], Fraction(1)
    while left:
        meals = [next((o for o in ranking if supply[o]), None) for ranking in profile]
        step = min([left, *(supply[o] / meals.count(o) for o in meals if o is not None)])
        for row, item in zip(rows, meals):
            if item is not None:
                row[item] += step
                supply[item] -= step
        left -= step
    return rows


@given(any_lists(most=8))
def test_probabilistic_serial_and_its_decomposition(lists):
    profile, m = lists
    result = lottery(problem_of(profile, objects=m), "probabilistic-serial", full=True)
    whole = {numbers(x): p for x, p in result.lottery}
    assert result.matrix.tolist() == eating(profile, m) == reference.marginals(whole, m)
    assert sum(whole.values()) == 1
    assert result.report().sd_efficient and result.report().envy_free


def test_symbolic_weights():
    t = sympy.Symbol("t", positive=True)
    problem = Problem({"A": ["x", "y"], "B": ["x", "y"]})
    by_order = lottery(problem, weights={("A", "B"): t, ("B", "A"): 1})
    by_owner = lottery(problem, "random-crawler", weights=lambda owns: t if owns[0] == "y" else 1)
    assert (by_order.matrix[0, 0], by_owner.matrix[0, 0]) == (t / (t + 1), 1 / (t + 1))
    assert by_order.compare(by_owner).difference[0, 0] == (t - 1) / (t + 1)
    assert lottery(problem, weights={("A", "B"): 0.1, ("B", "A"): "3/10"}).matrix[0, 0] * 4 == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"allocation": {"Ana": "suite"}}, "agent 'Bo' is missing"),
        ({"allocation": {"Ana": "suite", "Bo": "suite"}}, "'suite' is listed twice"),
        ({"samples": 0}, "--samples"),
        ({"samples": 5, "full": True}, "cannot be used together"),
        ({"rule": "probabilistic-serial", "samples": 5}, "does not apply"),
        ({"rule": "priority"}, "unknown lottery"),
        ({"weights": lambda order: -1}, "has the weight -1"),
        ({"weights": {}}, "sum to zero"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        lottery(read(ROOMS), **options)


def test_one_allocation_on_the_command_line():
    out = cli_json("lottery", ROOMS, "--allocation", "Ana=suite,Bo=single,Cy=box room,Di=double")
    assert out["probability"] == "1/3" and "matrix" not in out
