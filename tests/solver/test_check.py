import threading

import broken
import pytest
import reference
import z3
from support import ENGINES

from crawlerlab import ExpectationError, InputError, OutOfTime, check, compare, solve
from crawlerlab.models.circuit import FALSE
from crawlerlab.models.claims.catalogue import CLAIMS
from crawlerlab.models.claims.claim import ProfileClaim
from crawlerlab.models.domains.single_peaked import SinglePeaked
from crawlerlab.models.errors import Bug
from crawlerlab.models.rules import CRAWLER
from crawlerlab.solver.job import Job, supervise

BY_FORMULA = {name for name, claim in CLAIMS.items() if not isinstance(claim, ProfileClaim)}

TRUE_CLAIMS = [
    *(
        (claim, (), "single-peaked", 4)
        for claim in CLAIMS
        if claim not in ("same", "core", "weak-core", "endowment-swap-proof", "theorem-3")
        and claim != "group-strategy-proof"
        and claim in BY_FORMULA
    ),
    ("theorem-3", (), "single-peaked", 3),
    ("theorem-3", ("ttc",), "unrestricted", 3),
    ("endowment-swap-proof", (), "single-peaked", 3),
    ("strategy-proof", ("descending-crawler",), "single-peaked", 4),
    ("group-strategy-proof", ("ttc",), "unrestricted", 4),
    ("group-strategy-proof", ("priority",), "single-dipped", 4),
    ("core", ("ttc",), "unrestricted", 4),
    ("efficient", ("priority",), "unrestricted", 4),
    *(("anonymous", (r,), "single-peaked", 4) for r in ("descending-crawler", "ttc")),
    ("matches-model", ("descending-crawler",), "single-peaked", 4),
    *(("matches-model", (r,), "unrestricted", 4) for r in ("ttc", "priority")),
]

FALSE_CLAIMS = {
    "efficient": (broken.no_trade,),
    "individually-rational": ("priority",),
    "strategy-proof": (broken.swaps_late,),
    "strategy-proof-any-axis": (broken.leftmost_first,),
    "non-bossy": (broken.spiteful,),
    "keeps-peak": ("priority",),
    "leave-invariant": ("priority",),
    "swap-invariant": ("ttc",),
    "group-strategy-proof": (broken.spiteful,),
    "pair-efficient": (broken.no_trade,),
    "core": ("crawler",),
    "weak-core": (broken.no_trade,),
    "maskin-monotonic": (broken.spiteful,),
    "anonymous": ("priority",),
    "endowment-swap-proof": ("crawler",),
    "same": ("crawler", "ttc"),
    "theorem-1": ("crawler", broken.leftmost_first),
    "theorem-2": (broken.leftmost_first,),
    "theorem-3": (broken.no_trade,),
    "corollary-1": (broken.leftmost_first,),
    "lemma-1": ("priority",),
    "claim-3": ("priority",),
    "fact-1": ("crawler", "priority"),
    "fact-2": ("crawler", "ttc"),
}


@pytest.mark.sweep(every=7)
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("claim", "rules", "domain", "n"), TRUE_CLAIMS)
def test_true_claims_hold(engine, claim, rules, domain, n):
    if engine == "cpsat" and claim in ("matches-model", "anonymous", "lemma-1"):
        n = 3  # Both engines get the same clauses, so Z3 alone takes the slowest formulas.
    verdict = check(claim, *rules, n=f"1..{n}", domain=domain, engine=engine)
    assert (verdict.verdict, verdict.proved) == ("holds", tuple(range(1, n + 1)))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("claim", sorted(BY_FORMULA - {"matches-model", "claim-1"}))
def test_every_claim_can_fail(engine, claim):
    verdict = check(claim, *FALSE_CLAIMS[claim], n="2..4", engine=engine)
    assert verdict.verdict == "fails" and verdict.counterexample.text in str(verdict)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_model_that_strays_from_its_direct_form_is_caught(engine, monkeypatch):
    right = type(CRAWLER).model_on_axis

    def wrong(self, c, profile, holds):
        x = right(self, c, profile, holds)
        x[2][0] = FALSE
        return x

    monkeypatch.setattr(type(CRAWLER), "model_on_axis", wrong)
    verdict = check("matches-model", "crawler", n=3, engine=engine)
    assert "gives agent 3 o1, but the model gives her nothing" in verdict.counterexample.text


def test_an_over_constrained_domain_never_gives_holds(monkeypatch):
    monkeypatch.setattr(SinglePeaked, "clauses", lambda self, p: [(p[0][1],), (p[1][0],)])
    with pytest.raises(Bug, match="has no model"):
        check("efficient", n=3, engine="z3")


@pytest.mark.parametrize("engine", ENGINES)
def test_theorem_3_compares_whole_lotteries(engine):
    def rotations(market):
        """With equal preferences: the marginals of random priority, on half its allocations."""
        x = broken.crawl(market)
        if len({tuple(broken.ranking(market, agent)) for agent in market.agents}) == 1:
            start = market.objects.index(x["1"])
            return dict(zip(market.agents, market.objects[start:] + market.objects[:start]))
        return x

    verdict = check("theorem-3", rotations, n=3, engine=engine)
    assert len(set(verdict.counterexample.problem.preferences.values())) == 1


def test_theorem_2_goes_beyond_the_reversed_axis():
    def by_middle(market):
        """Reversing three objects leaves the middle one where it is."""
        return broken.crawl(market) if market.objects[1] == "o2" else dict(market.endowment)

    assert check("corollary-1", by_middle, n=3).verdict == "holds"
    assert check("theorem-2", by_middle, n=3).verdict == "fails"


def test_priority_is_checked_on_every_endowment():
    # With agent k owning object k, these two would be the same rule.
    verdict = check("same", "priority", broken.leftmost_first, n=3)
    assert verdict.verdict == "fails" and any("all endowments" in part for part in verdict.scope)
    assert any("anonymity" in part for part in check("efficient", n=3).scope)


def test_a_lie_can_be_repeated_from_the_counterexample():
    found = check("strategy-proof", broken.swaps_late, n="2..4").counterexample
    truth = found.problem.preferences[found.agent]
    assert found.variant.preferences[found.agent] == found.report != truth
    honest, lying = (solve(p, broken.swaps_late).allocation for p in (found.problem, found.variant))
    assert truth.index(lying[found.agent]) < truth.index(honest[found.agent])


def test_swapping_endowments_first_pays_from_four_agents_on():
    verdict = check("endowment-swap-proof", n="2..5")
    assert (verdict.n, verdict.proved) == (4, (2, 3))
    before, after = (
        p._instance for p in (verdict.counterexample.problem, verdict.counterexample.variant)
    )
    x, y = (reference.crawler(p.rankings, p.endowment) for p in (before, after))
    pair = [i for i in range(4) if before.endowment[i] != after.endowment[i]]
    assert len(pair) == 2 and all(before.prefers(i, y[i], x[i]) for i in pair)


def test_given_restricts_the_search():
    differ = {1: "o3", 2: ["o1", "o2"], 3: 1}
    found = check("same", "crawler", "ttc", n=3, given=differ).counterexample
    assert [r[0] for r in found.problem.preferences.values()] == ["o3", "o1", "o1"]
    assert check("same", "crawler", "ttc", n=3, given="1=o2").verdict == "holds"


def test_given_does_not_fix_the_endowment():
    # Every counterexample has one agent with peak o3; here it is not agent 1, the owner of o1.
    found = check("same", "crawler", "ttc", n=3, given={1: 1, 2: 1, 3: 3}).counterexample
    assert found.problem.endowment["3"] == "o1"


def test_given_as_a_function():
    def content(market):
        return all(market.best(agent) == market.endowment[agent] for agent in market.agents)

    assert check("efficient", broken.no_trade, n=3, given=content).verdict == "holds"
    assert (
        check("efficient", broken.no_trade, n=3, given=lambda m: not content(m)).verdict == "fails"
    )


@pytest.mark.parametrize("given", [{1: ["o1", "o3"]}, lambda market: False])
def test_a_restriction_that_nothing_meets_is_an_error_and_not_holds(given):
    with pytest.raises(InputError, match="no single-peaked problem at n=3 satisfies"):
        check("efficient", broken.no_trade, n=3, given=given)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_users_own_property(engine):
    def rational(market, x):
        return not any(market.prefers(a, market.endowment[a], x[a]) for a in market.agents)

    def first_is_not_last(market, x):
        return market.endowment["1"] != "o3"

    assert check(rational, "crawler", n="2..3", engine=engine).verdict == "holds"
    assert check(rational, "priority", n=3, engine=engine).verdict == "fails"
    assert check(first_is_not_last, "crawler", n=3, engine=engine).verdict == "fails"
    found = check(f"{broken.EXAMPLES}:envy_free", n=2, engine=engine).counterexample
    assert len({ranking[0] for ranking in found.problem.preferences.values()}) == 1


def test_a_verdict_is_no_bool_and_expect_raises():
    verdict = check("same", "crawler", "ttc", n=3)
    with pytest.raises(TypeError):
        bool(verdict)
    with pytest.raises(ExpectationError, match="expected holds, but the verdict is fails"):
        verdict.expect("holds")


@pytest.mark.parametrize("claim", ["anonymous", "maskin-monotonic"])
def test_claims_tested_along_chains_take_no_restriction(claim):
    with pytest.raises(InputError, match="--given does not apply"):
        check(claim, "priority", n=3, given="1=o1,2=o3,3=o1")


def test_restrictions_reach_the_summary():
    assert "given agent 1 begins o2" in check("core", n=3, given={1: "o2"})._summary().scope


EVERY_KIND = [
    *(("bijection", 5), ("equal-treatment", 5), ("theorem-1", 10), ("theorem-3", 8)),
    *(("efficient", 4), ("obviously-strategy-proof", 5), ("theorem-2", "all")),
]


def raise_bug(*_):
    raise Bug("planted: out of memory")


@pytest.mark.parametrize(("claim", "n"), EVERY_KIND)
def test_a_bug_is_never_unknown_in_any_kind_of_search(claim, n, monkeypatch):
    monkeypatch.setattr(Job, "check_time", raise_bug)
    with pytest.raises(Bug, match="planted"):
        check(claim, n=n)


def test_a_bug_is_never_an_unknown_count_or_an_unknown_cell(monkeypatch):
    monkeypatch.setattr("crawlerlab.solver.driver.count", raise_bug)
    with pytest.raises(Bug, match="planted"):
        check("core", n=3, count=True)
    monkeypatch.setattr("crawlerlab.solver.side_by_side.concluded", raise_bug)
    with pytest.raises(Bug, match="planted"):
        compare("crawler", n=2, axioms=["efficient"])


@pytest.mark.parametrize(("claim", "n"), EVERY_KIND)
def test_a_time_out_is_unknown_in_every_kind_of_search(claim, n, clock):
    clock.tick = 1
    verdict = check(claim, n=n, timeout=5)
    assert verdict.verdict == "unknown" and "time-out" in verdict.reason


def test_a_solver_that_raises_when_it_is_stopped_still_gives_a_time_out(clock):
    """Z3's interrupt raises the error that its context holds, such as that of a cancelled load."""
    context, stopped, calls = z3.Context(), threading.Event(), []

    def load():
        with pytest.raises(z3.Z3Exception):
            z3.Z3_parse_smtlib2_string(context.ref(), "(no formula", 0, None, None, 0, None, None)
        clock.advance(2)
        stopped.wait()

    def stop():
        calls.append("raised")
        if len(calls) == 2:
            stopped.set()
        context.interrupt()
        calls[-1] = "returned"

    with pytest.raises(OutOfTime), Job(1):
        supervise(load, stop)
    assert calls[:2] == ["raised", "raised"]
