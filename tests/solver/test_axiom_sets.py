"""Independence and characterisations, against counts, `check` and the plain encoding."""

from itertools import combinations, permutations, product

import pytest
import reference
from all_rules import MA, PEAKED, plain_rules, table_of
from commands import cli_json

from crawlerlab import InputError, axiom, check, solve, synthesize
from crawlerlab.arguments.rules import resolve_rule
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.problems.instance import Outcome, standard


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    "axioms",
    [
        MA,
        (*MA, "pair-efficient", "non-bossy"),
        ("core", "swap-invariant", "keeps-peak", "anonymous"),
    ],
)
def test_independence_against_the_counts(axioms):
    domain = "single-peaked"
    found = synthesize(*axioms, n=3, domain=domain, independence=True, count=True)
    for name in axioms:
        others = [other for other in axioms if other != name]
        fewer = synthesize(*others, n=3, domain=domain, count=True, cap=found.count + 1)
        assert found.independence[name] == (not fewer.count_is_exact or fewer.count > found.count)
        if found.independence[name]:
            verdicts = [check(a, found.examples[name].rule, n=3).verdict for a in (name, *others)]
            assert verdicts == ["fails", *["holds"] * len(others)]


@pytest.mark.slow
def test_characterizations_against_every_subset():
    axioms = (*MA, "swap-invariant", "keeps-peak", "core")
    found = synthesize(*axioms, characterize="crawler", n=3)
    assert found.violated == ("core",) and check("core", n=3).verdict == "fails"
    subsets = (s for k in range(1, 6) for s in combinations(axioms[:5], k))
    enough = [s for s in subsets if len(plain_rules([PROPERTIES[a] for a in s], 3, PEAKED, 2)) == 1]
    minimal = [s for s in enough if not any(set(t) < set(s) for t in enough)]
    assert sorted(found.characterizations) == sorted(minimal) and len(minimal) > 1


@pytest.mark.slow
def test_the_crawlers_rival_at_four_agents():
    found = synthesize(characterize="crawler", n=4)
    assert (found.verdict, found.characterizations) == ("impossible", ())
    assert all(check(name, n=4).verdict == "fails" for name in found.violated)
    own, rival = found.differences[0].allocations
    assert own != rival and check("same", found.rival, "crawler", n=4).verdict == "fails"
    # Anonymity carries a test at one endowment over to the others.
    table = table_of(found._findings.rival, space := found._findings.space)
    outcomes = [Outcome(space.problem(k), table[k]) for k in range(space.whole.profiles)]
    assert not any(PROPERTIES[name].test(a) for name in MA[:2] for a in outcomes)
    for name in "strategy-proof", "non-bossy", "swap-invariant":
        every = (
            r
            for k in range(space.whole.profiles)
            for r in space.pair_requirements(PROPERTIES[name], k)
        )
        assert all(space.allows(r, table[r.problem], table[r.other]) for r in every)


@pytest.mark.parametrize(
    ("rule", "axioms", "total"),
    [("ttc", MA, 12), ("ttc", (*MA, "anonymous"), 12), ("priority", MA[::2], None)],
)
def test_a_rule_and_its_rival_are_compared_at_every_endowment(rule, axioms, total):
    found = synthesize(*axioms, characterize=rule, n=3)
    own, rival = (resolve_rule(r).outcome for r in (rule, found.rival))
    every = [standard(*p) for p in product(reference.profiles(3), permutations(range(3)))]
    differ = sum(own(p).allocation != rival(p).allocation for p in every)
    assert found.to_json()["rival"]["undecided"] == differ == (total or differ)
    assert f"differ at {differ} problems" in str(found)
    assert len(found.differences) == min(differ, 20)
    for problem, allocations in found.differences:
        assert allocations == tuple(solve(problem, r).allocation for r in (rule, found.rival))


def test_a_users_rule_is_characterised_and_audited():
    def no_trade(market):
        return dict(market.endowment)

    def stays(market, x):
        return x == market.endowment

    found = synthesize(stays, *MA, characterize=no_trade, n=3)
    assert found.characterizations == (("stays",),) and found.violated == ("efficient",)
    assert all(any(name in line for line in found.scope) for name in ("stays", "no_trade"))


def test_priority_is_judged_at_every_endowment():
    @axiom(anonymous=True)
    def leftmost_is_served(market, x):
        first = next(a for a in market.agents if market.endowment[a] == market.objects[0])
        return x[first] == market.best(first)

    found = synthesize(leftmost_is_served, "efficient", characterize="priority", n=2)
    assert (found.verdict, found.satisfied) == ("impossible", ("efficient",))


def test_the_command_line(tmp_path):
    saved = tmp_path / "found.py"
    out = cli_json("synthesize", *MA, "-n", 3, "--count", "--independence", "--save", saved)
    assert out["independence"] == dict.fromkeys(MA, True) and out["undecided"] == 2
    for name, (known, *_) in out["identities"].items():
        if name.startswith("rule_"):
            assert check("same", f"{saved}:{name}", known, n=3).verdict == "holds"
    assert {"rule_1", "rule_2"} < set(out["identities"])
    assert check(MA[2], f"{saved}:without_strategy_proof", n=3).verdict == "fails"
    out = cli_json("synthesize", "--characterize", "ttc", *MA, "-n", 3, "--domain", "unrestricted")
    assert out["characterizations"] == [list(MA)]


@pytest.mark.parametrize(
    ("axioms", "options", "message"),
    [
        (MA, {"characterize": "crawler", "domain": "unrestricted"}, "needs single-peaked"),
        (MA, {"characterize": "crawler", "count": True}, "--count and --characterize"),
        (MA, {"independence": True, "random": True}, "--independence and --random"),
        (MA, {"random": True}, "efficient cannot be an axiom here.* without --random"),
        (("obviously-strategy-proof",), {}, "cannot be an axiom here; use it with `check`"),
        (("obviously-strategy-proof",), {"random": True}, "use it with `check`"),
        (("theorem-1",), {"characterize": "ttc"}, "use it with `check`$"),
        (("nonsense",), {}, "unknown axiom 'nonsense'"),
        ((lambda m, x: True,), {"random": True}, "is a function about allocations"),
        (("envy-free",), {}, "use it with .*`synthesize --random`"),
        (("envy-free",), {"random": True, "engine": "cpsat"}, "exact fractions"),
        ((lambda m, x: True, lambda m, x: False), {"independence": True}, "two axioms have"),
    ],
)
def test_bad_questions_are_refused(axioms, options, message):
    with pytest.raises(InputError, match=message):
        synthesize(*axioms, n=3, **options)
