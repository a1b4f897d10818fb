"""Users' axioms by their diagrams, against plain calls of the same functions."""

import json
import runpy
import shutil
from copy import deepcopy
from hashlib import sha256
from itertools import permutations, product
from random import Random

import broken
import pytest
from all_rules import MA, PEAKED, Few, ruled_out
from support import ROOT

from crawlerlab import InputError, Problem, axiom, check, rule, solve, synthesize
from crawlerlab.arguments.axioms import resolve_claim
from crawlerlab.arguments.rules import resolve_rule
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.workspace import Workspace

OWN = runpy.run_path(str(ROOT / "examples" / "axioms.py"))
SECONDS = [None, "one-report", "all-reports", "endowment", "departure", "withdrawal"]


@pytest.fixture
def stand_ins(monkeypatch):
    """`erratic` only reads its allocations, although the libraries that it uses hide that."""
    monkeypatch.setattr("crawlerlab.models.user.axiom.might_notice", lambda *_: None)


def erratic(seed, second, rarely=3):
    """What it looks at next, and its answer, depend on a hash of all that it has seen."""

    def function(market, x, then=None, y=None, changed=()):
        seen = [seed, changed]
        for _ in range(5):
            random = Random(sha256(repr(seen).encode()).digest())
            m, z = random.choice([(market, x), (then or market, y or x)])
            agent, (a, b) = random.choice(m.agents), random.choices(m.objects, k=2)
            looks = (
                lambda: z[agent],  # noqa: B023
                lambda: x == y,
                lambda: m.prefers(agent, a, b),  # noqa: B023
                lambda: m.rank(agent, z[agent]),  # noqa: B023
                lambda: seed % 2 and m.endowment[agent],  # noqa: B023
            )
            seen.append(random.choice(looks)())
        return sha256(repr(seen).encode()).digest()[0] % rarely > 0

    return axiom(function, second=second)


@pytest.mark.sweep(every=7)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("second", SECONDS)
def test_arrays_rule_out_what_plain_calls_do(second, seed, monkeypatch, stand_ins):
    domain = DOMAINS["unrestricted-with-ties"] if seed == 2 else Few(3, 2, seed)
    given = resolve_claim(erratic(seed, second), {})
    space = RuleSpace([given], 2 if seed == 2 else 3, domain, smaller_markets=seed == 3)
    traced = Workspace(space, "z3", Job()).constraint(given)
    monkeypatch.setattr("crawlerlab.models.limits.TRACED_PATHS", -1)
    plain = Workspace(space, "z3", Job()).constraint(given)
    assert traced.has_arrays and not plain.has_arrays
    pairs, singles = ruled_out(traced, 0.6)
    assert (pairs, singles) == ruled_out(plain, 0.6) and (pairs or singles)


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("second", SECONDS)
@pytest.mark.parametrize("name", ["crawler", "priority"])
def test_counts_agree_with_plain_calls(second, name, stand_ins):
    domain, chosen = ["123", "231", "213"], resolve_rule(name)
    own = erratic(len(name), second, 30)
    claim, listed = resolve_claim(own, {}), Few(3, 1, 0)
    listed.members = [(0, 1, 2), (1, 2, 0), (1, 0, 2)]
    every = product(product(listed.members, repeat=3), permutations(range(3)))
    outcomes = [chosen.outcome(standard(*problem)) for problem in every]
    if isinstance(claim, PairProperty):
        fails = sum(
            any(claim.violated(a, chosen.outcome(b)) for b in claim.variants(a.instance, listed))
            for a in outcomes
        )
    else:
        fails = sum(claim.test(a) is not None for a in outcomes)
    found = check(own, name, n=3, domain=domain, count=True)
    assert found.count * 162 == fails * found.of


def ranking(market, agent):
    return "".join(o[1] for o in sorted(market.objects, key=lambda o: market.rank(agent, o)))


def wrong_once(second, then_rankings, second_endowment):
    def is_at(market, rankings, owns):
        return [market.endowment[a] for a in market.agents] == owns.split() and all(
            ranking(market, a) == r for a, r in zip(market.agents, rankings.split())
        )

    def function(market, x, then=None, y=None, changed=()):
        here = is_at(market, "2314 3421 1234 3214", "o2 o1 o4 o3")
        return not (here and (then is None or is_at(then, then_rankings, second_endowment)))

    return axiom(function, second=second)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("second", "rankings", "owns", "engine"),
    [
        (None, "", "", "paths"),
        (None, "", "", "cpsat"),
        ("one-report", "2314 3421 4321 3214", "o2 o1 o4 o3", "paths"),
        ("one-report", "2314 3421 4321 3214", "o2 o1 o4 o3", "z3"),
        ("all-reports", "2314 2134 4321 3214", "o2 o1 o4 o3", "z3"),
        ("endowment", "2314 3421 1234 3214", "o3 o4 o1 o2", "z3"),
        ("withdrawal", "234 234 324", "o2 o4 o3", "z3"),
    ],
)
def test_an_axiom_that_is_wrong_at_one_pair_of_problems_is_caught(second, rankings, owns, engine):
    found = check(wrong_once(second, rankings, owns), n=4, engine=engine).counterexample
    assert found.problem.preferences["2"] == ("o3", "o4", "o2", "o1")
    assert list(found.problem.endowment.values()) == ["o2", "o1", "o4", "o3"]


@pytest.mark.slow
def test_so_it_is_in_the_search_over_all_rules():
    own = wrong_once("one-report", "2314 3421 4321 3214", "o2 o1 o4 o3")
    found = synthesize(own, n=4)
    assert found.verdict == "impossible" and len(found.proof.profiles) == 2


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", ["strategy_proof", "non_bossy"])
def test_walks_find_one_flaw_in_a_rule(name):
    built_in, verdicts = name.replace("_", "-"), set()
    for profile in list(product(PEAKED.orders(3), repeat=3))[::5]:
        flawed = broken.flawed_at([[f"o{o + 1}" for o in order] for order in profile])
        verdicts.add(verdict := check(built_in, flawed, n=3, engine="paths").verdict)
        assert check(OWN[name], flawed, n=3, engine="paths").verdict == verdict
    assert "fails" in verdicts


def rational(market, x):
    return not any(market.prefers(a, market.endowment[a], x[a]) for a in market.agents)


def pair_efficient(market, x):
    pairs = permutations(market.agents, 2)
    return not any(
        market.prefers(i, x[j], x[i]) and market.prefers(j, x[i], x[j]) for i, j in pairs
    )


@axiom(second="endowment", anonymous=True)
def swap(market, x, then, y, moved):
    places = [market.objects.index(market.endowment[a]) for a in moved]
    wanted = all(market.prefers(a, then.endowment[a], market.endowment[a]) for a in moved)
    return max(places) - min(places) > 1 or not wanted or x == y


@axiom(second="withdrawal", anonymous=True)
def leave(market, x, rest, y, gone):
    own = market.endowment[gone[0]]
    return len(gone) > 1 or market.favourites(gone[0]) != (own,) or x == {**y, gone[0]: own}


REWRITTEN = {
    "individually-rational": axiom(rational, anonymous=True),
    "pair-efficient": axiom(pair_efficient, anonymous=True),
    "swap-invariant": swap,
    "leave-invariant": leave,
    "endowment-swap-proof": OWN["swap_proof"],
    "strategy-proof": OWN["strategy_proof"],
}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", REWRITTEN)
def test_rewritten_axioms_give_the_same_verdicts_and_counts(name):
    for chosen in "crawler", "ttc", "priority", broken.leftmost_first:
        own, built_in = (check(a, chosen, n=3, count=True) for a in (REWRITTEN[name], name))
        assert own.count * built_in.of == built_in.count * own.of
    others = [each for each in MA if each != name]
    own, built_in = (synthesize(*others, a, n=3, count=True) for a in (REWRITTEN[name], name))
    assert own.count_is_exact and (own.count, own.matches) == (built_in.count, built_in.matches)


def test_the_known_counts():
    own, built_in = (
        synthesize(*MA[:2], a, n=4, count=True) for a in (OWN["strategy_proof"], MA[2])
    )
    assert own.count == built_in.count > 10**36
    found = synthesize(swap, leave, n=3, count=True)
    assert (found.count, found.identities["rule_1"][0]) == (1, "crawler")


@pytest.mark.parametrize(
    "same",
    [
        lambda x: x.copy(),
        lambda x: x | {},
        lambda x: json.loads(json.dumps(x)),
        lambda x: dict(x),
        deepcopy,
        lambda x: eval(repr(x)),
        lambda x: x if isinstance(x, dict) else {},
        lambda x: x if type(x) is dict else dict.fromkeys(x, "o1"),
        lambda x: {agent: x.pop(agent) for agent in list(x)},
    ],
)
def test_an_allocation_can_be_used_as_any_dict(same):
    def own(market, x):
        return rational(market, same(x))

    assert [check(own, name, n=3).verdict for name in ("ttc", "priority")] == ["holds", "fails"]


@pytest.mark.parametrize("second", SECONDS)
def test_a_false_declaration_is_found_where_few_problems_show_it(second):
    def partial(market, x, then=None, y=None, changed=()):
        rare = x["3"] == "o1" and all(ranking(market, a) == "231" for a in market.agents)
        return not (rare and changed in ((), ("1", "2"), ("2",)))

    with pytest.raises(InputError, match="declared anonymous, but is not"):
        check(axiom(partial, second=second, anonymous=True), n=3)


def test_a_true_declaration_is_tested_in_full():
    scope = check(OWN["strategy_proof"], n=6).expect("holds").scope
    assert "strategy_proof is anonymous, which was tested in full at n=6" in scope


def test_an_axiom_calls_a_built_in_rule():
    def no_worse(market, x):
        y = rule("ttc")(market)
        return not any(market.prefers(a, y[a], x[a]) for a in market.agents)

    assert check(no_worse, "ttc", n=3).verdict == "holds"
    found = check(no_worse, "crawler", n=3, count=True)
    assert found.count == check("same", "crawler", "ttc", n=3, count=True).count > 0
    assert synthesize(no_worse, n=3, count=True).count == 1

    @axiom(second="one-report")
    def second_is_ttc(market, x, then, y, liars):
        return y == rule("ttc")(then) and x == rule("ttc")(market)

    assert [check(second_is_ttc, r, n=3).verdict for r in ("ttc", "crawler")] == ["holds", "fails"]
    rooms = Problem({"A": ["y", "x"], "B": ["x", "y"]}, endowment={"A": "x", "B": "y"})
    assert solve(rooms, lambda m: rule("crawler")(m)).allocation == {"A": "y", "B": "x"}
    assert solve(rooms, rule("crawler")).rule == "crawler"
    with pytest.raises(InputError, match="crawler is defined only on the single-peaked domain"):
        check(lambda m, x: x == rule("crawler")(m) or True, "ttc", n=3, domain="unrestricted")
    with pytest.raises(InputError, match=r'rule\("ttc"\)\(market\)'):
        check(lambda m, x: solve(m, "ttc") is None, n=2)


@pytest.mark.parametrize("second", [None, "one-report"])
def test_a_wrong_guess_gets_one_line(second):
    with pytest.raises(InputError, match="no market.preferences.*prefers") as caught:
        check(axiom(lambda market, *_: bool(market.preferences), second=second), n=2)
    (line,) = caught.value._render_traceback_()
    assert "\n" not in line


def test_a_verdict_leads_with_one_line_of_scope(tmp_path):
    found = check(OWN["strategy_proof"], n=2)
    assert len(str(found).splitlines()) == 3 and len(found.scope) > 4
    found.save(tmp_path / "all.txt")
    assert (
        "other hash seeds" in (tmp_path / "all.txt").read_text()
        or "replayed" in found._repr_html_()
    )


def test_a_question_past_a_limit_says_so_before_any_search(monkeypatch):
    monkeypatch.delattr(Workspace, "known_rules")
    for each in OWN["maskin"], "group-strategy-proof":
        assert "the limit is" in synthesize("efficient", each, n=5).reason
    with pytest.raises(InputError, match="n=6 is too large"):
        synthesize(*MA, n="2..6")
    with pytest.raises(InputError, match="too large"):
        check(OWN["maskin"], n=6)


@pytest.mark.parametrize("name", ["strategy_proof", "swap_proof"])
def test_resume_files_of_version_2_keep_their_pieces(name, tmp_path):
    path = shutil.copy(ROOT / "tests" / "inputs" / f"resume-2-{name}.jsonl", tmp_path)
    with open(path) as file:
        stored = file.read().count('"piece"')
    assert check(OWN[name], n=3, resume=path).expect("holds").resumed == stored > 0
