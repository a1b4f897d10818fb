"""Propagation, counts and sets of axioms, against the direct tests and the plain encoding."""

import json
import sys
from collections import defaultdict
from copy import copy
from itertools import combinations, islice, permutations
from math import prod
from random import Random

import numpy as np
import pytest
import reference
from support import cli, cli_json

from crawlerlab import InputError, axiom, check, synthesize
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.base import PairProperty, PointProperty
from crawlerlab.models.claims.properties.efficient import Efficient
from crawlerlab.models.claims.variation import ANY_ENDOWMENT
from crawlerlab.models.domains import DOMAINS, Domain
from crawlerlab.models.graphs import members
from crawlerlab.models.logic.circuit import FALSE
from crawlerlab.models.problems.instance import Outcome, standard
from crawlerlab.models.synthesis.grid import as_mask, pack
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver import engines
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis import counting, propagation
from crawlerlab.solver.synthesis.encoding import plain_encoding
from crawlerlab.solver.synthesis.search import find_rules
from crawlerlab.solver.synthesis.workspace import Workspace

MA = ("efficient", "individually-rational", "strategy-proof")
PEAKED = DOMAINS["single-peaked"]


class Few(Domain):
    """Seeded rankings, with no symmetry."""

    name = "few"

    def __init__(self, n, size, seed):
        self.members = Random(seed).sample(list(permutations(range(n))), size)

    def includes(self, ranking):
        return ranking in self.members


def disguised(axiom):
    """The same axiom in a class that has no arrays, as a user's would be."""
    other = copy(axiom)
    other.__class__ = type("Own", (type(axiom),), {})
    return other


def search(axioms, n, domain, cap):
    return find_rules(RuleSpace(axioms, n, domain), cap, "z3", Audit([], domain, Job()), Job())


def plain_rules(axioms, n, domain, most):
    if (choices := plain_encoding(RuleSpace(axioms, n, domain), Job())) is None:
        return set()
    models = engines.load("z3", choices.circuit.cnf(), Job()).models(list(choices.circuit.inputs))
    return set(map(choices.table, islice(models, most)))


def meets(axiom, space, table):
    outcomes = {space.problem(k): x for k, x in enumerate(table)}
    if isinstance(axiom, PointProperty):
        return not any(axiom.test(Outcome(*a)) for a in outcomes.items())
    return not any(
        axiom.violated(Outcome(*a), Outcome(b, outcomes[b]))
        for a in outcomes.items()
        for b in axiom.variants(a[0], space.domain)
    )


@pytest.mark.parametrize("name", PROPERTIES)
@pytest.mark.parametrize(("n", "size"), [(3, 3), (4, 2)])
def test_arrays_rule_out_exactly_what_the_direct_test_does(name, n, size):
    built_in = PROPERTIES[name]
    space = RuleSpace([built_in, PROPERTIES["anonymous"]], n, Few(n, size, len(name)))
    work = Workspace(space, "z3", Job())
    left = pack(
        np.random.default_rng(n).random((space.size, len(space.allocations))) < 0.5 ** (n - 2)
    )

    def ruled_out(form):
        pairs = {
            frozenset([(a, x), (b, y)])
            for a, b, allowed, *_ in propagation.binding_links([form], left)
            for x in members(as_mask(left[a]))
            for y in members(as_mask(left[b]) & ~allowed[x])
        }
        return pairs, (left & ~form.narrow(left)).tolist()

    pairs, singles = ruled_out(work.form(built_in))
    assert (pairs, singles) == ruled_out(work.form(disguised(built_in)))
    assert pairs or np.any(singles)


def test_arrays_with_more_than_64_allocations():
    axioms, domain = [PROPERTIES[name] for name in ("weak-core", "strategy-proof")], Few(5, 2, 1)
    found = search(axioms, 5, domain, 300)
    assert {rule.table() for rule in found.rules} == plain_rules(axioms, 5, domain, 300)
    assert found.count == len(found.rules)


@pytest.mark.parametrize("seed", range(40))
def test_seeded_sets_of_axioms_against_the_plain_encoding(seed):
    random = Random(seed)
    axioms = [PROPERTIES[name] for name in random.sample(list(PROPERTIES), random.randint(3, 6))]
    domain, most = PEAKED if seed % 4 == 0 else Few(3, random.randint(2, 4), seed), 30
    expected = plain_rules(axioms, 3, domain, most + 1)
    for these in axioms, [disguised(a) if random.random() < 0.6 else a for a in axioms]:
        found = search(these, 3, domain, most)
        tables = {rule.table() for rule in found.rules}
        assert found.verdict == ("exists" if expected else "impossible")
        if len(expected) > most:
            assert len(tables) == most and (found.count is None or found.count > most)
            assert all(meets(a, RuleSpace(axioms, 3, domain), max(tables)) for a in axioms)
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
    with pytest.raises(AssertionError, match="contradict its direct test"):
        synthesize(*MA, n=3, count=True)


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


def test_a_count_with_thousands_of_digits_is_a_json_integer(tmp_path):
    done = cli("synthesize", "keeps-peak", "-n", 4, "--count", "--json", "-o", tmp_path / "a.json")
    peaks = (sum(r[0] == i for i, r in enumerate(p)) for p in reference.profiles(4))
    limit = sys.get_int_max_str_digits()
    expected = prod(prod(range(1, 5 - kept)) for kept in peaks)
    assert json.loads(done.stdout)["count"] == expected
    done = cli(
        "synthesize", "pair-efficient", "-n", 4, "--count", "--domain=unrestricted", "--json"
    )
    digits = json.loads(done.stdout, parse_int=str)["count"]
    assert len(digits) > limit and digits.isdigit()
    assert json.loads((tmp_path / "a.json").read_text())["count"] == expected


def test_a_count_that_is_too_hard_stops_at_the_cap(monkeypatch):
    monkeypatch.setattr(counting, "EFFORT", 5)
    found = synthesize(*MA, n=4, count=True, cap=7)
    assert (found.count, found.count_is_exact, found.undecided) == (7, False, None)
    assert "more than the cap of 7" in str(found)


def test_too_much_that_stays_open_is_unknown(monkeypatch):
    monkeypatch.setattr(propagation, "MAX_LINKS", 0)
    found = synthesize(axiom(lambda m, x: x["1"] != m.objects[0]), "non-bossy", n=3)
    assert (found.verdict, found.count) == ("unknown", None) and "memory" in found.reason


def test_an_impossibility_at_four_agents_with_all_strict_preferences():
    @axiom(anonymous=True)
    def no_long_cycle(market, x):
        return any(x[agent] == market.endowment[agent] for agent in market.agents)

    found = synthesize("core", "swap-invariant", n=4)
    assert found.verdict == "impossible" and len(found.proof.profiles) <= 3
    assert synthesize(*MA, no_long_cycle, n=4, domain="single-dipped").proof.steps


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


def test_characterizations_against_every_subset():
    axioms = (*MA, "swap-invariant", "keeps-peak", "core")
    found = synthesize(*axioms, characterize="crawler", n=3)
    assert found.violated == ("core",) and check("core", n=3).verdict == "fails"
    subsets = (s for k in range(1, 6) for s in combinations(axioms[:5], k))
    enough = [s for s in subsets if len(plain_rules([PROPERTIES[a] for a in s], 3, PEAKED, 2)) == 1]
    minimal = [s for s in enough if not any(set(t) < set(s) for t in enough)]
    assert sorted(found.characterizations) == sorted(minimal) and len(minimal) > 1


def test_the_crawlers_rival_at_four_agents():
    found = synthesize(characterize="crawler", n=4)
    assert (found.verdict, found.characterizations) == ("impossible", ())
    assert all(check(name, n=4).verdict == "fails" for name in found.violated)
    own, rival = found.differences[0].allocations
    assert own != rival and check("same", found.rival, "crawler", n=4).verdict == "fails"
    # Anonymity carries a test at one endowment over to the others.
    space, table = found._findings.space, found._findings.rival.table()
    outcomes = [Outcome(space.problem(k), table[k]) for k in range(space.profiles)]
    assert not any(PROPERTIES[name].test(a) for name in MA[:2] for a in outcomes)
    for name in "strategy-proof", "non-bossy", "swap-invariant":
        every = (
            r for k in range(space.profiles) for r in space.pair_requirements(PROPERTIES[name], k)
        )
        assert all(space.allows(r, table[r.problem], table[r.other]) for r in every)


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
        (MA, {"random": True}, "unknown axiom for random rules 'efficient'"),
        (("envy-free",), {}, "add --random"),
        (("envy-free",), {"random": True, "engine": "cpsat"}, "exact fractions"),
        ((lambda m, x: True, lambda m, x: False), {"independence": True}, "two axioms have"),
    ],
)
def test_bad_questions_are_refused(axioms, options, message):
    with pytest.raises(InputError, match=message):
        synthesize(*axioms, n=3, **options)
