"""Rules and tests on markets with places, tenants, newcomers and priorities."""

from functools import cache
from itertools import product

import brute_markets as brute
import pytest
from brute_markets import Case, cases, named
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, markets, problem_of

from crawlerlab import InputError, Problem, bijection, lottery, read, rule, solve
from crawlerlab.models.problems.instance import NOTHING, Instance, Outcome
from crawlerlab.models.problems.trades import improving_trade
from crawlerlab.models.rules import TTC
from crawlerlab.models.rules.base import Run
from crawlerlab.models.rules.priority import Priority, PriorityWithTies
from crawlerlab.models.rules.ttc import TtcWithPlaces

MARKETS = ROOT / "tests/inputs/markets"


@pytest.mark.parametrize(
    ("file", "name", "result"),
    [
        ("existing-tenants.toml", "ttc", "h2 h7 h1 h4 h3"),
        ("school-choice.toml", "ttc", "s2 s1 s3 s3 s1 s4 s2 s4"),
        ("swap-lists-stop-at-own-room.csv", "ttc", "Garden Attic Loft"),
        ("tenants-and-newcomer.csv", "ttc", "Loft Attic Garden"),
        ("shared-double-room.csv", "ttc", "Single Double Double"),
        ("capacities.toml", "priority", "Robotics Robotics Drama"),
        ("capacities-second-sheet.xlsx", "priority", "Robotics Robotics Drama"),
        ("capacity-row-ranks.csv", "priority", "Robotics Robotics Drama Chess"),
    ],
)
def test_the_known_cases(tmp_path, file, name, result):
    (tmp_path / "rooms.csv").write_text("Room,Capacity\nDouble,2\nSingle,1\n")
    problem = read(MARKETS / file, capacities=tmp_path / "rooms.csv" if "shared" in file else None)
    solution = solve(problem, name)
    assert list(solution.allocation.values()) == result.split()
    assert solution.efficient and solution.individually_rational is not False


@settings(max_examples=300)
@given(cases(6), st.data())
def test_both_rules_follow_their_definitions(case, data):
    order, problem = data.draw(st.permutations(range(len(case.lists)))), case.problem()
    assert named(solve(problem, "ttc", order=order).allocation) == brute.trading(case, order)
    in_turn, x = solve(problem, "priority", order=order), brute.in_turn(case, order)
    assert named(in_turn.allocation) == x
    if problem.endowment:
        assert list(map(int, in_turn.set_aside.lost_out)) == brute.losers(case, x)
        assert in_turn.individually_rational == (not brute.losers(case, x))


@given(markets(1, 7, single_peaked=False))
def test_the_two_forms_of_ttc_agree_on_square_markets(market):
    instance = problem_of(*market)._instance
    assert TtcWithPlaces().outcome(instance) == TTC.outcome(instance)


@given(markets(1, 7, single_peaked=False))
def test_the_two_forms_of_priority_agree_on_square_markets(market):
    instance = problem_of(*market)._instance
    assert PriorityWithTies().outcome(instance) == Priority().outcome(instance)


def numbered(x):
    return tuple(NOTHING if item is None else item for item in x)


def run_ttc(case):
    n, m = len(case.lists), len(case.places)
    capacities = None if set(case.places) == {1} else case.places
    instance = Instance(
        ("",) * n, ("",) * m, case.lists, numbered(case.owns), None, capacities, case.priorities
    )
    instance = TTC.prepare(instance)
    x = TTC.algorithm(Run.on(instance)).outcome(instance).allocation
    return tuple(None if item == NOTHING else item for item in x)


@cache
def worths(ranking, own, objects):
    """How much an agent with this list, and this object of her own, likes each result."""
    case = Case((ranking,), (), (own,), ()).accepted()
    return {item: case.worth(0, item) for item in (None, *range(objects))}


@cache
def is_efficient(profile, places, owns, x):
    case = Case(profile, places, owns, ()).accepted()
    return brute.fits(x, places) and not brute.dominated(case, x, feasible(len(x), places))


feasible = cache(brute.allocations)


def failures(run, n, places, owns, priorities):
    """The axioms that a rule fails on some profile of short or complete lists."""
    lists = brute.lists_of(len(places))
    table = {p: run(Case(p, places, owns, priorities)) for p in product(lists, repeat=n)}
    menus, found = {}, set()
    for profile, x in table.items():
        for i in range(n):
            menus.setdefault((i, profile[:i], profile[i + 1 :]), set()).add(x[i])
    for profile, x in table.items():
        if not is_efficient(profile, places, owns, x):
            found.add("efficient")
        for i in range(n):
            worth = worths(profile[i], owns[i], len(places))
            if worth[x[i]] < worth[owns[i]]:
                found.add("individually rational")
            if max(map(worth.get, menus[i, profile[:i], profile[i + 1 :]])) > worth[x[i]]:
                found.add("strategy-proof")
    return found


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("places", [(1, 1), (2, 1), (2, 2), (3, 0)])
def test_ttc_has_its_three_properties_at_every_endowment_of_three_agents(
    places,
):
    # With the common order after them, these are all six orders.
    queues = [(), (0, 2), (1,), (1, 2), (2,), (2, 1)]
    for owns, first in product(brute.allocations(3, places), queues):
        for second in ((), (2, 1)):
            assert not failures(run_ttc, 3, places, owns, (first, second)), (owns, first, second)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("places", "owns", "priorities"),
    [
        ((1, 1, 1), (0, 1, 2), ((), (), ())),
        ((1, 1, 1), (None, 1, 0), ((), (), (2,))),
        ((1, 1, 1), (None, None, 0), ((1,), (2, 1), ())),
        ((2, 1, 1), (1, 0, 0), ((2,), (), ())),
        ((2, 1, 1), (None, 0, 0), ((), (2,), (1, 0))),
        ((2, 1), (0, None, 0, 1), ((), ())),
        ((2, 2), (None, 1, 0, 0), ((3, 0), (2,))),
        ((2, 1), (0, None, 0, 1, None), ((4,), (1,))),
    ],
)
def test_ttc_has_them_on_every_profile_of_larger_markets(places, owns, priorities):
    assert not failures(run_ttc, len(owns), places, owns, priorities)


def test_the_exhaustive_test_finds_each_failure():
    def first_choices_first(case):
        x = [None] * 3
        for rank, agent in product(range(2), range(3)):
            for item in case.lists[agent][rank : rank + 1]:
                if x[agent] is None and item not in x:
                    x[agent] = item
        return tuple(x)

    market = 3, (1, 1), (None, None, 0), ((), ())
    assert failures(lambda case: case.owns, *market) == {"efficient"}
    assert failures(first_choices_first, *market) >= {"individually rational", "strategy-proof"}


@given(cases(4, tenants=False))
def test_the_efficiency_test_on_every_allocation(case):
    instance = case.problem()._instance
    for x in brute.allocations(len(case.lists), case.places):
        assert bool(improving_trade(Outcome(instance, numbered(x)))) == brute.dominated(case, x)


LISTS = {"Ana": ["x", "y"], "Bo": ["x", "y"]}
UNSQUARE = {
    "'x' has 2": Problem(LISTS, {"Ana": "x", "Bo": "y"}, capacities={"x": 2}),
    "does not rank y": Problem(LISTS | {"Bo": ["x"]}, {"Ana": "y", "Bo": "x"}),
    "3 agents and 2 objects": Problem(LISTS | {"Cy": ["y", "x"]}, {"Ana": "x"}),
    "'Bo' owns nothing": Problem(LISTS, {"Ana": "y"}),
    "not single-peaked": Problem(
        {"A": [*"xyz"], "B": [*"yzx"], "C": [*"zxy"]}, {"A": "y", "B": "x", "C": "z"}
    ),
}


@pytest.mark.parametrize("cause", UNSQUARE)
def test_the_crawlers_refuse_other_markets_and_name_commands_that_work(cause):
    problem = UNSQUARE[cause]
    calls = [lambda: solve(problem), lambda: solve(problem, "descending-crawler")]
    calls.append(lambda: bijection(problem))
    if "owns" not in cause:
        calls.append(lambda: lottery(problem, "random-crawler"))
    for call in calls:
        with pytest.raises(InputError, match=f"(?s){cause}.*solve FILE --rule ttc`.*ttc --draw`"):
            call()
    assert solve(problem, "ttc").individually_rational
    assert lottery(problem, "ttc", draw=True).set_aside is None


def test_without_an_endowment_the_advice_is_priority():
    problem = Problem(UNSQUARE["not single-peaked"].preferences)
    for call in (solve, lambda p: lottery(p, "random-crawler"), lambda p: solve(p, "ttc")):
        with pytest.raises(InputError, match="solve FILE --rule priority`"):
            call(problem)


def first_come(market):
    left, x = dict(market.capacities), {}
    for agent in market.agents:
        x[agent] = market.best(agent, [item for item in left if left[item]])
        if x[agent] is not None:
            left[x[agent]] -= 1
    return x


@given(cases())
def test_a_users_rule_that_reads_the_capacities_runs(case):
    x = named(solve(case.problem(), first_come).allocation)
    assert x == brute.in_turn(case.accepted(), range(len(x)))


@pytest.mark.parametrize("cause", list(UNSQUARE)[:4])
@pytest.mark.parametrize(
    "function",
    [
        lambda market: {agent: market.best(agent) for agent in market.agents},
        lambda market: market.endowment,
        lambda market: dict(zip(market.agents, [*market.objects, None])),
    ],
)
def test_a_users_rule_that_does_not_is_refused(cause, function):
    with pytest.raises(InputError, match="not square.*market.capacities"):
        solve(UNSQUARE[cause], function)


def test_a_users_rule_is_held_to_the_places():
    problem = Problem(LISTS | {"Cy": ["x"]}, capacities={"x": 2}, priorities={"y": ["Cy"]})
    seen = []

    def crowd(market):
        seen.append((dict(market.capacities), dict(market.priorities)))
        return dict.fromkeys(market.agents, "x")

    with pytest.raises(InputError, match="x has 2 places, and is given to more"):
        solve(problem, crowd)
    assert seen == [({"x": 2, "y": 1}, {"y": ("Cy",)})]
    with pytest.raises(InputError, match="needs one place in each object"):
        solve(problem, rule(first_come, domain="single-peaked"))


def test_priorities_that_a_rule_ignores_get_a_note():
    problem = read(MARKETS / "school-choice.toml")
    assert "play no part" in solve(problem, "priority").notes[0]
    assert "play no part" in lottery(problem).notes[0]
    assert not any("play no part" in note for note in solve(problem, "ttc").notes)
