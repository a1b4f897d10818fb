from hashlib import sha256
from itertools import combinations, islice, permutations
from random import Random

import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from support import ENGINES, digits, permutations_of, problem_of, shared, single_peaked_orders

from crawlerlab import axes, read
from crawlerlab.models.problems.axes import find_axis, misfits
from crawlerlab.models.problems.generators import conitzer, unrestricted, walsh


def listed(result):
    return sorted(tuple(map(int, axis)) for axis in result)


@st.composite
def nearly_single_peaked(draw):
    m = draw(st.integers(1, 6))
    name = draw(permutations_of(m))
    orders = draw(st.lists(single_peaked_orders(m), min_size=1, max_size=4))
    stray = draw(st.lists(permutations_of(m), max_size=1))
    return [tuple(name[o] for o in order) for order in orders] + stray


def assert_right(profile, engine="auto"):
    result, wanted = axes(problem_of(profile), engine=engine), reference.all_axes(profile)
    assert listed(result) == sorted(wanted)
    assert (result.count, result.single_peaked) == (len(wanted), bool(wanted))
    if not wanted:
        part = result.witness
        assert (len(part.agents), len(part.objects)) in ((3, 3), (2, 4))
        assert not reference.all_axes(list(part.preferences.values()))
        for agent, ranking in part.preferences.items():
            assert ranking == tuple(o for o in map(str, profile[int(agent)]) if o in ranking)


def test_all_small_profiles_against_brute_force():
    for others in combinations(permutations(range(4)), 2):
        assert_right([(0, 1, 2, 3), *others])
    for other in permutations(range(5)):
        assert_right([(0, 1, 2, 3, 4), other])


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("engine", ["auto", *ENGINES])
@given(profile=nearly_single_peaked())
def test_every_engine_against_brute_force(engine, profile):
    assert_right(profile, engine)


@pytest.mark.parametrize("engine", ["auto", *ENGINES])
@pytest.mark.parametrize(
    ("profile", "wanted"),
    [(("123456", "215364"), ("651234", "652134")), (("24513", "15423"), ("15423", "31542"))],
)
def test_known_values(engine, profile, wanted):
    both_ways = digits(*wanted, *(axis[::-1] for axis in wanted))
    assert listed(axes(problem_of(digits(*profile)), engine=engine)) == sorted(both_ways)


def test_axes_are_counted_without_listing_and_listed_lazily():
    result = axes(problem_of([tuple(range(300))]))
    assert result.count == 2**299
    assert len(set(islice(result, 50))) == 50
    assert result.axes[0] == result.problem.objects


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("00042-00000067", 512),
        ("00042-00000010", 16),
        ("00049-00000509", 2),
        ("00012-00000001", 0),
        ("00009-00000001", 0),
        ("00009-00000002", 0),
        ("00035-00000002", 0),
        ("00024-00000001", 0),
    ],
)
def test_real_files(name, count):
    problem = read(shared(f"preflib/{name}.soc"))
    result = axes(problem)
    assert result.count == count
    assert set(result) == set(axes(problem, engine="z3"))
    if count == 16:
        assert tuple(problem.objects[k - 1] for k in (9, 1, 7, 3, 6, 8, 2, 4, 5, 10)) in result


@pytest.mark.parametrize("m", range(1, 7))
def test_misfits_against_the_definition(m):
    every, lots = list(permutations(range(m))), Random(m)
    for axis in lots.sample(every, min(6, len(every))):
        wanted = [k for k, ranking in enumerate(every) if not reference.fits(ranking, axis)]
        assert list(misfits(every, axis)) == wanted


def seeded_profile(seed):
    """Most are single-peaked. Some have many axes, and in some one late agent spoils it."""
    lots = Random(seed)
    m, agents = (1 + int(lots.random() * most) for most in (30, 60))
    name, model = unrestricted(m, lots), (walsh, conitzer)[seed % 2]
    kinds = [[name[o] for o in model(m, lots)] for _ in range(1 + agents % 23)]
    profile = [list(kinds[int(lots.random() ** 4 * len(kinds))]) for _ in range(agents)]
    if seed % 3 == 0:
        a, b = (int(lots.random() * m) for _ in "ab")
        profile[-1][a], profile[-1][b] = profile[-1][b], profile[-1][a]
    return problem_of(profile)


def test_axes_keep_their_order_and_orientation_and_witnesses_stay():
    """The digest is of what release 0.1.0 finds. A user's rule may depend on the orientation."""
    found = []
    for problem in map(seeded_profile, range(300)):
        result = axes(problem)
        witness = result.witness and dict(result.witness.preferences)
        found.append((find_axis(problem._instance), result.count, list(islice(result, 9)), witness))
    assert {min(count, 4) for _, count, _, _ in found} == {0, 1, 2, 4}
    assert sha256(repr(found).encode()).hexdigest()[:16] == "3daafb8550160446"
