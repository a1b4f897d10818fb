"""The rules and lotteries that keep ties, against brute force."""

from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from random import Random

import pytest
import reference_ties as brute
import z3

from crawlerlab import InputError, Problem, lottery, solve
from crawlerlab.models.lotteries.axioms.efficiency import improving_exchange
from crawlerlab.models.problems.instance import Instance, Outcome, standard
from crawlerlab.models.problems.ties import from_classes
from crawlerlab.models.problems.trades import improving_trade
from crawlerlab.models.rules import RULES


def problem_of(profile, endowment=None, places=None, axis=None):
    places = places or [1] * len(profile)
    return Problem(
        {i: [list(tier) for tier in ranking] for i, ranking in enumerate(profile)},
        endowment and {i: o for i, o in enumerate(endowment) if o != -1},
        axis,
        objects=list(range(len(places))),
        capacities=dict(enumerate(places)),
    )


def numbers(allocation):
    return tuple(-1 if item is None else int(item) for item in allocation.values())


def housing_market(seed, n, peaked):
    """Each tie is listed in a random order."""
    random = Random(seed)
    profile = random.choices(brute.rankings(n, peaked), k=n)
    profile = [tuple(tuple(random.sample(tier, len(tier))) for tier in r) for r in profile]
    return profile, tuple(random.sample(range(n), n))


def market(seed):
    """Short lists, shared objects, vacant places and newcomers."""
    random = Random(seed)
    places = random.choices((1, 1, 2), k=3)
    profile = [random.choice(brute.rankings(3, False))[: random.randint(1, 3)] for _ in range(4)]
    seats = [o for o, count in enumerate(places) for _ in range(count)] + [-1] * 3
    owns = tuple(random.sample(seats, 4))
    listed = [r if o == -1 or o in sum(r, ()) else (*r, (o,)) for r, o in zip(profile, owns)]
    return listed, owns, places


@pytest.mark.parametrize(("rule", "direction"), [("crawler", 1), ("descending-crawler", -1)])
def test_the_crawlers_follow_the_definition(rule, direction):
    for seed in range(200):
        profile, owns = housing_market(seed, 3 + seed % 3, peaked=True)
        expected = brute.crawler(profile, owns, direction)
        axis = sorted(owns) if seed % 2 else None
        found = solve(problem_of(profile, owns, axis=axis), rule)
        assert numbers(found.allocation) == expected
        assert found.efficient and found.individually_rational
        searched = RULES[rule].outcome(standard(map(from_classes, profile), owns))
        assert searched.allocation == expected == brute.crawler(profile, owns, -direction)
        assert seed % 3 or brute.efficient(profile, expected, [1] * len(owns))


def test_the_crawler_finds_an_axis_exactly_if_there_is_one():
    verdicts = Counter()
    for seed in range(200):
        profile, owns = housing_market(seed, 4, peaked=False)
        profile = [profile[0], profile[seed % 2]] * 2
        axes = [a for a in permutations(range(4)) if all(brute.fits(r, a) for r in profile)]
        verdicts[bool(axes)] += 1
        if axes:
            assert tuple(map(int, solve(problem_of(profile, owns)).axis)) in axes
        else:
            with pytest.raises(InputError, match="--rule ttc-with-ties"):
                solve(problem_of(profile, owns))
    assert min(verdicts.values()) > 30


def test_priority_follows_the_definition():
    for seed in range(200):
        (profile, _, places), order = market(seed), Random(seed).sample(range(4), 4)
        found = solve(problem_of(profile, places=places), "priority", order=order)
        assert numbers(found.allocation) == brute.priority(profile, order, places)


def test_ttc_with_ties_follows_the_definition():
    for seed in range(300):
        profile, owns = housing_market(seed, 3 + seed % 3, peaked=False)
        found = solve(problem_of(profile, owns), "ttc-with-ties")
        assert numbers(found.allocation) == brute.ttc(profile, owns)


def test_ttc_with_ties_has_the_three_axioms_in_any_market():
    lies = {ranking[:k] for ranking in brute.rankings(3, False) for k in (1, 2, 3)}
    for seed in range(60):
        profile, owns, places = market(seed)

        def run(reports, owns=owns, places=places):
            return numbers(solve(problem_of(reports, owns, places), "ttc-with-ties").allocation)

        x, liar = run(profile), seed % 4
        assert brute.efficient(profile, x, places)
        assert all(map(int.__le__, brute.ranks(profile, x), brute.ranks(profile, owns)))
        for lie in lies:
            y = run([*profile[:liar], lie, *profile[liar + 1 :]])
            assert not brute.improves(profile, y, x, [liar])


def instance_of(profile, places):
    names = tuple("abcd"), tuple("xyz")
    return Instance(*names, tuple(map(from_classes, profile)), capacities=tuple(places))


def test_the_test_of_efficiency():
    for seed in range(25):
        profile, _, places = market(seed)
        for x in list(brute.allocations(profile, places))[::3]:
            trade = dict(improving_trade(Outcome(instance_of(profile, places), x)))
            assert (not trade) == brute.efficient(profile, x, places)
            assert not trade or brute.improves(profile, [trade.get(*e) for e in enumerate(x)], x)


def test_sd_efficiency_against_a_linear_programme():
    verdicts = Counter()
    for seed in range(40):
        profile, _, places = market(seed)
        good = [
            x for x in brute.allocations(profile, places) if brute.efficient(profile, x, places)
        ]
        drawn = Random(seed).choices(
            good if seed % 3 else [*brute.allocations(profile, places)], k=3
        )
        chances = [{o: Fraction(c.count(o), 3) for o in c if o != -1} for c in zip(*drawn)]
        p = [{o: z3.Real(f"{i} {o}") for o in sum(r, ())} for i, r in enumerate(profile)]
        gains = [
            sum(new[o] - old.get(o, 0) for o in sum(ranking[: k + 1], ()))
            for new, old, ranking in zip(p, chances, profile)
            for k in range(len(ranking))
        ]
        solver = z3.Solver()
        solver.add(*(v >= 0 for row in p for v in row.values()), *(g >= 0 for g in gains))
        solver.add(*(sum(row.values()) <= 1 for row in p), sum(gains) > 0)
        solver.add(*(sum(row.get(o, 0) for row in p) <= places[o] for o in range(3)))
        verdicts[improvable := solver.check() == z3.sat] += 1
        assert bool(improving_exchange(instance_of(profile, places), chances)) == improvable
    assert min(verdicts.values()) > 5


@pytest.mark.parametrize("name", ["random-priority", "random-crawler"])
def test_lotteries_are_those_of_every_order(name):
    for seed in range(8):
        profile, _ = housing_market(seed, 3 + seed // 6, peaked=True)
        orders = list(permutations(range(len(profile))))
        counts = Counter(brute.priority(profile, f, [1] * len(profile)) for f in orders)
        found = lottery(problem_of(profile), name, full=True, draw=True, seed=seed)
        assert {numbers(x): p * len(orders) for x, p in found.lottery} == counts
        assert numbers(found.draw.allocation) in counts and found.report().equal_treatment


def test_the_lottery_of_ttc_with_ties_draws_the_common_order():
    for seed in range(6):
        problem = problem_of(*market(seed))
        runs = (solve(problem, "ttc-with-ties", order=f) for f in permutations(range(4)))
        found = lottery(problem, "ttc-with-ties", full=True)
        expected = Counter(numbers(run.allocation) for run in runs)
        assert {numbers(x): p * 24 for x, p in found.lottery} == expected


@pytest.mark.parametrize("name", ["random-priority", "random-crawler", "ttc-with-ties"])
def test_larger_lotteries_are_sampled(name, monkeypatch):
    monkeypatch.setattr("crawlerlab.solver.lotteries.sampling.default_samples", lambda *_: 50)
    spots = {k: k for k in range(9)}
    found = lottery(Problem.from_ideal_points(spots, dict.fromkeys(spots, 4), spots), name, seed=1)
    assert found.samples == 50 and not found.exact
    assert all(abs(sum(column) - 1) < 1e-9 for column in found.matrix.T.tolist())
    assert len(found.report().ranks["0"]) == 5


@pytest.mark.parametrize(
    ("verb", "rule"),
    [(solve, "ttc"), *product([lottery], ("ttc", "random-ttc", "probabilistic-serial"))],
)
def test_what_cannot_take_ties_names_what_can(verb, rule):
    with pytest.raises(InputError, match=r"'0' ties 0, 1.*--rule ttc-with-ties.*--break-ties"):
        verb(problem_of([((0, 1),), ((0,), (1,))], (0, 1)), rule)


def test_a_merged_seat_is_shown(tmp_path):
    profile = [((1,), (0, 2)), ((1,), (0, 2)), ((0,), (1,), (2,))]
    found = solve(problem_of(profile, (0, 1, 2), axis=[0, 1, 2]), trace=True)
    assert numbers(found.allocation) == (2, 1, 0)
    assert [step.seats for step in found.steps] == [(), (), (("0", "2"),)]
    assert "merged" in found.steps[1].text and "merged in step 2" in found.reasons["0"]
    found.save(tmp_path / "steps.svg")
    assert "merged" in (tmp_path / "steps.svg").read_text()
