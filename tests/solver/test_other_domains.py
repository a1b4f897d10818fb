import runpy
from itertools import permutations, product

import pytest
import reference
from broken import crawl, leftmost_first, spiteful
from commands import cli, cli_json
from support import ROOT

from crawlerlab import InputError, check, synthesize
from crawlerlab.arguments.domains import resolve_domain

EXAMPLES = ROOT / "examples" / "domains.py"
on_tree = runpy.run_path(str(EXAMPLES))["on_tree"]
EVERY_ENGINE = ("z3", "cpsat", "cubes", "paths")


def o1_above_o3(ranking):
    """No renaming of the objects maps this domain to itself, not even the reversal."""
    return ranking.index("o1") < ranking.index("o3")


def inner_peak(ranking):
    return reference.fits(ranking, sorted(ranking)) and ranking[0] != "o1"


def test_the_tree_is_a_line_at_3_and_a_star_at_4():
    tree = resolve_domain(on_tree)
    assert tree.orders(3) == reference.orders(3)
    assert set(tree.orders(4)) == {r for r in permutations(range(4)) if 1 in r[:2]}


@pytest.mark.parametrize("engine", EVERY_ENGINE)
def test_verdicts_on_small_domains_agree_with_brute_force(engine):
    """In `spiteful`, only the first agent can lie with any effect, and she chooses last."""

    def outcome(profile):
        return reference.priority(profile, (2, 1, 0) if profile[0][-1] == 0 else (1, 2, 0))

    every, seen = list(permutations(range(3))), set()
    for members in (every[:2], every[1:4], every[3::2], every[2:5], every[::5], every[3:4]):
        names = {tuple(f"o{o + 1}" for o in ranking) for ranking in members}
        gains = any(
            p[0].index(outcome((lie, *p[1:]))[0]) < p[0].index(outcome(p)[0])
            for p in product(members, repeat=3)
            for lie in members
        )
        verdict = check("strategy-proof", spiteful, n=3, domain=names.__contains__, engine=engine)
        assert verdict.verdict == ("fails" if gains else "holds")
        if found := verdict.counterexample:
            assert {found.report, *found.problem.preferences.values()} <= names
        seen.add(gains)
    assert seen == {True, False}


@pytest.mark.parametrize("engine", EVERY_ENGINE)
@pytest.mark.parametrize("domain", ["circle", on_tree, o1_above_o3])
def test_every_engine_takes_the_domain(engine, domain):
    options = {"n": 4, "domain": domain, "engine": engine}
    assert check("efficient", "ttc", **options).verdict == "holds"
    found = check("individually-rational", leftmost_first, **options).counterexample
    rankings = (tuple(int(o[1]) - 1 for o in r) for r in found.problem.preferences.values())
    assert all(map(resolve_domain(domain).includes, rankings))


def test_workers_and_resume_files_get_the_rankings(tmp_path):
    options = {"n": 4, "engine": "paths", "resume": tmp_path / "pieces"}
    assert check("strategy-proof", "ttc", domain=on_tree, workers=2, **options).verdict == "holds"

    def other(ranking):
        return on_tree(ranking) and ranking != ("o2", "o1", "o4", "o3")

    other.__name__ = "on_tree"
    with pytest.raises(InputError, match="has changed"):
        check("strategy-proof", "ttc", domain=other, **options)


def test_the_crawler_runs_on_a_part_of_its_domain_only():
    assert check("same", "crawler", crawl, n=4, domain=inner_peak).verdict == "holds"
    for domain in (on_tree, "circle"):
        with pytest.raises(InputError, match="only on the single-peaked"):
            check("efficient", "crawler", n=4, domain=domain)
    # The tree is a line up to n=3, which must not bring in the proof for every n.
    assert check("efficient", "crawler", n="all", domain=on_tree).verdict == "unknown"


def test_rules_are_synthesized_and_saved_for_a_users_domain(tmp_path):
    axioms = ("efficient", "individually-rational", "strategy-proof")
    found = synthesize(*axioms, n=3, domain=on_tree, count=True)
    assert (found.count, found.domain) == (4, "on_tree")
    found.save(tmp_path / "found.py")
    for chosen in (found.rules[3], f"{tmp_path / 'found.py'}:rule_4"):
        assert check("strategy-proof", chosen, n=3, domain=on_tree).verdict == "holds"
        with pytest.raises(InputError, match="defined only on"):
            check("strategy-proof", chosen, n=3, domain="unrestricted")


def test_the_scope_says_what_lies_range_over():
    scope = check("strategy-proof", n=3, given={1: "o3"}).scope
    assert any("first problem only" in line and "whole domain" in line for line in scope)
    assert not any("first problem" in line for line in check("core", n=2, given={1: "o1"}).scope)


@pytest.mark.audited
def test_a_domain_from_a_file():
    out = cli_json("check", "core", "ttc", "-n", 4, "--domain", f"{EXAMPLES}:on_tree")
    assert out["domain"] == "on_tree" and any("12 of the 24" in line for line in out["scope"])
    assert any("other hash seeds" in line for line in out["scope"])


@pytest.mark.audited
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return False", "has no ranking of 3 objects"),
        ("return 1", "not True or False"),
        ("return ranking[7]", "line 3: mine raised IndexError"),
        ("seen.append(1); return len(seen) % 2 == 0", "answers differently"),
        ("return ranking[0] == next(iter(set(sorted(ranking))))", "another hash seed"),
    ],
)
def test_bad_domains_are_refused(tmp_path, body, message):
    (file := tmp_path / "own.py").write_text(f"seen = []\ndef mine(ranking):\n    {body}\n")
    done = cli("check", "efficient", "ttc", "-n", 3, "--domain", f"{file}:mine")
    assert done.returncode == 2 and message in done.stderr
