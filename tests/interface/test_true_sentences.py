"""What a result says in words is a claim, so it is tested against the allocation."""

import re
from collections import Counter
from random import Random

import pytest
from support import ROOT

from crawlerlab import InputError, Problem, check, compare, lottery, read, solve, synthesize

WRONG = ROOT / "tests" / "inputs" / "wrong"
RULES = "priority", "ttc", "ttc-with-ties", "crawler", "optimal", "optimal:generous", "wasteful"


def wasteful(market):
    left, x = dict(market.capacities), {}
    for agent in market.agents:
        free = [o for o in market.objects if left[o] and market.rank(agent, o)]
        x[agent] = free[-1] if free else None
        left[x[agent]] = left.get(x[agent], 0) - 1
    return x


def market(seed):
    """Its objects' names are lower case, and its agents' upper case."""
    random = Random(seed)
    agents, objects = "ABCDEF"[: random.randint(1, 6)], list("wxyz"[: random.randint(1, 4)])
    places = {item: random.choice([0, 1, 1, 2, 3]) for item in objects}
    least = {o: random.randint(0, k) for o, k in places.items() if seed % 2}
    lists = {}
    for agent in agents:
        lists[agent] = []
        for item in random.sample(objects, random.randint(0, len(objects))):
            tied = seed % 3 == 0 and lists[agent] and random.random() < 0.4
            lists[agent] += [[*lists[agent].pop(), item] if tied else [item]]
    seats = random.sample(every := [o for o in objects for _ in range(places[o])], len(every))
    owned = {a: o for a, o in zip(agents, seats) if random.random() < 0.5} if seed % 5 < 2 else {}
    if seed % 7 == 0:
        agents, places, least = agents[: len(objects)], None, None
        objects = objects[: len(agents)]
        peaks = {agent: random.uniform(0, len(objects)) for agent in agents}
        lists = {
            a: [[o] for o in sorted(objects, key=lambda o: abs(objects.index(o) - p))]
            for a, p in peaks.items()
        }
        owned = dict(zip(agents, random.sample(objects, len(objects))))
    given = {a: [tie if tie[1:] else tie[0] for tie in ties] for a, ties in lists.items()}
    problem = Problem(given, owned or None, objects=objects, capacities=places, minimums=least)
    return problem, lists


def facts(problem, lists, x, agent, text, steps):
    """The kinds of fact in a sentence. Each is asserted, and nothing else may be left of it."""
    load, places, least = Counter(x.values()), problem.capacities, problem.minimums
    rank = {item: k for k, tie in enumerate(lists[agent], 1) for item in tie}
    own = x[agent]
    better = [item for item in rank if rank[item] < rank.get(own, 9)]
    holders = {item: [a for a in x if x[a] == item] for item in places}
    left_in = {a: step.step for step in steps for a in step.assigned}

    def full(item):
        return 0 < places[item] == load[item]

    def closed(item):
        return not load[item] and (least.get(item, 0) > 1 or not places[item])

    tests = {
        r"^Drawn \w+\. |^Started from \w\. ": lambda: True,
        r"^(\w) (gets|keeps) (\w+)": lambda a, verb, o: (
            (a, o) == (agent, own or "nothing")
            and (verb == "keeps") == (own is not None and (problem.endowment or {}).get(a) == own)
        ),
        r"\((\d)\w\w choice": lambda k: rank[own] == int(k),
        r"\(not listed": lambda: own not in rank,
        r", tied with (\w(?:, \w)*)": lambda names: all(rank[o] == rank[own] for o in names[::3]),
        r", having listed nothing": lambda: not rank,
        r", which was still free in step (\d)": lambda k: (
            not better and left_in.get(agent, int(k)) == int(k)
        ),
        r", because every \w+ choice had gone before step (\d)": lambda k: (
            better
            and all(full(o) and all(left_in.get(a, 0) < int(k) for a in holders[o]) for o in better)
        ),
        r"; the rule gave every \w+ choice elsewhere": lambda: better and all(map(full, better)),
        r", because every \w+ choice is full or closed": lambda: all(
            full(o) or closed(o) for o in better
        ),
        r"; the \w+ choices? (\w(?:, \w)*)(?: and 1 more)? ha(?:s|ve) room, but": lambda names: all(
            o in better and load[o] < places[o] for o in names[::3]
        ),
        r"(\w) needs at least (\d) and would fall short without (\w)": lambda o, k, a: (
            (o, a) == (own, agent) and least[o] == int(k) == load[o] > 1
        ),
        r"the rule did not put (\w) there": lambda a: a == agent,
        r"(\w) stayed closed \(it needs at least (\d)\)": lambda o, k: (
            o in better and not load[o] and least[o] == int(k)
        ),
        r"(\w) has no places": lambda o: o in better and not places[o],
        r"\b([w-z]) to ([A-F])(?: and (?:([A-F])|(\d) others))?": lambda o, a, b, k: (
            o in better
            and full(o)
            and {a, b or a} <= set(holders[o])
            and load[o] == 1 + bool(b) + int(k or 0)
        ),
    }
    for pattern, is_true in tests.items():
        for found in re.finditer(pattern, text):
            assert is_true(*found.groups()), (found[0], x, problem)
            yield pattern
        text = re.sub(pattern, "", text)
    assert not re.sub(r"as for the rest|and \d more|[ ,.:;)]", "", text), text


def test_each_fact_in_a_reason_is_true():
    kinds = set()
    for seed in range(150):
        problem, lists = market(seed)
        for name in (*RULES, "random-priority", "probabilistic-serial"):
            try:
                if name in RULES:
                    found = solve(problem, wasteful if name == "wasteful" else name)
                    x, steps = found.allocation, found.steps
                else:
                    found = lottery(problem, name, draw=True, seed=seed)
                    x, steps = found.draw.allocation, ()
            except InputError:
                continue
            for agent, text in found.reasons.items():
                kinds.update(facts(problem, lists, x, agent, text, steps))
    assert len(kinds) == 16


def test_a_false_reason_is_noticed():
    problem = Problem({"A": ["x", "y"], "B": ["x"]}, capacities={"x": 2})
    lists, said = {"A": [["x"], ["y"]]}, "A gets y (2nd choice); the rule gave every higher choice"
    with pytest.raises(AssertionError):
        list(facts(problem, lists, {"A": "y", "B": "x"}, "A", f"{said} elsewhere: x to B.", ()))


def test_a_choice_with_room_is_said_to_have_room():
    assert solve(read(WRONG / "free-place.toml"), "optimal").reasons["Ana"] == (
        "Ana gets Baking (2nd choice); the higher choice Chess has room, but Baking needs at "
        "least 2 and would fall short without Ana."
    )


def test_no_allocation_is_called_efficient_beside_a_better_one():
    own_room = read(WRONG / "own-room-unlisted.toml")
    improved = 0
    for problem in own_room, *(market(seed)[0] for seed in range(60)):
        try:
            found = compare("priority", "ttc-with-ties", "optimal", problem=problem)
        except InputError:
            continue
        if any(change["gain"] and not change["lose"] for change in found.changes.values()):
            improved += 1
            assert not found.solutions["priority"].efficient
    assert improved > 1
    assert lottery(own_room).report().sd_efficient is False


def test_placeable_is_null_where_no_allocation_meets_the_minimums():
    problem = read(WRONG / "minimums-unmet.toml")
    with pytest.raises(InputError, match="minimums"):
        solve(problem, "optimal")
    assert solve(problem, "ttc").totals.placeable is None


def test_a_lie_can_pay_at_a_known_seed():
    truth, lie = (
        solve(read(WRONG / f"seeded-{name}.toml", break_ties="random", seed=5))
        for name in ("truth", "lie")
    )
    assert lie.allocation["1"] == "o2" != truth.allocation["1"]
    assert "knew the seed beforehand might have gained" in lie._repr_html_()
    assert "knows the seed sometimes can" in (ROOT / "docs" / "ties.md").read_text()


def test_equal_treatment_says_that_it_is_by_class():
    slots = WRONG / "same-ideal-slots.csv"
    found = lottery(read(WRONG / "same-ideal.csv", capacities=slots), report=True)
    assert found.matrix.tolist() == [[1, 0], [0, 1]] and found.report().equal_treatment
    assert "Equal treatment is by class" in str(found)
    strict = Problem({"A": ["x", "y"], "B": ["x", "y"]})
    assert "by class" not in str(lottery(strict, report=True))
    tied = check("equal-treatment", n=2, domain="single-peaked-with-ties")
    assert "compared by class" in str(tied.scope)


def test_with_ties_swap_and_leave_do_not_characterise_the_crawler():
    axioms = "swap-invariant", "leave-invariant"
    assert synthesize(*axioms, n=2, count=True).count == 1
    assert synthesize(*axioms, n=2, count=True, domain="single-peaked-with-ties").count > 1


def test_the_greedy_rule_first_places_as_many_as_it_can():
    found = solve(Problem({"A": ["x", "y"], "B": ["y", "z"], "C": ["x"]}), "optimal:greedy")
    assert found.totals.choices == (1, 2)
    assert "the most placed, then the most first choices" in str(found)
