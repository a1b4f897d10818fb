from fractions import Fraction
from itertools import combinations_with_replacement

import broken
import pytest
import reference
from commands import cli_json
from support import ENGINES, ROOMS, digits, problem_of

from crawlerlab import InputError, Problem, check, lottery
from crawlerlab.models.circuit import TRUE, Circuit, matrix_of
from crawlerlab.models.domains import SINGLE_PEAKED, known
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.lotteries.axioms import FAIRNESS
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY, FromRandomEndowments
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.rules import PRIORITY

WASTEFUL = problem_of(digits("1234", "1234", "2134", "2134"))


def test_the_known_inefficiency_and_its_trade():
    result = lottery(WASTEFUL)
    report = result.report()
    assert (report.sd_efficient, report.envy_free, report.equal_treatment) == (False, True, True)
    assert list(map(str, report.ranks["0"])) == ["5/12", "1/12", "1/4", "1/4"]
    assert report.expected_rank["0"] == Fraction(5 + 2 + 9 + 12, 12)
    _, gives, receives = zip(*report.improving_trade)
    assert sorted(gives) == sorted(receives)
    for agent, given, received in report.improving_trade:
        ranking = WASTEFUL.preferences[agent]
        assert result.matrix[int(agent), int(given)] > 0
        assert ranking.index(received) < ranking.index(given)


def test_two_lotteries_side_by_side():
    comparison = lottery(WASTEFUL).compare(lottery(WASTEFUL, "probabilistic-serial"))
    assert list(map(str, comparison.difference[0, :])) == ["-1/12", "1/12", "0", "0"]
    assert set(comparison.dominance.values()) == {"second"}


def test_waste_with_short_lists():
    report = lottery(Problem({"A": ["x", "y"], "B": ["x"]})).report()
    assert report.sd_efficient is True
    report = lottery(Problem({"A": ["x", "y"], "B": ["y", "x"], "C": ["x"], "D": ["y"]})).report()
    assert report.sd_efficient is False


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", FAIRNESS)
@pytest.mark.parametrize(
    "rule", [RANDOM_PRIORITY, FromRandomEndowments(PRIORITY)], ids=["rp", "fixed"]
)
def test_model_and_direct_test_agree(name, rule):
    four = list(combinations_with_replacement(reference.orders(4), 4))[::11]
    for profile in (*reference.profiles(3, "unrestricted"), *four):
        c, instance, identity = Circuit(), standard(profile), matrix_of(range(len(profile)))
        problem = Symbolic(SINGLE_PEAKED, list(map(known, profile)), identity, identity)
        violated = TRUE in FAIRNESS[name].model(c, problem, rule.models(c, problem))
        assert violated == bool(FAIRNESS[name].test(instance, rule.chances(instance)))


def first_come(market):
    return broken.serial(market, market.agents)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("engine", ["auto", *ENGINES])
@pytest.mark.parametrize(
    ("claim", "rule", "domain", "fails_at"),
    [
        ("sd-efficient", "random-priority", "single-peaked", 4),
        ("sd-efficient", "random-crawler", "single-peaked", 4),
        ("envy-free", "random-priority", "unrestricted", 3),
        ("equal-treatment", first_come, "single-peaked", 2),
        ("equal-treatment", "random-ttc", "unrestricted", None),
    ],
)
def test_searches(engine, claim, rule, domain, fails_at):
    verdict = check(claim, rule, n=f"1..{fails_at or 3}", domain=domain, engine=engine)
    assert (verdict.verdict, verdict.n) == (("fails", fails_at) if fails_at else ("holds", 3))


def test_probabilistic_serial_is_searched_profile_by_profile():
    for claim in FAIRNESS:
        assert check(claim, "probabilistic-serial", n=4).verdict == "holds"
    with pytest.raises(InputError, match="no Boolean model"):
        check("envy-free", "probabilistic-serial", n=3, engine="z3")


def test_on_the_command_line():
    out = cli_json("lottery", ROOMS, "--report", "--compare", "probabilistic-serial")
    assert out["report"]["expected_rank"]["Ana"] == "1" and out["comparison"]["difference"]
