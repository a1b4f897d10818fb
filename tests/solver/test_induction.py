import re
from itertools import product

import broken
import pytest
import reference
from commands import cli, cli_json
from support import ROOT

from crawlerlab import check
from crawlerlab.models.claims.catalogue import CLAIMS
from crawlerlab.models.errors import Bug, FalseLemma
from crawlerlab.models.induction import invariances, lemmas
from crawlerlab.models.induction.line import STEPS, Line, ascending
from crawlerlab.models.induction.proofs import Proof
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.rules import RULES
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.solver.job import Job
from crawlerlab.solver.proofs import every_size, induction, step_comparison
from crawlerlab.solver.proofs.induction import discharge
from crawlerlab.solver.proofs.step_comparison import Numbers

PROOFS = {name: c.proof for name, c in CLAIMS.items() if c.proof}


@pytest.fixture(autouse=True)
def no_time_limit(monkeypatch):
    """A busy machine must not turn the search for a counterexample into `unknown`."""
    monkeypatch.setattr(every_size, "SECONDS", 3600)


def line_of(profile):
    utilities = {(i, o): -rank for i, r in enumerate(profile) for rank, o in enumerate(r)}
    return Line(Numbers(), len(profile), lambda seat, position: utilities.get((seat, position), 0))


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", STEPS)
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_the_step_in_the_lemmas_is_the_step_that_the_rule_takes(name, n):
    for profile in reference.profiles(n):
        line = line_of(profile)
        for (agents, objects), (move,) in RULES[name].steps(KnownOracle(standard(profile))):
            places = list(product(range(line.size), repeat=2))
            assert line.size == len(agents)
            assert all(
                line.utility(i, k) == -profile[agents[i]].index(objects[k]) for i, k in places
            )
            ((seat, position),) = [place for place in places if STEPS[name](line, *place)]
            assert (agents[seat], objects[position]) == move
            line = line.after(seat, position)


def test_the_lemmas_domain_is_the_single_peaked_one():
    for order in reference.orders(4, "unrestricted"):
        assert line_of([order] * 4).single_peaked() == (order in reference.orders(4))


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", STEPS)
def test_claims_about_each_crawler_hold_for_every_n(name, monkeypatch):
    # The claims share the comparison of steps, and most of their lemmas.
    # For one rule, a lemma's text names it.
    proves, proved = induction._Theory.proves, {}
    discharged = {}

    def prove_once(theory, lemma):
        if lemma.text not in proved:
            proved[lemma.text] = proves(theory, lemma)
        return proved[lemma.text]

    def discharge_once(proof, rules, job):
        if proof.lemmas not in discharged:
            discharged[proof.lemmas] = discharge(proof, rules, job)
        return discharged[proof.lemmas]

    monkeypatch.setattr(induction._Theory, "proves", prove_once)
    monkeypatch.setattr(induction, "discharge", discharge_once)
    step_comparison.compare_steps(RULES[name], Job())
    monkeypatch.setattr(step_comparison, "compare_steps", lambda rule, job: None)
    for claim in sorted(PROOFS.keys() - {"same", "theorem-1"}):
        verdict = check(claim, name, n="all")
        assert (verdict.verdict, verdict.n) == ("holds", "all"), claim
        assert all(text in str(verdict) for text in (*verdict.lemmas, *verdict.trusted))
        assert len(set(verdict.lemmas)) == len(verdict.lemmas) > 1


def test_on_the_command_line():
    out = cli_json("check", "theorem-1", "-n", "all")
    assert (out["verdict"], out["n"]) == ("holds", "all") and out["lemmas"]
    assert any("induction" in line for line in out["trusted"])
    assert cli("check", "theorem-1", "-n", "all", "--certificate", "x").returncode == 2


NO_PROOF = "crawlerlab has no proof of this for every n"
SAME_LEMMAS = ("lemma-1", "non-bossy", "keeps-peak", "swap-invariant")

BROKEN_STEPS = {
    "anyone may go": lambda line, s, t: line.favourite(s, t),
    "takes anything": lambda line, s, t: line.logic.all(s == line.size - 1, line.has(t)),
    "never goes": lambda line, s, t: line.logic.all(ascending(line, s, t), s < 0),
}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("claim", "step"),
    [
        (claim, step)
        for claim in sorted(PROOFS.keys() - {"same", *SAME_LEMMAS})
        for step in BROKEN_STEPS
        if (claim, step) != ("efficient", "anyone may go")
    ],
)
def test_a_broken_step_fails_a_lemma(monkeypatch, claim, step):
    monkeypatch.setitem(STEPS, "crawler", BROKEN_STEPS[step])
    with pytest.raises(FalseLemma, match="cannot be met" if step == "never goes" else "is false"):
        check(claim, n="all")


def test_every_proof_names_its_theorem_in_coq():
    stated = re.findall(r"^Theorem (\w+)", (ROOT / "proofs" / "Theorems.v").read_text(), re.M)
    assert {proof.theorem for proof in PROOFS.values()} <= set(stated)
    verdict = check("theorem-3", "descending-crawler", n="all")
    assert verdict.coq == ("theorem_3", "theorem_1") and "did not run Coq" in str(verdict)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(("rule", "has", "lacks"), [("ttc", 1, 2), ("priority", 2, 1)])
def test_a_rule_with_one_invariance_gets_no_proof_of_theorem_3(monkeypatch, rule, has, lacks):
    monkeypatch.setattr(every_size, "LARGEST", 3)
    assert check(f"fact-{has}", rule, n=3).verdict == "holds"
    assert check(f"fact-{lacks}", rule, n=3).verdict == "fails"
    assert check("theorem-3", rule, n="all").verdict != "holds"
    # Nor does it by standing in for the crawler's code, while the lemmas stay true.
    kind = type(RULES["crawler"])
    for method in ("start", "step"):
        monkeypatch.setattr(kind, method, staticmethod(getattr(RULES[rule], method)))
    with pytest.raises(Bug, match="does not take the steps"):
        check("theorem-3", n="all")


@pytest.mark.parametrize(
    ("method", "wrong"),
    [
        ("both_want_to_swap", lambda line, seat: line.wants_right(seat)),
        ("move", lambda line, s, t: line.logic.all(ascending(line, s, t))),
    ],
    ids=["a swap that one wants", "no leaving out of turn"],
)
def test_the_lemmas_of_either_invariance_can_fail(monkeypatch, method, wrong):
    monkeypatch.setattr(Line, method, wrong)
    part = invariances.swap if method == "both_want_to_swap" else invariances.leave
    with pytest.raises(FalseLemma, match="is false"):
        discharge(Proof("", "", lambda line, rules: part(line)), [], Job())


def test_a_step_that_exists_only_on_short_lines_is_not_proved(monkeypatch):
    def short_only(line, s, t):
        return line.logic.all(ascending(line, s, t), line.size < 100)

    monkeypatch.setitem(STEPS, "crawler", short_only)
    monkeypatch.setattr(every_size, "LARGEST", 1)
    assert "did not prove a lemma: A step of crawler exists" in check("efficient", n="all").reason


def raises(step, self, oracle, state):
    raise RuntimeError("no step")


def strays_on_long_lines(step, self, oracle, state):
    agents, objects = state
    if len(agents) < 9:
        return step(self, oracle, state)
    return ((agents[0], objects[0]),), (agents[1:], objects[1:])


@pytest.mark.parametrize(
    ("claim", "wrong", "reason"),
    [
        *(
            (claim, raises, "crawler raised RuntimeError (no step)")
            for claim in ("same", "efficient", "theorem-3")
        ),
        ("efficient", strays_on_long_lines, "does not take the steps that the lemmas speak of"),
    ],
)
def test_a_proof_needs_the_code_to_take_its_steps(monkeypatch, claim, wrong, reason):
    step = type(RULES["crawler"]).step
    monkeypatch.setattr(type(RULES["crawler"]), "step", lambda *given: wrong(step, *given))
    with pytest.raises(Bug, match=re.escape(reason)):
        check(claim, *["crawler", "descending-crawler"] * (claim == "same"), n="all")


def test_a_lemma_that_fails_only_on_long_lines_is_not_proved(monkeypatch):
    def short_only(line):
        (k,) = lemmas.integers(line, "k")
        return lemmas.Lemma(
            "Lines are short.",
            [],
            line.logic.every(0, line.size, lambda a: a < 1000),
            lemmas.Hints([k]),
        )

    monkeypatch.setattr(lemmas, "stays_in_domain", short_only)
    monkeypatch.setattr(every_size, "LARGEST", 1)
    assert "did not prove a lemma: Lines are short." in check("efficient", n="all").reason


@pytest.mark.parametrize(
    ("claim", "rules", "options", "verdict"),
    [
        ("same", ("crawler", "ttc"), {}, "fails"),
        ("individually-rational", ("priority",), {}, "fails"),
        ("endowment-swap-proof", (), {}, "fails"),
        ("maskin-monotonic", (), {}, "unknown"),
        ("efficient", (broken.crawl,), {}, "unknown"),
        ("efficient", (), {"given": {2: 1}}, "unknown"),
        ("not-trading-cycles", (), {}, "unknown"),
    ],
)
def test_without_a_proof_it_never_holds(monkeypatch, claim, rules, options, verdict):
    if verdict == "unknown":
        monkeypatch.setattr(every_size, "LARGEST", 3)
    found = check(claim, *rules, n="all", **options)
    assert found.verdict == verdict
    assert verdict == "fails" or found.reason == NO_PROOF


def test_without_a_proof_five_agents_are_searched():
    found = check("efficient", "ttc", n="all")
    assert (found.verdict, found.reason) == ("unknown", NO_PROOF)
    assert "Scope: n=1..5 only;" in str(found) and "efficient for every n" in str(found)
    late = check("efficient", "ttc", n=9, engine="z3", timeout=1e-9)
    assert "Scope: no size is settled;" in str(late) and "efficient at n=9" in str(late)


def test_a_function_called_crawler_does_not_inherit_the_proof():
    def crawler(market):
        return market.endowment

    assert check("efficient", crawler, n="all").verdict == "fails"
