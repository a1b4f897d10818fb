import runpy
from itertools import permutations, product

import broken
import pytest
import reference
from commands import cli, cli_json
from support import ROOT

from crawlerlab import ExpectationError, InputError, OutOfTime, check, rule
from crawlerlab.arguments.rules import resolve_rule
from crawlerlab.models.problems.instance import standard

OWN = runpy.run_path(str(ROOT / "examples" / "axioms.py"))


def counted(*arguments, **options):
    verdict = check(*arguments, count=True, **options)
    return verdict.count, verdict.of


@pytest.mark.parametrize(("n", "count"), [(2, 0), (3, 2), (4, 338), (5, 148_814)])
def test_where_the_crawler_and_ttc_differ(n, count):
    """TTC selects the one allocation in the core, so leaves and formulas must count alike."""
    expected = (count, 2 ** (n * (n - 1)))
    assert counted("same", "crawler", "ttc", n=n) == counted("core", n=n) == expected


def test_by_brute_force_and_on_two_workers():
    owns = range(4)
    differ = sum(
        reference.crawler(p, owns) != reference.ttc(p, owns) for p in reference.profiles(4)
    )
    assert counted("same", "crawler", "ttc", n=4, workers=2)[0] == differ


@pytest.mark.slow
def test_where_random_priority_is_not_sd_efficient():
    assert counted("sd-efficient", n=3) == (0, 64)
    assert counted("sd-efficient", n=4) == (1068, 4096)
    assert counted("sd-efficient", n=4, domain="unrestricted") == (68_976, 331_776)


def definitions(f, domain):
    """For each claim, whether it fails at a profile. f maps profiles to allocations."""

    def lies(p):
        for i, report in product(range(3), reference.orders(3, domain)):
            yield i, f[(*p[:i], report, *p[i + 1 :])]

    def above(ranking, item):
        return set(ranking[: ranking.index(item)])

    def group_gains(p, q):
        gains = [r.index(a) - r.index(b) for r, a, b in zip(p, f[p], f[q])]
        return max(gains) > 0 and all(g >= 0 for g, r, s in zip(gains, p, q) if r != s)

    return {
        "efficient": lambda p: not reference.efficient(p, f[p]),
        "individually-rational": lambda p: not reference.individually_rational(p, range(3), f[p]),
        "strategy-proof": lambda p: any(y[i] in above(p[i], f[p][i]) for i, y in lies(p)),
        "non-bossy": lambda p: any(y[i] == f[p][i] and y != f[p] for i, y in lies(p)),
        "group-strategy-proof": lambda p: any(group_gains(p, q) for q in f),
        "maskin-monotonic": lambda p: any(
            f[q] != f[p] and all(above(s, o) <= above(r, o) for r, s, o in zip(p, q, f[p]))
            for q in f
        ),
    }


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("domain", ["single-peaked", "circle"])
@pytest.mark.parametrize("chosen", [broken.spiteful, broken.swaps_late], ids=str)
def test_counts_agree_with_the_definitions(chosen, domain):
    direct = resolve_rule(chosen)
    f = {p: direct.outcome(standard(p)).allocation for p in reference.profiles(3, domain)}
    expected = {name: sum(map(fails, f)) for name, fails in definitions(f, domain).items()}
    assert {name: counted(name, chosen, n=3, domain=domain)[0] for name in expected} == expected
    assert sum(0 < count < len(f) for count in expected.values()) >= 4


@pytest.mark.parametrize(
    ("own", "name", "chosen"),
    [
        ("strategy_proof", "strategy-proof", broken.swaps_late),
        ("non_bossy", "non-bossy", broken.spiteful),
        ("maskin", "maskin-monotonic", broken.spiteful),
        ("swap_proof", "endowment-swap-proof", broken.swaps_late),
    ],
)
def test_users_axioms_give_the_built_in_counts(own, name, chosen):
    assert counted(OWN[own], chosen, n=3) == counted(name, chosen, n=3) != (0, 64)


def test_all_endowments_are_counted_unless_the_rule_is_anonymous():
    problems = list(product(reference.profiles(3), permutations(range(3))))
    losses = [
        p
        for p, e in problems
        if not reference.individually_rational(p, e, reference.priority(p, range(3)))
    ]
    assert counted("individually-rational", "priority", n=3) == (len(losses), 384)
    given = counted("individually-rational", "priority", n=3, given={2: "o2"})
    assert given == (sum(p[1][0] == 1 for p in losses), 192)
    at_identity = sum(
        not reference.individually_rational(p, range(3), reference.priority(p, range(3)))
        for p in reference.profiles(3)
    )
    assert counted("individually-rational", rule(broken.leftmost_first), n=3) == (at_identity, 64)
    assert counted("same", "crawler", broken.flawed_at(endowment=["o3", "o1", "o2"]), n=3) == (
        64,
        384,
    )


@pytest.mark.parametrize(
    ("arguments", "n"),
    [(("theorem-3", broken.spiteful), 3), (("envy-free",), 3)],
)
def test_profiles_up_to_renaming_are_weighed(arguments, n):
    assert counted(*arguments, n=n) == counted(*arguments, n=n, given=lambda market: True)


@pytest.mark.parametrize(
    ("claim", "n"),
    [("anonymous", 3), ("theorem-2", 3), ("not-trading-cycles", 3), ("core", "2..3")],
)
def test_what_cannot_be_counted_is_refused(claim, n):
    with pytest.raises(InputError, match="--count"):
        counted(claim, n=n)


def test_a_count_that_runs_out_of_time_is_unknown(monkeypatch):
    def late(*_):
        raise OutOfTime("too late")

    monkeypatch.setattr("crawlerlab.solver.driver.count", late)
    verdict = check("core", n=3, count=True)
    assert (verdict.verdict, verdict.count, verdict._exit_status()) == ("fails", None, 3)
    with pytest.raises(ExpectationError):
        verdict.expect("fails", count=2)


def test_the_command():
    out = cli_json("check", "same", "crawler", "ttc", "-n", 4, "--count", status=1)
    assert (out["count"], out["of"]) == (338, 4096)
    assert "fails on 0 of the 64 profiles" in cli("check", "efficient", "-n", 3, "--count").stdout
