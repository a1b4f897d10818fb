"""Searches over the two domains with ties, against brute force."""

from functools import cache
from itertools import combinations, permutations, product

import pytest
import reference_ties as brute
from all_rules import MA, plain_rules
from commands import cli, cli_json

from crawlerlab import (
    InputError,
    OutOfTime,
    Problem,
    axiom,
    check,
    compare,
    rule,
    solve,
    synthesize,
)
from crawlerlab.arguments.rules import resolve_rule
from crawlerlab.models.circuit import TRUE, Circuit, matrix_of
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.domains import DOMAINS, decode, known
from crawlerlab.models.logic.symbolic import Symbolic, SymbolicOutcome
from crawlerlab.models.problems.instance import Outcome, standard
from crawlerlab.models.problems.ties import classes, from_classes
from crawlerlab.models.rules.explored import rule_diagram
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.searchers import AxisSearcher
from crawlerlab.solver.paths.walk import pack

PEAKED, FREE = "single-peaked-with-ties", "unrestricted-with-ties"
SHARES = list(permutations(range(3)))


@pytest.mark.parametrize("name", [PEAKED, FREE])
def test_the_domains_and_their_formulas(name):
    domain = DOMAINS[name]
    for n in range(1, 5):
        assert sorted(map(classes, domain.orders(n))) == brute.rankings(n, name == PEAKED)
        assert domain.size(n) == len(domain.orders(n))
    prefers = domain.unknown(c := Circuit(), 4, "she")
    models = engines.load("z3", c.cnf(), Job()).models(list(c.inputs))
    assert sorted(decode(prefers, c.evaluate(set(m))) for m in models) == sorted(domain.orders(4))
    for order in DOMAINS[FREE].orders(4):
        assert domain.includes(order) == (order in domain.orders(4))
    assert [DOMAINS[PEAKED].size(n) for n in range(2, 8)] == [3, 7, 17, 41, 99, 239]


DEFINITIONS = {
    "efficient": lambda p, w, x: not any(brute.improves(p, y, x) for y in SHARES),
    "individually-rational": lambda p, w, x: not any(brute.improves(p, w, x, [i]) for i in x),
    "keeps-peak": lambda p, w, x: all(got in r[0] for r, own, got in zip(p, w, x) if own in r[0]),
    "pair-efficient": lambda p, w, x: all(
        brute.rank(p[i], x[i]) <= brute.rank(p[i], x[j])
        or brute.rank(p[j], x[j]) <= brute.rank(p[j], x[i])
        for i, j in combinations(range(3), 2)
    ),
    "core": lambda p, w, x: not list(brute.blocking(p, w, x)),
    "weak-core": lambda p, w, x: not any(brute.blocking(p, w, x)),
}


@pytest.mark.parametrize("name", DEFINITIONS)
def test_axioms_about_one_problem(name):
    for k, profile in enumerate(list(product(brute.rankings(3, False), repeat=3))[::3]):
        owns, x = SHARES[k % 6], SHARES[k // 6 % 6]
        instance = standard(map(from_classes, profile), owns)
        problem = Symbolic(DOMAINS[FREE], [*map(known, instance.rankings)], matrix_of(owns), [])
        fails = PROPERTIES[name].model(Circuit(), SymbolicOutcome(problem, matrix_of(x))) == TRUE
        assert fails == bool(PROPERTIES[name].test(Outcome(instance, x)))
        assert fails != DEFINITIONS[name](profile, owns, x)


@rule(anonymous=True)
def breaks_ties(market):
    """The crawler without ties, on the rankings with their ties broken to the left."""
    line = list(market.objects)
    agents, result = sorted(market.agents, key=lambda a: line.index(market.endowment[a])), {}
    while agents:
        agent = next(a for k, a in enumerate(agents) if line.index(market.best(a, line)) <= k)
        line.remove(result.setdefault(agent, market.best(agent, line)))
        agents.remove(agent)
    return result


@pytest.mark.parametrize("engine", ["z3", "cpsat", "cubes", "paths"])
def test_a_rule_that_breaks_ties_is_caught(engine):
    found = check("efficient", breaks_ties, n="2..3", domain=PEAKED, engine=engine).expect("fails")
    assert not (again := solve(found.counterexample.problem, breaks_ties)).efficient
    assert "breaks ties" in str(again)
    check("strategy-proof", breaks_ties, n=3, domain=PEAKED, engine=engine).expect("holds")


@cache
def every_outcome(given):
    every, chosen = (
        product(product(DOMAINS[PEAKED].orders(3), repeat=3), SHARES),
        resolve_rule(given),
    )
    return {problem: chosen.outcome(problem) for problem in (standard(*p) for p in every)}


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize(
    "name", [name for name in PROPERTIES if name not in ("group-strategy-proof", "anonymous")]
)
@pytest.mark.parametrize("given", ["priority", breaks_ties], ids=["priority", "user"])
def test_counts_against_every_problem(name, given):
    found = check(name, given, n=3, domain=PEAKED, count=True)
    claim, domain, chosen = PROPERTIES[name], DOMAINS[PEAKED], resolve_rule(given)
    outcomes = every_outcome(given)

    def fails(a):
        if not isinstance(claim, PairProperty):
            return bool(claim.test(a))
        return any(
            claim.violated(a, outcomes.get(v) or chosen.outcome(v))
            for v in claim.variants(a.instance, domain)
        )

    searched = list(outcomes.values())[:: len(outcomes) // found.of]
    if name == "maskin-monotonic":
        assert bool(found.count) == any(map(fails, searched))
    else:
        assert found.count == sum(map(fails, searched))


@pytest.mark.parametrize("engine", ["z3", "paths"])
@pytest.mark.parametrize("claim", [*MA, "theorem-1", "theorem-2", "theorem-3"])
def test_the_crawler_with_ties(claim, engine):
    check(claim, n=3, domain=PEAKED, engine=engine).expect("holds")


crawler = cache(brute.crawler)


def flawed_at(profile):
    """The crawler, but at one profile the first two agents exchange what they get."""

    @rule(anonymous=True)
    def flawed(market):
        objects = market.objects
        agents = sorted(market.agents, key=lambda a: objects.index(market.endowment[a]))
        levels = [[market.rank(a, o) for o in objects] for a in agents]
        seen = tuple(
            tuple(tuple(o for o in range(3) if row[o] == k) for k in sorted(set(row)))
            for row in levels
        )
        x = crawler(seen, (0, 1, 2))
        return {a: objects[o] for a, o in zip(agents, (x[1], x[0], x[2]) if seen == profile else x)}

    return flawed


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("claim", ["efficient", "individually-rational", "theorem-3", MA[2]])
def test_walks_and_formulas_agree_on_rules_with_one_flaw(claim):
    verdicts = set()
    for profile in list(product(brute.rankings(3, True), repeat=3))[84::158]:
        each = (
            check(claim, flawed_at(profile), n=3, domain=PEAKED, engine=engine).verdict
            for engine in ("z3", "paths")
        )
        (verdict,) = set(each)
        verdicts.add(verdict)
    assert "fails" in verdicts


def test_the_table_of_rules():
    table = compare("ttc-with-ties", n=3, domain=FREE, axioms=[*MA, "core", "weak-core"]).table
    assert table["ttc-with-ties"] == dict.fromkeys((*MA, "weak-core"), "holds") | {"core": "fails"}
    row = compare("crawler", n=2, domain=PEAKED).table["crawler"]
    assert (row["anonymous"], row["swap-invariant"]) == ("fails", "holds")


def test_lotteries_with_ties():
    for claim in ("sd-efficient", "equal-treatment", "envy-free"):
        each = (
            check(claim, "random-priority", n=3, domain=PEAKED, engine=engine).verdict
            for engine in ("auto", "z3")
        )
        assert len(set(each)) == 1, claim
    check("strategy-proof", "random-crawler", n=2, domain=PEAKED).expect("holds")
    check("ex-post-efficient", "random-priority", n=2, domain=FREE).expect("holds")


def test_users_axioms_ask_about_ties():
    @axiom(second="one-report")
    def honest(market, x, lie, y, liars):
        return market.rank(liars[0], y[liars[0]]) >= market.rank(liars[0], x[liars[0]])

    def backwards(market):
        first, second = market.agents
        worst = max(market.objects, key=lambda o: market.rank(first, o))
        return {first: worst, second: next(o for o in market.objects if o != worst)}

    check(honest, "priority", n=2, domain=FREE).expect("holds")
    lie = check(honest, backwards, n=2, domain=FREE).expect("fails").counterexample
    lied = Problem(
        {**lie.problem.preferences, "1": lie.report}, lie.problem.endowment, ["o1", "o2"]
    )
    assert solve(lied, backwards).allocation != solve(lie.problem, backwards).allocation


@pytest.mark.parametrize("name", [n for n in PROPERTIES if n not in MA[:2]])
def test_the_search_over_all_rules_against_the_plain_encoding(name):
    axioms = [PROPERTIES[each] for each in ("individually-rational", name)]
    expected = plain_rules(axioms, 2, DOMAINS[FREE], 5000)
    assert synthesize("individually-rational", name, n=2, domain=FREE, count=True).count == len(
        expected
    )


def test_a_characterisation_is_sought_among_all_axioms():
    found = synthesize(characterize="crawler", n=2, domain=PEAKED).to_json()
    table = compare("crawler", n=2, domain=PEAKED).table["crawler"]
    assert set(found["satisfied"]) == {name for name in table if table[name] == "holds"}


def test_a_rule_that_was_found_is_saved_with_its_ties(tmp_path):
    found = cli_json("synthesize", *MA, "-n", 3, "--domain", PEAKED, "--save", tmp_path / "r.py")
    assert found["matches"] == ["crawler", "descending-crawler", "ttc-with-ties"]
    done = cli("check", "efficient", f"{tmp_path}/r.py:rule_1", "-n", 3, "--domain", PEAKED)
    assert done.returncode == 0, done.stderr
    assert synthesize("core", n=3, domain=FREE).verdict == "impossible"


@pytest.mark.parametrize(
    ("arguments", "domain", "message"),
    [
        (("efficient", "ttc"), PEAKED, "ttc is not defined for ties.*ttc-with-ties"),
        (("claim-4",), PEAKED, "not defined for ties"),
        (("obviously-strategy-proof",), PEAKED, "not defined for ties"),
        (("envy-free", "probabilistic-serial"), FREE, "not defined for ties"),
        (("efficient", "crawler"), FREE, "only on the single-peaked domain"),
    ],
)
def test_what_is_not_defined_is_refused(arguments, domain, message):
    with pytest.raises(InputError, match=message):
        check(*arguments, n=3, domain=domain)


def leftmost_first(market):
    left, result = list(market.objects), {}
    for agent in sorted(market.agents, key=lambda a: market.objects.index(market.endowment[a])):
        left.remove(result.setdefault(agent, market.best(agent, left)))
    return result


def test_the_comparison_by_classes_catches_a_rule_that_depends_on_the_axis():
    domain, line = DOMAINS[PEAKED], (0, 1, 2)
    for given, depends in ("crawler", False), (leftmost_first, True):
        diagram = rule_diagram(resolve_rule(given), domain, line, line)
        searcher = AxisSearcher(PEAKED, 3, pack(diagram))
        found = searcher.search((line[::-1], [searcher.orders.everything] * 3), Job())
        assert bool(found) == depends
    check("same", "crawler", leftmost_first, n=3, domain=PEAKED).expect("fails")


def test_the_scope_of_theorem_3_says_that_classes_are_compared():
    for domain, said in (PEAKED, True), ("single-peaked", False):
        assert ("equally good for everyone" in str(check("theorem-3", n=2, domain=domain))) == said


@pytest.mark.parametrize("name", ["ttc-with-ties", "optimal"])
def test_no_formula_is_compared_with_itself(name):
    with pytest.raises(InputError, match="with itself"):
        check("matches-model", name, n=2)


def test_time_outs(clock):
    clock.tick = 1
    assert check("efficient", n=4, domain=PEAKED, timeout=5).verdict == "unknown"
    with pytest.raises(OutOfTime):
        compare("crawler", n=4, welfare=True, timeout=5)
    with pytest.raises(OutOfTime):
        solve(Problem({a: list("xyz") for a in "abc"}), "optimal", timeout=0.5)
