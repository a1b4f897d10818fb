import runpy
from itertools import combinations

import broken
import pytest
import reference
from commands import cli_json
from support import ROOT

from crawlerlab import InputError, axiom, check, rule, synthesize

EXAMPLES = ROOT / "examples" / "axioms.py"
OWN = runpy.run_path(str(EXAMPLES))
BUILT_IN = {
    "strategy_proof": "strategy-proof",
    "non_bossy": "non-bossy",
    "maskin": "maskin-monotonic",
    "swap_proof": "endowment-swap-proof",
}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", BUILT_IN)
def test_users_axioms_give_the_built_in_verdicts(name):
    seen = set()
    for chosen in ("crawler", broken.spiteful, broken.swaps_late):
        seen.add(verdict := check(BUILT_IN[name], chosen, n=3).verdict)
        assert check(OWN[name], chosen, n=3).verdict == verdict
    assert seen == {"holds", "fails"}


@pytest.mark.parametrize("name", ["strategy_proof", "non_bossy", "maskin"])
def test_they_leave_as_many_rules(name):
    own, built_in = (
        synthesize("efficient", "individually-rational", each, n=3, count=True)
        for each in (OWN[name], BUILT_IN[name])
    )
    assert own.count_is_exact and own.count == built_in.count


def test_an_undeclared_axiom_is_searched_at_every_endowment_if_names_matter():
    @axiom(second="one-report")
    def partial(market, x, then, y, liars):
        return market.endowment["1"] != "o3" or x == y

    verdict = check(partial, "ttc", n=3)
    assert verdict.counterexample.problem.endowment["1"] == "o3"
    with pytest.raises(InputError, match="declared anonymous, but is not"):
        check(axiom(partial.function, second="one-report", anonymous=True), "ttc", n=3)


def test_a_changed_report_always_differs():
    @axiom(second="one-report", anonymous=True)
    def differs(market, x, then, y, liars):
        pairs = combinations(market.objects, 2)
        return next(True for p in pairs if market.prefers(*liars, *p) != then.prefers(*liars, *p))

    assert check(differs, n="1..3").verdict == "holds"


def test_state_and_errors_are_caught():
    calls = []

    def moody(market, x, then, y, changed):
        calls.append(1)
        return len(calls) % 2 == 0

    with pytest.raises(InputError, match="answers differently"):
        check(axiom(moody, second="endowment"), n=2)
    with pytest.raises(InputError, match="(?s)KeyError.*Second problem"):
        check(axiom(lambda m, x, rest, y, gone: y[gone[0]] == "o1", second="departure"), n=2)
    with pytest.raises(InputError, match="unknown second problem"):
        axiom(moody, second="lie")


def reference_consistent(direct):
    """With three agents, one who is left alone has no choice, so one agent leaves."""
    for profile in reference.profiles(3):
        x = direct(profile, (0, 1, 2))
        for gone in range(3):
            rest, objects = [i for i in range(3) if i != gone], sorted({0, 1, 2} - {x[gone]})
            rankings = [[objects.index(o) for o in profile[i] if o in objects] for i in rest]
            y = direct(rankings, [objects.index(gone if i == x[gone] else i) for i in rest])
            if [objects[o] for o in y] != [x[i] for i in rest]:
                return False
    return True


@pytest.mark.parametrize("name", ["crawler", "ttc"])
def test_consistency_agrees_with_brute_force(name):
    holds = reference_consistent(getattr(reference, name))
    assert (check(OWN["consistent"], name, n=3).verdict == "holds") == holds


def test_a_rule_that_favours_a_name_in_small_markets_only_is_caught():
    @rule(anonymous=True)
    def two_faced(market):
        x = dict(market.endowment)
        if x == {"1": "o3", "2": "o1"}:
            return {"1": "o1", "2": "o3"}
        return x

    found = check(OWN["consistent"], two_faced, n=3).counterexample
    assert found.variant.agents == ("1", "2") and "has left" in repr(found)
    assert found.allocations["in the smaller market"] == {"1": "o1", "2": "o3"}


def test_agents_withdraw_with_what_they_own():
    @axiom(second="withdrawal", anonymous=True)
    def same_owners(market, x, rest, y, gone):
        kept = {a: o for a, o in market.endowment.items() if a not in gone}
        return rest.endowment == kept and all(
            rest.best(a) == market.best(a, rest.objects) for a in rest.agents
        )

    assert check(same_owners, "ttc", n=3).verdict == "holds"
    assert check(axiom(same_owners.function, second="departure"), "ttc", n=3).verdict == "fails"


@pytest.mark.audited
def test_from_a_file_with_replays_in_new_processes():
    out = cli_json("check", f"{EXAMPLES}:strategy_proof", "-n", 3)
    assert any("other hash seeds" in line for line in out["scope"])
