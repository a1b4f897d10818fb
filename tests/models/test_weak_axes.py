"""Axes for rankings with ties and short lists, against trying every completion."""

from functools import cache
from itertools import permutations, product
from math import factorial

import pytest
import reference
from commands import cli, cli_json
from hypothesis import given
from hypothesis import strategies as st
from support import ENGINES, ROOT, shared

from crawlerlab import Problem, axes, read


@st.composite
def weak_profiles(draw):
    m, profile = draw(st.integers(2, 5)), []
    for _ in range(draw(st.integers(2, 5))):
        listed, tiers = draw(st.permutations(range(m)))[draw(st.integers(0, 2)) :], []
        while listed:
            size = draw(st.sampled_from((1, 1, 2, 3)))
            tiers.append(tuple(listed[:size]))
            listed = listed[size:]
        profile.append(tuple(tiers))
    return m, profile


@cache
def fitting(tiers, objects):
    rest = tuple(set(objects).difference(*tiers))
    completions = [sum(parts, ()) for parts in product(*map(permutations, (*tiers, rest)))]
    return {a for a in permutations(objects) if any(reference.fits(r, a) for r in completions)}


def by_brute_force(profile, objects):
    return set.intersection(*(fitting(tiers, tuple(objects)) for tiers in profile))


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("engine", ["auto", *ENGINES])
@given(weak_profiles())
def test_the_axes_are_those_that_some_completion_fits(engine, drawn):
    m, profile = drawn
    preferences = {i: list(map(list, tiers)) for i, tiers in enumerate(profile)}
    found = axes(Problem(preferences, objects=range(m), break_ties="random", seed=1), engine=engine)
    expected = by_brute_force(profile, range(m))
    assert sorted(tuple(map(int, axis)) for axis in found) == sorted(expected)
    assert found.count == len(expected)
    if witness := found.to_json().get("witness"):
        rankings = witness["preferences"].values()
        part = [tuple(tuple(t) if isinstance(t, list) else (t,) for t in r) for r in rankings]
        assert not by_brute_force(part, witness["objects"]) and witness["text"] in str(found)


@pytest.mark.parametrize("options", [(), ("--break-ties", "listed"), ("--break-ties", "random")])
def test_a_tie_that_can_be_broken_to_fit(options):
    file = ROOT / "tests" / "inputs" / "forms" / "ties-weakly-single-peaked.toc"
    out = cli_json("axes", file, *options)
    assert list("abcd") in out["axes"] and not any("were broken" in n for n in out["notes"])
    assert cli("solve", file, "--rule", "ttc").returncode == 2


def test_axes_are_counted_without_being_listed():
    found = axes(Problem({"A": [1, 2], "B": [3]}, objects=range(40)))
    assert found.count == 2 * factorial(39) and "about 10^47" in str(found)


def test_real_bids_have_a_witness():
    found = axes(read(shared("preflib/00038-00000001.soi")))
    assert not found.single_peaked and not axes(found.witness, engine="z3").single_peaked
