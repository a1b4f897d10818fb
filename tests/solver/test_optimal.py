"""The optimal rules, totals and minimums, against brute force and known values."""

from collections import Counter
from itertools import permutations
from random import Random

import pytest
import reference_ties as brute
from commands import cli, cli_json
from support import shared

from crawlerlab import InputError, Problem, check, lottery, read, solve
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.problems.ties import from_classes
from crawlerlab.solver.optimal import OPTIMAL

SCORES = {
    "optimal": sum,
    "optimal:greedy": lambda ranks: [-ranks.count(k) for k in range(5)],
    "optimal:generous": lambda ranks: [ranks.count(k) for k in range(5, -1, -1)],
}


def market(seed, with_minimums):
    random = Random(seed)
    places = random.choices((1, 1, 2, 3), k=4)
    least = [random.randint(0, k) * with_minimums for k in places]
    some = random.choices(brute.rankings(4, False), k=3)
    profile = [random.choice(some)[: random.randint(1, 3)] for _ in range(5)]
    seats = [o for o, count in enumerate(places) for _ in range(count)] + [-1] * 12
    owns = random.sample(seats, 5)
    listed = [r if o == -1 or o in sum(r, ()) else (*r, (o,)) for r, o in zip(profile, owns)]
    problem = Problem(
        {i: list(map(list, ranking)) for i, ranking in enumerate(profile)},
        {i: o for i, o in enumerate(owns) if o != -1},
        objects=range(4),
        capacities=dict(enumerate(places)),
        minimums=dict(enumerate(least)),
    )
    possible = [
        x
        for x in brute.allocations(listed, places)
        if all(map(int.__le__, brute.ranks(listed, x), brute.ranks(listed, owns)))
        and all(o == -1 or count >= least[o] for o, count in Counter(x).items())
    ]
    return problem, listed, possible, random.sample(range(5), 5)


def best(name, profile, possible, order):
    def key(x):
        ranks = brute.ranks(profile, x)
        placed = [rank for rank, o in zip(ranks, x) if o != -1]
        return x.count(-1), SCORES[name](placed), [ranks[i] for i in order]

    least = min(map(key, possible))
    return brute.settled(profile, [x for x in possible if key(x) == least])


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("with_minimums", [False, True])
@pytest.mark.parametrize("name", SCORES)
def test_seeded_markets(name, with_minimums):
    for seed in range(60 if with_minimums else 150):
        problem, profile, possible, order = market(seed, with_minimums)
        if not possible:
            with pytest.raises(InputError, match="no allocation meets the minimums"):
                solve(problem, name)
            continue
        found, expected = solve(problem, name, order=order), best(name, profile, possible, order)
        assert tuple(int(o or -1) for o in found.allocation.values()) == expected, seed
        assert found.totals.placed == found.totals.placeable == 5 - expected.count(-1)


@pytest.mark.parametrize("name", SCORES)
def test_the_form_that_searches_follow(name):
    for seed in range(60):
        random = Random(seed)
        profile, owns = random.choices(brute.rankings(4, False), k=4), random.sample(range(4), 4)
        instance = standard(map(from_classes, profile), tuple(owns))
        worst = brute.ranks(profile, owns)
        possible = [
            x for x in permutations(owns) if all(map(int.__le__, brute.ranks(profile, x), worst))
        ]
        assert OPTIMAL[name].outcome(instance).allocation == best(name, profile, possible, range(4))


def test_a_lie_can_pay():
    check("strategy-proof", "optimal", n="2..4").expect("fails")
    check("efficient", "optimal:generous", n=3).expect("holds")
    assert "a lie can pay" in str(solve(Problem({"A": ["x"]}), "optimal"))


@pytest.mark.parametrize(
    ("file", "priority", "greedy", "generous", "least"),
    [
        ("preflib/00038-00000001.soi", (17, 9, 6, 2), (20, 9, 5, 0, 1), (17, 14, 4), 57),
        ("preflib/00038-00000008.soi", (32, 11, 3, 2, 1, 2), (37, 11, 0, 3), (33, 17, 1), 70),
        ("inputs/projects/students.csv", (36, 14, 3, 3, 1), (42, 13, 4, 1), (39, 19, 2), 83),
    ],
)
def test_known_values(file, priority, greedy, generous, least):
    places = shared("inputs/projects/projects.csv") if "students" in file else None
    problem = read(shared(file), capacities=places)
    rules = "priority", "optimal:greedy", "optimal:generous"
    assert tuple(solve(problem, r).totals.choices for r in rules) == (priority, greedy, generous)
    assert solve(problem, "optimal").totals.total_rank == least
    assert solve(problem, "priority").totals.placeable == sum(greedy)


def test_minimums_from_a_table_of_capacities():
    file, sizes = (shared(f"inputs/projects/activities{end}.csv") for end in ("", "-min-max"))
    found = cli_json("solve", file, "--capacities", sizes, "--rule", "optimal")
    assert " ".join(found["allocation"].values()) == "Pottery Rowing Chess Pottery Pottery Rowing"
    done = cli("solve", file, "--capacities", sizes, "--rule", "priority", "--public")
    assert "below their minimum: Rowing (1 of 2)" in done.stdout


@pytest.mark.parametrize(
    "header",
    [
        "project,min,max",
        "Project,Min students,Max students",
        "Room,Minimum capacity,Capacity",
        "Project,Minimum number of students per project,Capacity",
        "Project,Minimums,Capacity",
    ],
)
def test_headings_of_minimums(header, tmp_path):
    (tmp_path / "sizes.csv").write_text(f"{header}\nx,2,3\ny,,1\n")
    Problem({"A": ["x", "y"]}).save(tmp_path / "p.toml")
    problem = read(tmp_path / "p.toml", capacities=tmp_path / "sizes.csv")
    assert (problem.minimums, problem.capacities) == ({"x": 2}, {"x": 3, "y": 1})
    problem.save(tmp_path / "q.json")
    assert read(tmp_path / "q.json") == problem
    with pytest.raises(InputError, match="a table cannot hold minimums"):
        problem.save(tmp_path / "q.csv")
    with pytest.raises(InputError, match="the minimum of 'x' is 2, but its capacity is 1"):
        read(tmp_path / "q.json", capacities=1)


@pytest.mark.parametrize("heading", ["Minimum age", "Lower floor", "Duration (min)"])
def test_other_columns_are_no_minimums(heading, tmp_path):
    (tmp_path / "sizes.csv").write_text(f"Project,Capacity,{heading}\nx,20,12\n")
    Problem({"A": ["x"]}).save(tmp_path / "p.toml")
    problem = read(tmp_path / "p.toml", capacities=tmp_path / "sizes.csv")
    assert not problem.minimums and f"not used for the capacities: {heading!r}" in str(problem)


def test_a_closed_object_is_given_as_the_reason():
    found = solve(Problem({"A": ["x"]}, capacities={"x": 2}, minimums={"x": 2}), "optimal")
    assert "x stayed closed (it needs at least 2)" in found.reasons["A"]


def test_the_advice_keeps_ties_that_would_place_more():
    problem = Problem({"A": [["x", "y"]], "B": ["x"]}, {"A": "x"}, break_ties="listed")
    assert "--rule optimal without --break-ties" in str(solve(problem, "optimal"))


SHORT = Problem({"A": ["x", "y"], "B": ["x"]})


def test_totals_say_that_more_could_be_placed():
    found = solve(SHORT, "priority")
    assert found.to_json()["totals"] == {
        "placed": 1,
        "placeable": 2,
        "choices": [1],
        "total_rank": 1,
        "worst_rank": 1,
    }
    assert "2 could be placed. --rule optimal" in str(found)


def test_a_lottery_has_expected_totals():
    assert lottery(SHORT, full=True).to_json()["totals"] == {
        "placed": "3/2",
        "placeable": 2,
        "choices": ["1", "1/2"],
        "total_rank": "2",
        "worst_rank": "3/2",
    }


def test_the_common_order_is_drawn():
    rivals = Problem({"A": ["x"], "B": ["x"]})
    assert lottery(rivals, "optimal").to_json()["matrix"]["B"] == {"x": "1/2"}
    for seed in range(4):
        draw = lottery(rivals, "optimal:greedy", draw=True, seed=seed).draw
        assert draw.allocation[draw.order[0]] == "x"
