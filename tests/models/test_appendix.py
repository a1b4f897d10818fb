from itertools import permutations

import broken
import pytest
import reference
from commands import cli_json
from hypothesis import given, settings
from support import ENGINES, ROOMS, markets, numbers, problem_of

from crawlerlab import InputError, Problem, bijection, check, generate, read, solve
from crawlerlab.models.appendix.mappings import MAPPINGS
from crawlerlab.models.appendix.printed import READINGS
from crawlerlab.models.claims.theorems.axis_claim import Claim1
from crawlerlab.models.claims.theorems.mapping_claims import PrintedClaim


def paper_problem(rankings, endowment):
    """Agents and objects from 1, as in the paper."""
    preferences = {agent: list(ranking) for agent, ranking in enumerate(rankings.split(), 1)}
    return Problem(preferences, dict(enumerate(endowment, 1)), sorted(endowment))


EXAMPLE_3 = paper_problem("453261 342156 321456 321456 321456 123456", "123456")


def test_the_envy_graph_of_example_3():
    result = bijection(EXAMPLE_3)
    assert {a: "".join(e) for a, e in result.envy.items()} == {
        "1": "2",
        "2": "3",
        "3": "",
        "4": "3",
        "5": "34",
        "6": "54321",
    }
    assert [list(map("".join, chains)) for chains in result.chains[:2]] == [
        ["123", "43", "653"],
        ["54", "64"],
    ]
    assert result.components == (tuple("123456"),)
    assert [(kind, agent, "".join(others)) for kind, agent, others in result.configurations] == [
        (1, "3", "24"),
        (2, "6", "15"),
        (3, "5", "3"),
        (3, "6", "432"),
    ]


@pytest.mark.parametrize("reading", READINGS)
def test_the_printed_order_of_example_3(reading):
    assert bijection(EXAMPLE_3, reading=reading).printed_order == tuple("321456")


@pytest.mark.parametrize(
    ("rankings", "endowments", "order", "readings"),
    [
        ("1234 1234 3214 3214", ("1423", "2413"), "1432", {"both", "separate", "left-first"}),
        ("2134 3214 3214 3421", ("1432", "4231"), "3421", {"both", "j-only", "left-first"}),
    ],
)
def test_the_known_collisions(rankings, endowments, order, readings):
    problems = [paper_problem(rankings, endowment) for endowment in endowments]
    colliding = {
        r
        for r in READINGS
        if all(bijection(p, reading=r).printed_order == tuple(order) for p in problems)
    }
    assert colliding == readings
    assert bijection(problems[0]).order != bijection(problems[1]).order


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("claim", ["claim-4", "claim-5"])
def test_the_printed_mapping_first_fails_at_four_agents(claim, reading):
    verdict = check(claim, n="1..4", reading=reading)
    assert (verdict.verdict, verdict.n) == ("fails", 4) and reading in verdict.statement


@given(markets(1, 14))
def test_both_mappings_keep_the_allocation(market):
    result, x = bijection(problem_of(*market, axis=True)), reference.crawler(*market)
    for order in (result.order, result.printed_order):
        assert reference.priority(market[0], map(int, order)) == x


@pytest.mark.slow
@settings(max_examples=25)
@given(markets(1, 6))
def test_the_whole_table_is_a_bijection(market):
    profile, n = market[0], len(market[0])
    table = bijection(problem_of(profile), all=True).table
    assert sorted(tuple(map(int, row.order)) for row in table) == list(permutations(range(n)))
    for endowment, order, x in table:
        assert reference.crawler(profile, numbers(endowment)) == numbers(x)
        assert reference.priority(profile, map(int, order)) == numbers(x)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("model", ["walsh", "conitzer"])
def test_seven_agents(model):
    assert (
        len({row.order for row in bijection(generate(7, model=model, seed=1), all=True).table})
        == 5040
    )


@pytest.mark.parametrize("model", ["walsh", "conitzer"])
@pytest.mark.parametrize("seed", range(5))
def test_the_inverse_on_large_problems(model, seed):
    problem = generate(60, model=model, seed=seed)
    endowed = Problem(
        problem.preferences, bijection(problem, order=problem.agents).endowment, problem.axis
    )
    assert solve(endowed).allocation == solve(problem, "priority").allocation
    assert bijection(endowed).order == problem.agents


@pytest.mark.parametrize(
    ("claim", "rule"),
    [
        ("claim-2", broken.no_trade),
        ("random-roles", broken.no_trade),
        ("not-trading-cycles", "priority"),
    ],
)
def test_each_claim_can_fail(claim, rule):
    assert check(claim, rule, n=3).verdict == "fails"


def test_claim_2_fails_for_a_mapping_that_ignores_envy(monkeypatch):
    monkeypatch.setattr(PrintedClaim, "order", lambda self, outcome: outcome.instance.owns)
    assert "instead of" in check("claim-2", n=3).counterexample.text


@pytest.mark.parametrize(
    ("name", "stand_in", "message"),
    [
        ("order_for", lambda outcome: outcome.instance.owns, "instead of"),
        ("endowment_for", lambda outcome, order: order, "the inverse leads back"),
    ],
)
def test_the_check_of_the_bijection_can_fail(monkeypatch, name, stand_in, message):
    monkeypatch.setitem(MAPPINGS, "envy", MAPPINGS["envy"]._replace(**{name: stand_in}))
    assert message in check("bijection", n=3).counterexample.text


@pytest.mark.parametrize("engine", ENGINES)
def test_claim_1_fails_without_its_supposition(engine, monkeypatch):
    monkeypatch.setattr(Claim1, "oriented", False)
    assert check("claim-1", n="2..5", engine=engine).n == 4


def test_on_the_command_line(tmp_path):
    out = cli_json("bijection", ROOMS, "--all", "--output", tmp_path / "envy.svg")
    assert out["envy"] == {"Ana": [], "Bo": [], "Cy": [], "Di": ["Bo", "Cy"]}
    assert solve(read(ROOMS), "priority", order=out["order"]).allocation == out["allocation"]
    assert len(out["table"]) == 24 and "round 2" in (tmp_path / "envy.svg").read_text()
    assert (
        cli_json("bijection", ROOMS, "--order", ",".join(out["order"]))["endowment"]
        == out["endowment"]
    )


def test_the_table_has_a_limit():
    with pytest.raises(InputError, match="stops at 8 agents"):
        bijection(generate(9, seed=1), all=True)
