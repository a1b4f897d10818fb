"""The search over random rules, against the literature and a plain model in Z3."""

from collections import defaultdict
from fractions import Fraction
from itertools import accumulate, combinations, permutations, product
from random import Random

import pytest
import z3
from all_rules import Few
from commands import cli_json

from crawlerlab import InputError, synthesize
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.logic.linear import Condition, Multiple, Row, Split, Sum, refutes
from crawlerlab.models.lotteries.random_rules import LOTTERIES
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.synthesis.random_axioms import RANDOM_AXIOMS
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.chances import implied_equations as implied
from crawlerlab.solver.synthesis.chances.arithmetic import Arithmetic

BM = ("sd-efficient", "equal-treatment", "strategy-proof")


@pytest.fixture(scope="module")
def impossible():
    return synthesize(*BM, n=4, random=True)


def plain(axioms, profiles, only=None):
    """The definitions in Z3, on these profiles. `only` limits them to some instances."""
    solver, n = z3.SimpleSolver(), len(profiles[0])
    everyone = range(n)
    p = {q: [[z3.FreshReal() for _ in everyone] for _ in everyone] for q in profiles}

    def tops(row, ranking):
        return list(accumulate(row[o] for o in ranking))

    def on(axiom, *where):
        return axiom in axioms and (only is None or (axiom, where) in only)

    def better(q, i, a, b):
        return q[i].index(a) < q[i].index(b)

    for q, m in p.items():
        solver.add(*(x >= 0 for row in m for x in row), *(sum(x) == 1 for x in (*m, *zip(*m))))
        if on("ex-post-efficient", q):
            every = list(permutations(everyone))
            w = {
                x: z3.FreshReal()
                for x in every
                if not any(y != x and not any(better(q, i, x[i], y[i]) for i in x) for y in every)
            }
            solver.add(*(weight >= 0 for weight in w.values()))
            for i, o in product(everyone, repeat=2):
                solver.add(m[i][o] == sum(w[x] for x in w if x[i] == o))
        if on("sd-efficient", q):
            # An acyclic relation is one that some prices respect.
            price = [z3.FreshReal() for _ in everyone]
            for i, a, b in product(everyone, repeat=3):
                if better(q, i, a, b):
                    solver.add(z3.Implies(m[i][b] > 0, price[a] > price[b]))
        for i, j in permutations(everyone, 2):
            if on("equal-treatment", q) and q[i] == q[j]:
                solver.add(*(a == b for a, b in zip(m[i], m[j])))
            if on("envy-free", q):
                solver.add(*(a >= b for a, b in zip(tops(m[i], q[i]), tops(m[j], q[i]))))
            if on("anonymous", q):
                roles = [{i: j, j: i}.get(k, k) for k in everyone]
                other = p[tuple(q[k] for k in roles)]
                solver.add(*(a == b for k in everyone for a, b in zip(m[roles[k]], other[k])))
        for lie in profiles:
            if len(liars := [i for i in everyone if q[i] != lie[i]]) == 1:
                (i,) = liars
                pairs = list(zip(tops(m[i], q[i]), tops(p[lie][i], q[i])))
                if on("strategy-proof", q, lie):
                    solver.add(*(a >= b for a, b in pairs))
                if on("weakly-strategy-proof", q, lie):
                    gains = z3.And(*(a <= b for a, b in pairs), z3.Or(*(a < b for a, b in pairs)))
                    solver.add(z3.Not(gains))
    return solver, p


def equal_to(p, rule):
    cells = (
        (x, rule(q)[i].get(o, 0))
        for q in p
        for i, row in enumerate(p[q])
        for o, x in enumerate(row)
    )
    return z3.And(*(x == z3.RealVal(str(value)) for x, value in cells))


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize("seed", range(30))
def test_seeded_sets_of_axioms_against_the_definitions(seed, monkeypatch):
    random = Random(seed)
    axioms = random.sample(list(RANDOM_AXIOMS), random.randint(2, 4))
    domain = Few(3, 3, seed)
    if seed % 2:
        # With no known rule to start from, the solver has to find the first one too.
        monkeypatch.setattr(
            "crawlerlab.solver.synthesis.chances.candidates.Tester.built_in", lambda _: ()
        )
        monkeypatch.setattr(
            "crawlerlab.solver.synthesis.chances.candidates.Tester.simple", lambda _: ()
        )
    found = synthesize(*axioms, n=3, domain=domain, random=True)._findings
    solver, p = plain(axioms, list(product(domain.orders(3), repeat=3)))
    assert found.verdict == ("exists" if solver.check() == z3.sat else "impossible")
    rules = list(found.rules.values())
    assert all(solver.check(equal_to(p, rule)) == z3.sat for rule in rules)
    if rules:
        assert found.unique == (solver.check(z3.Not(equal_to(p, rules[0]))) == z3.unsat)
        assert found.unique or rules[0](found.differ_at) != rules[1](found.differ_at)
    for name in () if seed % 2 else ("random-priority", "probabilistic-serial"):
        table = {q: LOTTERIES[name].chances(standard(q)) for q in p}
        assert (name in found.matches) == (solver.check(equal_to(p, table.get)) == z3.sat)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("axioms", "verdict", "matches"),
    [
        (BM, "exists", ("random-priority", "random-ttc")),
        (
            ("sd-efficient", "envy-free", "weakly-strategy-proof"),
            "exists",
            ("probabilistic-serial",),
        ),
        (("ex-post-efficient", "envy-free", "strategy-proof"), "impossible", ()),
    ],
)
def test_what_bogomolnaia_and_moulin_show_for_three_agents(axioms, verdict, matches):
    found = synthesize(*axioms, n=3, domain="unrestricted", random=True)
    assert (found.verdict, found.matches, found.unique) == (verdict, matches, bool(matches) or None)


def test_built_in_lotteries_are_anonymous():
    for lottery, profile in product(
        LOTTERIES.values(), product(DOMAINS["single-peaked"].orders(3), repeat=3)
    ):
        chances = lottery.chances(standard(profile))
        for i, j in combinations(range(3), 2):
            roles = [{i: j, j: i}.get(k, k) for k in range(3)]
            assert lottery.chances(standard(profile[k] for k in roles)) == [
                chances[k] for k in roles
            ]


def test_the_profiles_of_the_proof_conflict_by_the_definitions(impossible):
    proof = impossible.proof
    profile = {name: problem._instance.rankings for name, problem in proof.profiles.items()}
    instances = [(axiom, tuple(map(profile.get, names))) for axiom, names in proof.instances]
    profiles = list(profile.values())
    assert len(profiles) <= 12 and plain(BM, profiles, instances)[0].check() == z3.unsat
    for dropped in instances[::5]:
        assert plain(BM, profiles, set(instances) - {dropped})[0].check() == z3.sat


def adds_up(node):
    if "cases" in node:
        return all(map(adds_up, node["cases"]))
    total = defaultdict(int)
    for row in node["sum"]:
        assert row["relation"] == "=" or row["multiplier"] > 0
        for name, coefficient in (*row["terms"].items(), ("constant", row["constant"])):
            total[name] += row["multiplier"] * coefficient
    return total.pop("constant") > 0 and not any(total.values())


def test_anyone_can_add_up_the_json(impossible, tmp_path):
    assert adds_up(impossible.to_json()["proof"]["certificate"])
    impossible.save(tmp_path / "proof.md")
    assert "multiplier" in (tmp_path / "proof.md").read_text()


def tampered(node):
    """Copies of a certificate, each with one flaw."""
    if isinstance(node, Split):
        condition, (first, *others) = node
        yield from (Split(condition, (flawed, *others)) for flawed in tampered(first))
        yield Split(condition, tuple(others))
        yield Split(condition._replace(cases=condition.cases[1:]), tuple(others))
        yield first
        return
    (factor, row, source), *rest = node.multiples
    yield Sum(tuple(rest))
    yield Sum((Multiple(factor + 1, row, source), *rest))
    yield Sum((Multiple(float(factor), row, source), *rest))
    yield Sum(tuple(m._replace(factor=-m.factor) for m in node.multiples))
    invented = Row((), ">=", 1)
    yield Sum((Multiple(1, invented, source),))
    yield Sum((Multiple(1, invented, Condition(((invented,),))),))
    yield Sum(())


def test_a_tampered_certificate_is_rejected(impossible):
    conditions, certificate = impossible._findings.proof
    assert isinstance(certificate, Split) and refutes(certificate, set(conditions))
    flawed = list(tampered(certificate))
    assert len(flawed) > 9 and not any(refutes(each, set(conditions)) for each in flawed)
    assert not refutes(certificate, {c for c in conditions if c.axiom != "strategy-proof"})


def test_floating_point_only_suggests_equations(monkeypatch):
    x, y, z = (((name,), 1) for name in "xyz")
    rows = [Row((x,), ">="), Row((y,), ">="), Row(((x[0], -1), (y[0], -3)), ">="), Row((z,), ">=")]
    arithmetic, expected = Arithmetic(Job()), [row._replace(relation="=") for row in rows[:3]]
    assert implied.implied_equations(rows, arithmetic) == expected
    monkeypatch.setattr(implied, "_estimate", lambda rows, job: [1.0, 2.9, 1.0, 0.0])
    assert implied.implied_equations(rows, arithmetic) == expected
    monkeypatch.setattr(implied, "_estimate", lambda rows, job: [1.0, 3.0, 1.0, 1.0])
    assert implied.implied_equations(rows, arithmetic) == []


def test_two_rules_that_differ_are_shown():
    out = cli_json("synthesize", "sd-efficient", "envy-free", "-n", 3, "--random")
    assert (out["verdict"], out["unique"], out["proof"]) == ("exists", False, None)
    first, second = out["difference"]["matrices"].values()
    assert first != second and out["matches"] == ["probabilistic-serial"]
    assert len(out["solution"]) == 64
    assert all(sum(map(Fraction, row.values())) == 1 for row in second.values())
    found = synthesize("envy-free", n=3, random=True)
    with pytest.raises(InputError, match="agent 2 must rank o1, o2, o3 within the domain"):
        found.matrix(found.rules[0], {**found.difference, "2": ["o1", "o3", "o2"]})


def test_a_time_out_and_a_search_that_is_too_large_are_unknown(monkeypatch):
    assert synthesize(*BM, n=4, random=True, timeout=1e-9).verdict == "unknown"
    monkeypatch.setattr("crawlerlab.models.limits.SOLVED_PROFILES", 10)
    found = synthesize("sd-efficient", "envy-free", n=3, random=True)
    assert (found.verdict, found.unique) == ("exists", None) and "too many" in found.reason
