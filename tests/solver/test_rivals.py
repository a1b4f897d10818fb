"""Smaller markets, the nearest rules, and rules as known ones with exceptions."""

import runpy
from itertools import product
from random import Random

import broken
import pytest
from all_rules import MA, PEAKED, Few, plain_rules, table_of
from commands import cli_json

from crawlerlab import InputError, amended, axiom, check, compare, rule, synthesize
from crawlerlab.arguments.rules import resolve_rule
from crawlerlab.models.claims.properties import OF_ONE_SIZE, PROPERTIES

BOTH = "swap-invariant", "leave-invariant"


def test_swap_and_leave_leave_the_crawler():
    found = synthesize(*BOTH, n=4, count=True, independence=True)
    assert (found.count, found.identities["rule_1"][0]) == (1, "crawler")
    assert found.independence == dict.fromkeys(BOTH, True) and "smaller market" in found.scope[1]
    assert synthesize(*BOTH, "efficient", n=3, characterize="crawler").characterizations == (BOTH,)


def test_smaller_markets_are_counted():
    """Each of four pairs of agents and objects has one problem, which is solved in one way."""
    assert synthesize("leave-invariant", n=2, count=True).count == 2**2
    free = axiom(lambda *_: True, second="withdrawal")
    assert synthesize(free, n=3, domain=["123"], count=True).count == 6**6 * 2 ** (9 * 2)


@pytest.mark.parametrize("name", ["crawler", "ttc", "priority"])
def test_the_formula_of_leave_against_its_direct_test(name):
    chosen, claim = resolve_rule(name), PROPERTIES["leave-invariant"]
    space = synthesize("leave-invariant", n=3)._space
    fails = sum(bool(claim.replay([chosen], p, p)) for p in map(space.problem, range(384)))
    found = check("leave-invariant", name, n=3, count=True)
    assert found.count * 384 == fails * found.of and bool(fails) == (name == "priority")


def test_a_proof_may_use_smaller_markets():
    @axiom(second="withdrawal")
    def gives_up(market, x, rest, y, gone):
        return len(rest.agents) < 2 or y != rest.endowment

    found = synthesize(gives_up, "individually-rational", n=3)
    assert found.verdict == "impossible" and "(has left)" in str(found)


@pytest.mark.parametrize(("n", "count"), [(3, 2), (4, 106)])
def test_the_known_numbers_of_nearest_rules(n, count):
    found = synthesize(*MA, n=n, nearest="crawler")
    assert (found.distance, found.count, len(found.differences)) == (1, count, 1)


@pytest.mark.parametrize("seed", range(14))
def test_the_nearest_rules_against_the_list_of_all(seed):
    random = Random(seed)
    names = ["efficient", "maskin-monotonic", *OF_ONE_SIZE[1 : 1 + seed % 3]]
    domain, name = (
        Few(3, 2 + (seed % 3 == 2), seed),
        random.choice(["ttc", broken.leftmost_first, broken.swaps_late]),
    )
    found = synthesize(*names, n=3, domain=domain, nearest=name, count=True)
    space, every = found._space, plain_rules([PROPERTIES[a] for a in names], 3, domain, 3000)
    own = [resolve_rule(name).outcome(space.problem(k)).allocation for k in range(space.size)]
    far = {t: sum(x != y for x, y in zip(t, own)) for t in every if list(t) != own}
    assert len(every) < 3000 and found.distance == min(far.values(), default=None)
    nearest = {table for table in far if far[table] == found.distance}
    assert {table_of(r, space) for r in found._findings.rules} == nearest
    assert found.count == len(nearest) and found.verdict == ("exists" if far else "impossible")


def test_a_rule_that_reads_names_is_compared_at_every_endowment():
    def odd(market):
        return rule("ttc")(market) if market.endowment["1"] == "o1" else dict(market.endowment)

    found = synthesize(*MA, n=2, domain="unrestricted", nearest=odd)
    assert (found.verdict, found.distance) == ("exists", 1)
    with pytest.raises(InputError, match="declared anonymous, but is not"):
        synthesize(*MA, n=2, nearest=rule(odd, anonymous=True))


def test_a_saved_rival_is_short_and_is_the_same_rule(tmp_path):
    path = tmp_path / "rival.py"
    out = cli_json("synthesize", *MA, "-n", "2..3", "--nearest", "crawler", "--save", path)
    out = out["by_size"]["3"]
    assert out["distance"] == len(out["differences"]) == 1
    assert out["descriptions"] == {"rule_1": "crawler, except at 1 problem"}
    assert len(path.read_text().splitlines()) < 25
    assert check("same", "crawler", f"{path}:rule_1", n=3, count=True).count == 1


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("axioms", "domain"),
    [
        (("leave-invariant", "efficient"), ["123", "231", "321"]),
        (("non-bossy", "efficient"), "123,132,321"),
        (("individually-rational",), "single-peaked-with-ties"),
    ],
)
def test_saved_rules_pick_what_was_found(axioms, domain, tmp_path):
    found = synthesize(*axioms, n=3, domain=domain, count=True, cap=7)
    found.save(tmp_path / "found.py")
    saved, space = runpy.run_path(str(tmp_path / "found.py")), found._space
    for k, listed in enumerate(found._findings.rules):
        for given in found.rules[k], saved[f"rule_{k + 1}"]:
            run = resolve_rule(given).outcome
            some = range(0, space.size, 1 + space.size // 400)
            assert all(run(space.problem(p)).allocation == listed.at(p) for p in some)
    assert k == 6


@pytest.mark.parametrize(
    "line", [("12 21", "12"), ("12 21 12", "11"), ("12 31 12", "12"), ("12 21 21", "12"), (1, 2)]
)
def test_an_exception_that_fits_no_problem_is_refused(line):
    with pytest.raises(InputError, match="the exception"):
        amended("ttc", dict([line]), name="r", n=2, by_endowment=True)


def test_a_domain_as_a_list():
    peaked = [[f"o{item + 1}" for item in order] for order in PEAKED.orders(3)]
    for domain in peaked, "123,213,231,321", {"o1>o2>o3", (2, 1, 3), "231", 321}:
        assert synthesize(*MA, n=3, domain=domain, count=True).count == 4
    assert check("efficient", "crawler", n=3, domain=peaked[:2]).verdict == "holds"
    for domain, message in product(["123,12", "113", [], "132"], ["--domain|single-peaked"]):
        with pytest.raises(InputError, match=message):
            check("efficient", "crawler", n=3, domain=domain)
    assert compare("ttc", n=3, domain="123,213", axioms=["core"]).sizes == (3,)
    with pytest.raises(InputError, match="3 objects, so n cannot be 4"):
        check("efficient", "ttc", n=4, domain="123")


def test_a_range_of_sizes():
    found = synthesize(*MA, n="2..3", count=True)
    assert {n: each.count for n, each in found.by_size.items()} == {2: 1, 3: 4}
    assert found.to_json()["by_size"]["2"]["count"] == 1 and "rules: exactly 4" in str(found)
    first = synthesize(*MA, "swap-invariant", "core", n=range(2, 5))
    assert (first.verdict, first.n, list(first.by_size)) == ("impossible", 3, [2, 3, 4])
