from itertools import permutations, product

import broken
import pytest
import reference
from all_rules import table_of
from commands import cli_json
from support import ENGINES, STRICT, numbers, problem_of

from crawlerlab import InputError, axiom, check, solve, synthesize
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.base import PointProperty
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.errors import Bug
from crawlerlab.models.logic.linear import Row
from crawlerlab.models.problems.instance import Outcome, standard
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver.synthesis.chances.elimination import Elimination
from crawlerlab.solver.synthesis.open_part import OpenPart

MA = ("efficient", "individually-rational", "strategy-proof")


def verified_table(rule, n, domain):
    """The rule's allocations, once the direct tests of Ma's axioms have passed on them."""
    run = rule._resolved().outcome
    table = {profile: run(standard(profile)) for profile in reference.profiles(n, domain)}
    lie = PROPERTIES["strategy-proof"]
    for a in table.values():
        assert not any(PROPERTIES[name].test(a) for name in MA[:2])
        variants = lie.variants(a.instance, DOMAINS[domain])
        assert not any(lie.violated(a, table[variant.rankings]) for variant in variants)
    return tuple(outcome.allocation for outcome in table.values())


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("engine", "domain", "n", "count"),
    [(e, d, 3, 4 if d == "single-peaked" else 1) for e in ENGINES for d in STRICT]
    + [("z3", "single-dipped", 4, 1)],
)
def test_known_counts(engine, domain, n, count):
    found = synthesize(*MA, n=n, domain=domain, count=True, engine=engine)
    assert (found.verdict, found.count, found.count_is_exact) == ("exists", count, True)
    tables = {verified_table(rule, n, domain) for rule in found.rules}
    assert len(tables) == count
    assert tuple(reference.ttc(p, range(n)) for p in reference.profiles(n, domain)) in tables
    crawlers = ("crawler", "descending-crawler") if domain == "single-peaked" else ()
    assert found.matches == (*crawlers, "ttc")


def test_rules_match_on_a_users_domain_if_they_accept_its_rankings():
    def peaked(ranking):
        return ranking[-1] != "o2"

    def mostly_peaked(ranking):
        return ranking != ("o1", "o3", "o2")

    found = synthesize(*MA, n=3, domain=peaked, count=True)
    assert found.matches == ("crawler", "descending-crawler", "ttc")
    assert found.identities["rule_1"] == ("crawler", "descending-crawler")
    assert synthesize(*MA, n=3, domain=mostly_peaked).matches == ("ttc",)
    assert synthesize(*MA, characterize="ttc", n=3, domain=peaked).verdict == "impossible"
    assert "random-crawler" in synthesize("sd-efficient", n=3, domain=peaked, random=True).matches


def test_rules_are_counted_first_and_listed_on_demand(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.delattr(OpenPart, "other_rules")
        found = synthesize(*MA, n=4, domain="circle", count=True)
        assert found.to_json()["count"] == 2_560_000 and "exactly 2,560,000" in str(found)
        few, saved = (synthesize(*MA[:2], n=3, count=True, cap=12) for _ in range(2))
    saved.save(tmp_path / "found.py")
    assert (tmp_path / "found.py").read_text().count("= amended(") == len(few.rules) == 12


def test_a_bug_is_not_an_unknown(monkeypatch):
    monkeypatch.setattr(OpenPart, "other_rules", lambda *_: ())
    with pytest.raises(Bug, match="contradicts their count"):
        synthesize(*MA, n=3, count=True)
    monkeypatch.setattr(Elimination, "express", lambda _, row: Row((), ">", 1))
    with pytest.raises(Bug, match="lost a rule"):
        synthesize("ex-post-efficient", "equal-treatment", n=2, random=True)


@pytest.mark.slow
def test_three_thousand_rules_at_four_agents():
    found = synthesize(*MA, n=4, count=True, cap=3000)
    assert found.count_is_exact and len(found.rules) == 3000 < found.count
    before = verified_table(found.rules[0], 4, "single-peaked")
    problems = [standard(profile) for profile in reference.profiles(4)]
    number, lie, seen = {p.rankings: k for k, p in enumerate(problems)}, PROPERTIES[MA[2]], set()
    # Each further rule is verified where it differs from the one before.
    for table in (table_of(rule, found._space) for rule in found._findings.rules):
        for k in (k for k, x in enumerate(table) if x != before[k]):
            a = Outcome(problems[k], table[k])
            assert not any(PROPERTIES[name].test(a) for name in MA[:2])
            for variant in lie.variants(a.instance, DOMAINS["single-peaked"]):
                b = Outcome(problems[number[variant.rankings]], table[number[variant.rankings]])
                assert not lie.violated(a, b) and not lie.violated(b, a)
        seen.add(hash(before := table))
    assert len(seen) == 3000


@pytest.mark.parametrize("axioms", [("strategy-proof",), ("efficient", "non-bossy"), MA])
def test_counts_against_all_rules_for_two_agents(axioms):
    problems = [standard(profile) for profile in reference.profiles(2)]

    def satisfies(table, axiom):
        outcomes = [Outcome(*entry) for entry in table.items()]
        if isinstance(axiom, PointProperty):
            return not any(map(axiom.test, outcomes))
        return not any(
            axiom.violated(a, Outcome(b, table[b]))
            for a in outcomes
            for b in axiom.variants(a.instance, DOMAINS["single-peaked"])
        )

    tables = [dict(zip(problems, xs)) for xs in product(permutations(range(2)), repeat=4)]
    wanted = sum(all(satisfies(t, PROPERTIES[name]) for name in axioms) for t in tables)
    assert synthesize(*axioms, n=2, count=True).count == wanted


def test_a_synthesised_rule_serves_other_endowments_and_check():
    (rule,) = synthesize(*MA, n=3, domain="unrestricted").rules
    for profile in reference.profiles(3, "unrestricted"):
        solution = solve(problem_of(profile, (2, 0, 1)), rule)
        assert numbers(solution.allocation) == reference.ttc(profile, (2, 0, 1))
    assert check("anonymous", rule, n=3, domain="unrestricted").verdict == "holds"
    with pytest.raises(InputError, match="synthesised for 3 agents, not 4"):
        check("efficient", rule, n=4)


def test_axioms_that_move_the_endowment_single_out_the_crawler():
    found = synthesize(*MA, "swap-invariant", n=3, count=True)
    assert found.count == 1 and "all endowments" in found.scope[1]
    assert check("same", found.rules[0], "crawler", n=3).verdict == "holds"


def satisfiable(proof, instances):
    """Brute force over the proof's profiles, with the axioms' direct tests."""
    problems = {name: problem._instance for name, problem in proof.profiles.items()}

    def met(axiom, names, f):
        outcomes = [Outcome(problems[name], f[name]) for name in names]
        if len(names) == 1:
            return not PROPERTIES[axiom].test(*outcomes)
        return not PROPERTIES[axiom].violated(*outcomes)

    def extend(f):
        if not all(met(axiom, names, f) for axiom, names in instances if set(names) <= set(f)):
            return False
        name = next((name for name in problems if name not in f), None)
        return name is None or any(extend({**f, name: x}) for x in permutations(range(3)))

    return extend({})


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("axioms", "domain"),
    [((*MA, "swap-invariant"), "unrestricted"), (("core", "swap-invariant"), "single-peaked")],
)
def test_an_impossibility_comes_with_a_minimal_conflict(engine, axioms, domain):
    found = synthesize(*axioms, n=3, domain=domain, engine=engine)
    assert (found.verdict, found.count, found.rules) == ("impossible", 0, ())
    proof, instances = found.proof, list(found.proof.instances)
    assert not satisfiable(proof, instances)
    for k in range(len(instances)):
        assert satisfiable(proof, instances[:k] + instances[k + 1 :])
    assert proof.steps[0].startswith("1. ") and "contradiction" in proof.steps[-1]


def test_a_proof_splits_into_cases_where_it_must():
    # Rules must differ across each lie, and three lies of one agent form an odd cycle.
    from crawlerlab.models.claims.properties.non_bossy import NonBossy
    from crawlerlab.solver.audit.functions import Audit
    from crawlerlab.solver.job import Job
    from crawlerlab.solver.synthesis.search import find_rules

    class Restless(NonBossy):
        def violated(self, a, b):
            return (a.allocation[0] == 0) == (b.allocation[0] == 0)

    space = RuleSpace([Restless()], 3, DOMAINS["single-peaked"])
    steps = find_rules(space, 1, "z3", Audit([], space.domain, Job()), Job()).proof.steps
    cases = [step.left for step in steps if not step.by]
    assert sorted(cases) == [(x,) for x in permutations(range(3))]
    assert sum(not step.left for step in steps) == len(cases)


def test_a_users_axiom():
    found = synthesize(broken.envy_free, n=2)
    assert found.verdict == "impossible" and len(found.proof.instances) == 1


def test_too_large_is_refused_with_its_size():
    with pytest.raises(InputError, match="1,073,741,824 problems"):
        synthesize(*MA, n=6)


def test_a_time_out_is_unknown():
    assert synthesize(*MA, n=4, timeout=1e-9).verdict == "unknown"


def test_saved_rules_work_on_the_command_line(tmp_path):
    out = cli_json("synthesize", *MA, "-n", 3, "--count", "--save", tmp_path / "found.py")
    assert (out["verdict"], out["count"]) == ("exists", 4) and "ttc" in out["matches"]
    rules = [f"{tmp_path / 'found.py'}:rule_{k}" for k in range(1, 5)]
    assert all(check(axiom, rule, n=3).verdict == "holds" for rule in rules for axiom in MA)
    assert sum(check("same", rule, "crawler", n=3).verdict == "holds" for rule in rules) == 1
    assert cli_json("synthesize", "core", "swap-invariant", "-n", 3)["proof"]["steps"]


def test_priority_matches_only_if_it_does_at_every_endowment():
    @axiom(anonymous=True)
    def leftmost_owner_is_served(market, x):
        first = broken.by_endowment(market)[0]
        return x[first] == market.best(first)

    found = synthesize(leftmost_owner_is_served, "efficient", n=3)
    assert found.verdict == "exists" and found.matches == ()
    assert "leftmost_owner_is_served is anonymous, which was tested in full at n=3" in found.scope
    assert "priority" in synthesize("efficient", "strategy-proof", n=3).matches
