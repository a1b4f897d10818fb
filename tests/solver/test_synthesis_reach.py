"""Propagation and counts, against the direct tests and the plain encoding."""

import json
import sys
from collections import defaultdict
from copy import copy
from functools import reduce
from itertools import permutations
from math import comb, factorial, prod
from random import Random

import pytest
import reference
from all_rules import MA, PEAKED, Few, plain_rules, ruled_out, table_of
from commands import cli
from support import ENGINES

from crawlerlab import axiom, synthesize
from crawlerlab.models.circuit import FALSE
from crawlerlab.models.claims.properties import OF_ONE_SIZE, PROPERTIES
from crawlerlab.models.claims.properties.base import PairProperty, PointProperty
from crawlerlab.models.claims.properties.efficient import Efficient
from crawlerlab.models.claims.variation import ANY_ENDOWMENT
from crawlerlab.models.errors import Bug
from crawlerlab.models.problems.instance import Outcome, standard
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis import counting
from crawlerlab.solver.synthesis.search import find_rules
from crawlerlab.solver.synthesis.workspace import Workspace


def disguised(axiom):
    """The same axiom in a class that has no arrays, as a user's would be."""
    other = copy(axiom)
    other.__class__ = type("Own", (type(axiom),), {})
    return other


def search(axioms, n, domain, cap):
    found = find_rules(RuleSpace(axioms, n, domain), cap, "z3", Audit([], domain, Job()), Job())
    if found.list_the_rest:
        found.list_the_rest(Job())
    return found


def meets(axiom, space, table):
    outcomes = {space.problem(k): x for k, x in enumerate(table)}
    if isinstance(axiom, PointProperty):
        return not any(axiom.test(Outcome(*a)) for a in outcomes.items())
    return not any(
        axiom.violated(Outcome(*a), Outcome(b, outcomes[b]))
        for a in outcomes.items()
        for b in axiom.variants(a[0], space.named[a[0].agents, a[0].objects].domain)
    )


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("name", PROPERTIES)
@pytest.mark.parametrize(("n", "size"), [(3, 3), (4, 2)])
def test_arrays_rule_out_exactly_what_the_direct_test_does(name, n, size):
    built_in = PROPERTIES[name]
    space = RuleSpace([built_in, PROPERTIES["anonymous"]], n, Few(n, size, len(name)))
    work = Workspace(space, "z3", Job())
    pairs, singles = ruled_out(work.constraint(built_in), 0.5 ** (n - 2))
    assert (pairs, singles) == ruled_out(work.constraint(disguised(built_in)), 0.5 ** (n - 2))
    assert pairs or singles


def test_arrays_with_more_than_64_allocations():
    axioms, domain = [PROPERTIES[name] for name in ("weak-core", "strategy-proof")], Few(5, 2, 1)
    found = search(axioms, 5, domain, 300)
    assert {table_of(rule, RuleSpace(axioms, 5, domain)) for rule in found.rules} == plain_rules(
        axioms, 5, domain, 300
    )
    assert found.count == len(found.rules)


# Seed 8 draws axioms so weak that listing their rules takes half a minute.
@pytest.mark.sweep(every=7)
@pytest.mark.parametrize("seed", [*range(8), *range(9, 40)])
def test_seeded_sets_of_axioms_against_the_plain_encoding(seed, monkeypatch):
    monkeypatch.setattr(counting, "EFFORT", 100_000)
    random = Random(seed)
    axioms = [PROPERTIES[name] for name in random.sample(OF_ONE_SIZE, random.randint(3, 6))]
    axioms += [PROPERTIES["leave-invariant"]] * (seed % 5 == 1)
    domain, most = PEAKED if seed % 4 == 0 else Few(3, random.randint(2, 4), seed), 30
    expected, space = plain_rules(axioms, 3, domain, most + 1), RuleSpace(axioms, 3, domain)
    for these in axioms, [disguised(a) if random.random() < 0.6 else a for a in axioms]:
        found = search(these, 3, domain, most)
        tables = {table_of(rule, space) for rule in found.rules}
        assert found.verdict == ("exists" if expected else "impossible")
        if len(expected) > most:
            assert len(tables) == most and (found.count is None or found.count > most)
            assert all(meets(a, space, max(tables)) for a in axioms)
        else:
            assert (tables, found.count) == (expected, len(expected))
            assert bool(found.proof) == (not expected)
            assert (found.undecided or 0) == sum(len(set(xs)) > 1 for xs in zip(*expected))


def test_an_axiom_that_compares_a_problem_with_itself():
    class NoWorse(PairProperty):
        name, variation, explain, model = "no-worse", ANY_ENDOWMENT, None, None

        def violated(self, a, b):
            return a.allocation != b.allocation or a.instance.prefers(0, 0, a.allocation[0])

    # Where agent 1 prefers o1 she gets it, and the two other profiles are free.
    assert (
        search([NoWorse()], 2, PEAKED, 10).count
        == len(plain_rules([NoWorse()], 2, PEAKED, 10))
        == 4
    )


def test_arrays_that_contradict_the_direct_test_are_noticed(monkeypatch):
    monkeypatch.setattr(Efficient, "model", lambda self, c, outcome: FALSE)
    with pytest.raises(Bug, match="contradict its direct test"):
        synthesize(*MA, n=3, count=True)


@pytest.mark.slow
def test_the_count_at_four_agents_by_a_second_method():
    """Sets and the definitions, with no code of the search: narrow, then sum out each profile."""
    orders = PEAKED.orders(4)
    points = [PROPERTIES[name] for name in MA[:2]]
    left = {
        p: {x for x in permutations(range(4)) if not any(a.test(Outcome(q, x)) for a in points)}
        for p in reference.profiles(4)
        for q in [standard(p)]
    }

    def lies(p):
        return ((i, (*p[:i], r, *p[i + 1 :])) for i in range(4) for r in orders if r != p[i])

    def fine(i, p, x, q, y):
        return p[i].index(x[i]) <= p[i].index(y[i]) and q[i].index(y[i]) <= q[i].index(x[i])

    todo = set(left)
    while todo:
        for i, q in lies(p := todo.pop()):
            kept = {y for y in left[q] if any(fine(i, p, x, q, y) for x in left[p])}
            if kept != left[q]:
                left[q] = kept
                todo.add(q)
    undecided = sorted(p for p in left if len(left[p]) > 1)
    clashes = {
        (p, x): {(q, y) for i, q in lies(p) for y in left[q] if not fine(i, p, x, q, y)}
        for p in undecided
        for x in left[p]
    }
    unseen, factors = set(undecided), []
    while unseen:
        part, ways = [unseen.pop()], {frozenset(): 1}
        for p in part:
            part += (near := {q for x in left[p] for q, _ in clashes[p, x]} & unseen)
            unseen -= near
        for p in sorted(part):
            ways, before = defaultdict(int), ways
            for banned, count in before.items():
                for x in (x for x in left[p] if (p, x) not in banned):
                    ways[frozenset(c for c in banned | clashes[p, x] if c[0] > p)] += count
        factors.append(sum(ways.values()))
    found = synthesize(*MA, n=4, count=True, cap=1)
    assert found.count == prod(factors) and f"{found.count:.1e}" == "8.3e+36"
    assert found.count_is_exact and found.undecided == len(undecided)
    for (problem, allocations), p in zip(found.differences, undecided[:20], strict=True):
        assert problem._instance.rankings == p and len(allocations) == len(left[p])


@pytest.mark.slow
def test_a_count_with_thousands_of_digits_is_a_json_integer(tmp_path):
    line = f"synthesize keeps-peak -n 4 --domain unrestricted --count --json -o {tmp_path}/a.json"
    texts = cli(*line.split()).stdout, (tmp_path / "a.json").read_text()
    # Of the 24 rankings, 6 put her own object first. The other agents may get anything.
    exponents = {k: comb(4, k) * 6**k * 18 ** (4 - k) for k in range(5)}
    expected = prod(pow(factorial(4 - k), times, 10**30 + 57) for k, times in exponents.items())
    for digits in (json.loads(text, parse_int=str)["count"] for text in texts):
        remainder = reduce(lambda r, digit: (10 * r + int(digit)) % (10**30 + 57), digits, 0)
        assert len(digits) > sys.get_int_max_str_digits() and remainder == expected % (10**30 + 57)


@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_lists_the_rules_of_linked_problems(engine):
    axioms = ("efficient", "individually-rational", "non-bossy")
    found = synthesize(*axioms, n=3, count=True, engine=engine)
    expected = plain_rules([PROPERTIES[name] for name in axioms], 3, PEAKED, 1000)
    assert len(found.rules) == len(expected)
    assert {table_of(rule, found._space) for rule in found._findings.rules} == expected
    assert found.count == len(expected) > 1


def test_a_count_that_is_too_hard_stops_at_the_cap(monkeypatch):
    monkeypatch.setattr(counting, "EFFORT", 5)
    found = synthesize(*MA, n=4, count=True, cap=7)
    assert (found.count, found.count_is_exact, found.undecided) == (7, False, None)
    assert "more than the cap of 7" in str(found)


def test_too_much_that_stays_open_is_unknown(monkeypatch):
    monkeypatch.setattr("crawlerlab.models.limits.OPEN_INSTANCES", 0)
    found = synthesize(axiom(lambda m, x: x["1"] != m.objects[0]), "non-bossy", n=3)
    assert (found.verdict, found.count) == ("unknown", None) and "memory" in found.reason


def test_impossibilities_at_four_agents_are_traced_to_few_profiles():
    @axiom(anonymous=True)
    def no_long_cycle(market, x):
        return any(x[agent] == market.endowment[agent] for agent in market.agents)

    found = synthesize("core", "swap-invariant", n=4)
    assert found.verdict == "impossible" and len(found.proof.profiles) <= 3
    assert synthesize(*MA, no_long_cycle, n=4, domain="single-dipped").proof.steps
