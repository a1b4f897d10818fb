"""The marks, the second rule and users' axioms about chances, against the plain definitions."""

import runpy
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations_with_replacement, permutations, product
from random import Random

import numpy as np
import pytest
import reference
from all_rules import PEAKED, Few
from commands import cli, cli_json
from support import ROOT

from crawlerlab import InputError, Problem, amended, axiom, check, lottery, synthesize
from crawlerlab.arguments.lotteries import resolve_lottery
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.errors import Bug
from crawlerlab.models.lotteries.axioms.mixtures import largest_share
from crawlerlab.models.lotteries.random_rules import LOTTERIES, RANDOM_PRIORITY, divided
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.synthesis.amended import Amended
from crawlerlab.models.synthesis.chance_tables import Profiles, table_of
from crawlerlab.models.synthesis.multisets import every_multiset, numbers_of
from crawlerlab.models.synthesis.random_axioms import RANDOM_AXIOMS
from crawlerlab.models.synthesis.random_space import RandomSpace
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.chances import second_rule
from crawlerlab.solver.synthesis.chances.deviations import Deviations
from crawlerlab.solver.synthesis.chances.marking import mark_unknowns
from crawlerlab.solver.synthesis.chances.orbits import Orbits

THREE = ("ex-post-efficient", "equal-treatment", "strategy-proof")
DIPPED = {"n": 4, "domain": "single-dipped", "random": True}


@cache
def priority(profile):
    n, orders = len(profile), list(permutations(range(len(profile))))
    drawn = Counter(
        cell for order in orders for cell in enumerate(reference.priority(profile, order))
    )
    return [[Fraction(drawn[i, o], len(orders)) for o in range(n)] for i in range(n)]


def meets_the_axioms(rule, profiles, orders):
    """The three definitions at these profiles, and for lies from them and to them."""
    for p in profiles:
        m, everyone = rule(p), range(len(p))
        efficient = {tuple(reference.priority(p, order)) for order in permutations(everyone)}
        rows = [{o: x for o, x in enumerate(row) if x} for row in m]
        allowed = [x for x in efficient if all(o in row for o, row in zip(x, rows))]
        if {*map(sum, m), *map(sum, zip(*m))} != {1} or min(map(min, m)) < 0:
            return False
        if largest_share(rows, allowed) != 1:
            return False
        for i, report in product(everyone, orders):
            there = rule((*p[:i], report, *p[i + 1 :]))[i]
            for truth, honest, lying in (p[i], m[i], there), (report, there, m[i]):
                if min(accumulate(honest[o] - lying[o] for o in truth)) < 0:
                    return False
            if m[i] != m[p.index(p[i])]:
                return False
    return True


def test_the_rule_in_the_manual():
    names = {"A": ["12345"], "B": ["21345"], "C": ["23145", "23415"], "D": ["23451"]}
    text, changes = (ROOT / "docs" / "second-rule.md").read_text(), {}
    for line in text.split("| each D |")[1].split("\n\n")[0].splitlines()[2:]:
        letters, *cells = (cell.split() for cell in line.split("|")[1:-1])
        for words in product(*map(names.get, letters)):
            rankings = [tuple(int(digit) - 1 for digit in word) for word in words]
            rows = (cells["ABCD".index(letter)] for letter in letters)
            changes[tuple(rankings)] = {r: [*map(int, row), 0, 0] for r, row in zip(rankings, rows)}

    def rule(profile, unit=720):
        change, base = changes.get(listed := tuple(sorted(profile))), priority(listed)
        return [
            [
                p + Fraction(change[r][o] if change else 0, unit)
                for o, p in enumerate(base[listed.index(r)])
            ]
            for r in profile
        ]

    assert len(changes) == 8 and meets_the_axioms(rule, changes, PEAKED.orders(5))
    assert not meets_the_axioms(lambda profile: rule(profile, 72), changes, PEAKED.orders(5))


@pytest.mark.parametrize(
    ("domain", "n", "left"),
    [
        ("unrestricted", 4, 0),
        ("single-peaked", 4, 0),
        ("single-dipped", 4, 67),
        ("single-peaked", 5, 808),
    ],
)
def test_the_known_numbers_of_open_profiles(domain, n, left):
    orbits = Orbits(sorted(DOMAINS[domain].orders(n)), Job())
    assert len(orbits.whole(mark_unknowns(orbits, Job())[1])) == left


@pytest.mark.parametrize("domain", ["unrestricted", "circle", "single-dipped"])
def test_each_orbit_has_a_profile(domain):
    orbits = Orbits(orders := sorted(DOMAINS[domain].orders(4)), Job())
    rows, every = np.concatenate([p.rows for p in orbits.chunks()]), every_multiset(len(orders), 4)
    assert (
        sorted(numbers_of(orbits.whole(rows))) == numbers_of(every).tolist() == [*range(len(every))]
    )


def domains():
    """Seeded parts of two domains at n=4, most of them without any symmetry."""
    dipped = DOMAINS["single-dipped"].orders(4)
    for seed in range(10):
        domain = Few(4, 3, seed)
        domain.members = Random(seed).sample(dipped, 3) if seed % 3 else domain.members
        yield domain
    yield from (Few(3, size, size) for size in (2, 4, 5))


@pytest.mark.slow
def test_against_the_plain_encoding(monkeypatch):
    seen = set()
    for k, domain in enumerate(domains()):
        axioms = (THREE[0], ["equal-treatment", "anonymous"][k % 4 == 3], THREE[2])
        n = len(domain.members[0])
        found = synthesize(*axioms, n=n, domain=domain, random=True)
        with monkeypatch.context() as patch:
            patch.setattr(second_rule, "applies", lambda space: False)
            assert synthesize(*axioms, n=n, domain=domain, random=True).unique == found.unique
        if rule := found._findings.rules.get("rule_2"):

            def matrix(profile, rule=rule, n=n):
                return [[row.get(o, 0) for o in range(n)] for row in rule(profile)]

            assert meets_the_axioms(matrix, product(domain.members, repeat=n), domain.members)
        seen.add((found.unique, bool(rule)))
    assert seen >= {(True, False), (False, True)}


def test_a_guess_gives_a_neutral_rule_that_can_be_saved(monkeypatch, tmp_path):
    monkeypatch.setattr(second_rule, "GUESS_FROM", 0)
    found, orders = synthesize(*THREE, **DIPPED), DOMAINS["single-dipped"].orders(4)
    rule = found._findings.rules["rule_2"]
    found.save(tmp_path / "second.py")
    saved = resolve_lottery(f"{tmp_path}/second.py:rule_2")
    every = list(combinations_with_replacement(orders, 4))
    changed = [p for p in every if rule(p) != rule.original(p)]
    assert rule.neutral and len(changed) > len(rule.changed)
    assert all(saved.chances(standard(p[::-1])) == rule(p)[::-1] for p in every)
    assert meets_the_axioms(
        lambda p: [[r.get(o, 0) for o in range(4)] for r in rule(p)], changed, orders
    )


@pytest.mark.parametrize("flaw", ["one profile", "one agent", "inefficient"])
def test_a_tampered_second_rule_is_rejected(flaw, monkeypatch):
    right = Deviations.steps

    def tampered(self, point):
        steps = right(self, point)
        profile, cells = min(steps.items())
        if flaw == "one profile":
            del steps[profile]
        elif flaw == "one agent":
            steps[profile] = {cell: v for cell, v in cells.items() if cell[0] != min(cells)[0]}
        else:
            a, b = (0, 1, 2, 3), (3, 2, 1, 0)
            gains = {(i, o): Fraction(1 if (i < 2) == (o > 1) else -1) for i in a for o in a}
            steps[a, a, b, b] = gains
        return steps

    monkeypatch.setattr(Deviations, "steps", tampered)
    with pytest.raises(Bug, match="fails the direct tests"):
        synthesize(*THREE, **DIPPED)


def test_a_second_rule_that_is_the_first_does_not_make_it_unique(monkeypatch):
    monkeypatch.setattr(second_rule, "second_rule", lambda *_: Amended(RANDOM_PRIORITY))
    with pytest.raises(Bug, match="the second rule is the first"):
        synthesize(*THREE, n=3, random=True)


def test_wrong_arrays_for_a_lottery_are_caught(monkeypatch):
    def as_priority(lottery, *rest):
        return table_of(RANDOM_PRIORITY, *rest)

    monkeypatch.setattr("crawlerlab.solver.synthesis.chances.candidates.table_of", as_priority)
    with pytest.raises(Bug, match="probabilistic-serial contradict its definition"):
        synthesize(*THREE, n=4, domain="unrestricted", random=True)


@pytest.mark.parametrize("name", LOTTERIES)
def test_arrays_against_the_definitions(name):
    domain = Few(4, 4, 1) if name != "random-crawler" else PEAKED
    n = 3 if domain is PEAKED else 4
    orders = sorted(domain.orders(n))
    profiles = Profiles(orders, every_multiset(len(orders), n))
    table, rule = table_of(LOTTERIES[name], profiles), Amended(LOTTERIES[name])
    for k, counts in enumerate(table.counts.tolist()):
        assert divided((dict(enumerate(row)) for row in counts), table.whole) == rule(profiles[k])
    for each in RANDOM_AXIOMS.values():
        space, passing = RandomSpace([each], n, domain), each.passing(table)
        direct = [each.test(space, rule, profiles[k]) for k in range(len(passing))]
        # The arrays leave it to the direct test whether a matrix is a mixture.
        if each.name != "ex-post-efficient" or passing.all():
            assert passing.all() == all(direct)
            assert "strategy" in each.name or passing.tolist() == direct


@pytest.mark.slow
def test_a_saved_second_rule_works_in_check_and_lottery(tmp_path):
    path = tmp_path / "second.py"
    out = cli_json(
        "synthesize", *THREE, "-n", 4, "--domain", "single-dipped", "--random", "--save", path
    )
    assert out["unique"] is False and "random priority, except at" in path.read_text()
    second = runpy.run_path(str(path))["rule_2"]
    for name in THREE:
        check(name, second, n=4, domain="single-dipped").expect("holds")
    first = out["exceptions"][0]
    problem = Problem(first["preferences"], axis=None, objects=["o1", "o2", "o3", "o4"])
    problem.save(tmp_path / "p.toml")
    found = lottery(problem, f"{path}:rule_2").matrix
    assert (
        [list(map(str, row)) for row in found.tolist()]
        == [list(row.values()) for row in first["matrices"]["rule_2"].values()]
        != [list(row.values()) for row in first["matrices"]["random-priority"].values()]
    )
    done = cli("check", "strategy-proof", f"{path}:rule_2", "-n", 4)
    assert done.returncode == 2 and "domain single-dipped" in done.stderr


def test_a_tampered_file_fails_its_check():
    rows = ["1/3 2/3", "2/3 1/3"]
    wrong = amended("random-priority", {"12 21": rows}, name="wrong", n=2, anonymous=True)
    assert check("strategy-proof", wrong, n=2).verdict == "fails"
    for line in {"21 12": rows}, {"12 12": rows}, {"12 13": rows}, {"12 21": ["1", "x"]}:
        with pytest.raises(InputError, match="the exception"):
            amended("random-priority", line, name="wrong", n=2, anonymous=True)


def test_beyond_the_tests_the_scope_names_the_theorem(monkeypatch):
    monkeypatch.setattr("crawlerlab.models.limits.TESTED_PROFILES", 10)
    found = synthesize(*THREE, n=4, random=True)
    assert (found.unique, found.matches) == (True, None) and "not tested" in found.scope[-1]
    monkeypatch.setattr("crawlerlab.models.limits.OPEN_PROFILES", 5)
    found = synthesize(*THREE, **DIPPED)
    assert found.unique is None and "might differ" in found.reason


@pytest.mark.parametrize(("n", "domain"), [(5, "unrestricted"), (6, "single-peaked")])
def test_too_many_profiles_are_refused_before_they_are_listed(n, domain, monkeypatch):
    monkeypatch.setattr(RandomSpace, "profiles", None)
    found = synthesize("strategy-proof", n=n, domain=domain, random=True)
    assert (found.verdict, found.unique) == ("exists", None) and "too many" in found.reason


def top(market, p, agent, item):
    return sum(p[agent][o] for o in market.objects if not market.prefers(agent, item, o))


@axiom(random=True, second="one-report")
def truthful(market, p, then, q, liars):
    for item in market.objects:
        yield top(market, p, *liars, item) >= top(market, q, *liars, item)


@axiom(random=True)
def equal(market, p):
    for a, b in permutations(market.agents, 2):
        if all(market.rank(a, o) == market.rank(b, o) for o in market.objects):
            yield p[a] == p[b]


@axiom(random=True)
def no_envy(market, p):
    return [
        top(market, p, a, o) - top(market, {a: p[b]}, a, o) >= 0
        for a, b, o in product(market.agents, market.agents, market.objects)
    ]


OWN = {"strategy-proof": truthful, "equal-treatment": equal, "envy-free": no_envy}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    "axioms",
    [
        THREE,
        ("ex-post-efficient", "envy-free", "strategy-proof"),
        ("anonymous", "strategy-proof"),
        ("sd-efficient", "envy-free"),
    ],
)
def test_rewritten_axioms_give_the_same_answers(axioms):
    own, built_in = (
        synthesize(*each, n=3, random=True) for each in ([OWN.get(a, a) for a in axioms], axioms)
    )
    assert (own.verdict, own.unique, own.matches) == (
        built_in.verdict,
        built_in.unique,
        built_in.matches,
    )


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", OWN)
def test_they_give_the_same_verdicts(name):
    verdicts = [
        [check(each, lot, n=3).verdict for lot in ("random-priority", "probabilistic-serial")]
        for each in (OWN[name], name)
    ]
    assert verdicts[0] == verdicts[1] and "holds" in verdicts[0]


def test_two_matrices_are_compared_whole():
    constant = axiom(lambda market, p, then, q, liars: p == q, random=True, second="one-report")
    found = synthesize(constant, "equal-treatment", n=3, random=True)
    assert (found.unique, check(constant, "random-priority", n=3).verdict) == (True, "fails")


def test_an_axiom_may_name_an_agent():
    @axiom(random=True)
    def favoured(market, p):
        yield p["1"][market.best("1")] / 2 > Fraction(1, 4)

    assert synthesize(favoured, "ex-post-efficient", n=2, random=True).verdict == "exists"
    for name in "anonymous", "equal-treatment":
        found = synthesize(favoured, name, n=2, random=True)
        assert found.verdict == "impossible" and "favoured" in str(found)
    assert "2·p[1,o1] > 1, but p[1,o1] is 1/2" in str(check(favoured, n=2))


@pytest.mark.slow
def test_an_axiom_of_ones_own_can_rule_out_the_second_rule():
    @axiom(random=True)
    def as_priority(market, p):
        profile = tuple(
            tuple(sorted(range(4), key=lambda o: market.rank(a, f"o{o + 1}")))
            for a in market.agents
        )
        # Only some orders of the agents are held, so a second rule could not be anonymous.
        if holds[-1](profile):
            for agent, row in zip(market.agents, priority(profile)):
                yield p[agent] == dict(zip(market.objects, row))

    domain = next(
        d for d in domains() if "rule_2" in synthesize(*THREE, n=4, domain=d, random=True).rules
    )
    answers, holds = [], []
    for each in (lambda p: True), (lambda p: False), (lambda p: list(p) == sorted(p)):
        holds.append(each)
        options = {"n": 4, "domain": domain, "random": True}
        answers.append(synthesize(*THREE, as_priority, **options).unique)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(second_rule, "applies", lambda space: False)
            assert synthesize(*THREE, as_priority, **options).unique == answers[-1]
    assert answers == [True, False, False]


@pytest.mark.parametrize(
    ("said", "message"),
    [
        (lambda p: p["1"]["o1"] * p["1"]["o2"] == 0, "unknowns"),
        (lambda p: 0 <= p["1"]["o1"] <= 1, "unknowns"),
        (lambda p: all(p[a]["o1"] >= 0 for a in p), "unknowns"),
        (lambda p: p["1"] == p["2"] or False, "unknowns"),
        (lambda p: p["1"]["o1"] != 0, "unknowns"),
        (lambda p: (p["1"]["o1"] > 0) == (p["2"]["o1"] > 0), "unknowns"),
        (lambda p: (p["1"]["o1"] > 0) != (p["2"]["o1"] > 0), "unknowns"),
        (lambda p: (p["1"] == p["2"]) in (True, False), "unknowns"),
        (lambda p: p["1"] == [Fraction(1, 2)] * 2, "a dict by name"),
        (lambda p: p == [[1, 0], [0, 1]], "a dict by name"),
        (lambda p: p["1"]["o1"] >= 0.5, "not exact"),
        (lambda p: None, "no comparison"),
    ],
)
def test_what_is_not_linear_is_refused(said, message):
    with pytest.raises(InputError, match=message):
        synthesize(axiom(lambda market, p: said(p), random=True), n=2, random=True)
    with pytest.raises(InputError, match="about chances"):
        synthesize(equal, n=2)
