from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from random import Random

import broken
import pytest
import reference
from commands import cli, cli_json
from support import ROOT

from crawlerlab import InputError, check, lottery, random_rule, read
from crawlerlab.models.lotteries.axioms.mixtures import largest_share
from crawlerlab.models.lotteries.random_rules import marginals

EXAMPLE = f"{ROOT / 'examples' / 'lotteries.py'}:one_picks"
CLAIMS = ("strategy-proof", "weakly-strategy-proof", "ex-post-efficient")


def eating(profile):
    """Probabilistic serial for three agents, in whose run every event is at a multiple of 1/36."""
    left, rows = [36] * 3, [[Fraction(0)] * 3 for _ in profile]
    for _ in range(36):
        for row, item in zip(rows, [next(o for o in r if left[o]) for r in profile]):
            row[item] += Fraction(1, 36)
            left[item] -= 1
    return rows


def by_priority(profile):
    return reference.marginals(reference.random_priority(profile), len(profile))


def contrary(profile):
    return by_priority([ranking[::-1] for ranking in profile])


def as_users(matrix, **options):
    def own(market):
        rankings = (broken.ranking(market, agent) for agent in market.agents)
        return matrix(tuple(tuple(map(market.objects.index, r)) for r in rankings))

    return random_rule(own, **options)


def failing_by_brute_force(matrix, domain):
    matrix, strong, weak = cache(matrix), set(), set()
    for p, i, lie in product(reference.profiles(3, domain), range(3), reference.orders(3, domain)):
        honest, lying = matrix(p)[i], matrix((*p[:i], lie, *p[i + 1 :]))[i]
        gains = [sum(lying[o] - honest[o] for o in p[i][:k]) for k in (1, 2)]
        strong |= {p} if max(gains) > 0 else set()
        weak |= {p} if max(gains) > 0 <= min(gains) else set()
    return len(strong), len(weak)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("domain", ["single-peaked", "unrestricted"])
@pytest.mark.parametrize(
    ("name", "matrix", "fails"),
    [
        ("random-priority", by_priority, [False, False]),
        ("probabilistic-serial", eating, [True, False]),
        (None, contrary, [True, True]),
    ],
)
def test_lies_agree_with_brute_force(name, matrix, fails, domain):
    expected = failing_by_brute_force(matrix, domain)
    assert [count > 0 for count in expected] == fails
    for chosen in filter(None, (name, as_users(cache(matrix)))):
        counts = (
            check(claim, chosen, n=3, domain=domain, count=True).count for claim in CLAIMS[:2]
        )
        assert tuple(counts) == expected


@pytest.mark.parametrize("claim", CLAIMS)
def test_the_random_crawler_at_four_agents(claim):
    assert check(claim, "random-crawler", n=4).verdict == "holds"


def test_ex_post_efficiency_of_matrices():
    """At n=3 a matrix has one lottery, up to moving weight between even and odd allocations."""

    def mixture_of_efficient(profile):
        rows = contrary(profile) if profile[0][0] == 0 else by_priority(profile)
        good = [x for x in permutations(range(3)) if reference.efficient(profile, x)]
        sixths = (w for w in product(range(7), repeat=len(good) - 1) if sum(w) <= 6)
        draws = ({x: Fraction(k, 6) for x, k in zip(good, (*w, 6 - sum(w)))} for w in sixths)
        return rows, any(reference.marginals(draw, 3) == rows for draw in draws)

    table = {p: mixture_of_efficient(p) for p in reference.profiles(3)}
    expected = sum(not efficient for _, efficient in table.values())
    verdict = check("ex-post-efficient", as_users(lambda p: table[p][0]), n=3, count=True)
    assert 0 < verdict.count == expected
    assert check("ex-post-efficient", broken.no_trade, n=2).verdict == "fails"


def test_an_inefficient_allocation_in_the_support_can_be_avoidable():
    """Random priority is ex-post efficient, but at n=4 its matrix allows inefficient draws."""
    profile = ((0, 1, 2, 3), (0, 1, 2, 3), (1, 0, 3, 2), (1, 0, 3, 2))
    chances = marginals(reference.random_priority(profile), 4)
    every = list(permutations(range(4)))
    good = [x for x in every if reference.efficient(profile, x)]
    assert len(good) < 24 and largest_share(chances, good) == 1
    assert largest_share(chances, [(0, 1, 2, 3)]) == Fraction(1, 12)
    for some in combinations(Random(0).sample(every, 4), 2):
        mixed = marginals(dict(zip(some, (Fraction(1, 3), Fraction(2, 3)))), 4)
        assert (largest_share(mixed, some), largest_share(mixed, [])) == (1, 0)


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ([[0.5, 0.5], [0.5, 0.5]], "0.5 is not exact"),
        ([[1, 0], [1, 0]], "for o1 add up to 2"),
        ([[2, -1], [-1, 2]], "-1 is negative"),
        ({"1": {"o1": 1}}, "of agent 2 add up to 0"),
        ({"1": {"o9": 1}}, "'o9' is not among market.objects"),
        ({"1": "o1", "2": "o2"}, "expected a dict or a list"),
    ],
)
def test_what_is_no_matrix_is_refused(returned, message):
    with pytest.raises(InputError, match=message):
        check("strategy-proof", random_rule(lambda market: returned), n=2)


def test_a_users_lottery_is_audited():
    def dictator(profile):
        return reference.marginals({reference.priority(profile, range(3)): 1}, 3)

    assert check("equal-treatment", as_users(dictator), n=3).verdict == "fails"
    with pytest.raises(InputError, match="declared anonymous, but is not"):
        check("strategy-proof", as_users(dictator, anonymous=True), n=3)
    turns = iter(range(10**6))
    moody = random_rule(lambda market: [[1, 0], [0, 1]][:: 1 if next(turns) % 2 else -1])
    with pytest.raises(InputError, match="answers differently"):
        check("strategy-proof", moody, n=2)
    with pytest.raises(InputError, match="is a lottery, and a rule is expected"):
        check("efficient", moody, n=2)


@pytest.mark.audited
def test_a_file_may_hold_a_lottery_or_a_rule():
    out = cli_json("check", "strategy-proof", EXAMPLE, "-n", 3)
    assert any("dominate" in line for line in out["scope"])
    assert any("other hash seeds" in line for line in out["scope"])
    done = cli("check", "strategy-proof", f"{broken.EXAMPLES}:crawl", "-n", 3)
    assert (
        done.stdout.startswith("holds: crawl is strategy-proof") and "dominate" not in done.stdout
    )


def test_a_users_lottery_knows_no_endowment_and_no_capacities():
    dictator = as_users(lambda p: reference.marginals({reference.priority(p, range(3)): 1}, 3))
    scope = check("strategy-proof", dictator, n=3).expect("holds").scope
    assert "all profiles, no symmetry among agents assumed" in scope
    with pytest.raises(InputError, match="one_picks"):
        lottery(read(ROOT / "tests" / "inputs" / "markets" / "capacities.toml"), EXAMPLE)


def test_the_verb_lottery_takes_it_too():
    result = lottery(read(ROOT / "examples" / "rooms.toml"), EXAMPLE)
    assert sum(result.matrix) == result.matrix.rows and "eating" not in result.method
