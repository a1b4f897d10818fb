"""Each property's model against its direct test, and each direct test against brute force."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, permutations, product

import circuits
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from support import markets, permutations_of

from crawlerlab.models.circuit import TRUE, Circuit, matrix_of
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.base import PairProperty, PointProperty
from crawlerlab.models.domains import DOMAINS, SINGLE_PEAKED, known
from crawlerlab.models.logic.symbolic import Symbolic, SymbolicOutcome, unknown_problem
from crawlerlab.models.problems.instance import Outcome, standard


@lru_cache(maxsize=4)
def trades(endowment):
    """Each way for a group to share out its endowments, as pairs of an agent and an object."""
    agents = range(len(endowment))
    groups = (group for size in agents for group in combinations(agents, size + 1))
    return [
        tuple(zip(group, items))
        for group in groups
        for items in permutations(endowment[i] for i in group)
    ]


def blocks(profile, endowment, x, all_gain):
    better = {(i, o) for i, ranking in enumerate(profile) for o in ranking[: ranking.index(x[i])]}
    accepted = better if all_gain else better | set(enumerate(x))
    return any(accepted.issuperset(t) and not better.isdisjoint(t) for t in trades(endowment))


DEFINITIONS = {
    "efficient": lambda p, w, x: reference.efficient(p, x),
    "individually-rational": reference.individually_rational,
    "keeps-peak": lambda p, w, x: all(got == own for r, own, got in zip(p, w, x) if r[0] == own),
    "pair-efficient": lambda p, w, x: all(
        p[i].index(x[i]) < p[i].index(x[j]) or p[j].index(x[j]) < p[j].index(x[i])
        for i, j in combinations(range(len(x)), 2)
    ),
    "core": lambda p, w, x: not blocks(p, w, x, False),
    "weak-core": lambda p, w, x: not blocks(p, w, x, True),
}
PAIRS = [name for name, axiom in PROPERTIES.items() if isinstance(axiom, PairProperty)]
PAIRS.remove("leave-invariant")  # test_rivals.py has its formula, which needs whole rules.


def constants(instance, domain=SINGLE_PEAKED):
    profile = [known(ranking) for ranking in instance.rankings]
    return Symbolic(domain, profile, matrix_of(instance.owns), matrix_of(instance.line))


def assert_point_agrees(name, profile, endowment, x):
    instance, axiom = standard(profile, endowment), PROPERTIES[name]
    violated = axiom.model(Circuit(), SymbolicOutcome(constants(instance), matrix_of(x))) == TRUE
    assert violated == (axiom.test(Outcome(instance, x)) is not None)
    assert violated != DEFINITIONS[name](profile, endowment, x)


def test_every_property_is_covered():
    points = {name for name, axiom in PROPERTIES.items() if isinstance(axiom, PointProperty)}
    assert points == set(DEFINITIONS) and {*points, *PAIRS, "leave-invariant"} == set(PROPERTIES)


@pytest.mark.parametrize("name", DEFINITIONS)
@pytest.mark.parametrize(("n", "domain"), [(3, "unrestricted"), (4, "single-peaked")])
def test_point_properties_on_every_profile(name, n, domain):
    allocations = list(permutations(range(n)))
    cases = [
        (profile, x)
        for k, profile in enumerate(reference.profiles(n, domain))
        for x in (allocations if n == 3 else [allocations[k * 7 % 23]])
    ]
    axiom, c = PROPERTIES[name], Circuit()
    problem = unknown_problem(c, n, DOMAINS[domain], any_endowment=False)
    gets = c.permutation(n, "{} gets {}".format)
    fails = axiom.model(c, SymbolicOutcome(problem, gets))
    where = circuits.evaluate(c, problem.profile, gets, cases)(fails)
    for bit, (profile, x) in enumerate(cases):
        violated = bool(where >> bit & 1)
        assert violated == (axiom.test(Outcome(standard(profile), x)) is not None)
        assert violated != DEFINITIONS[name](profile, tuple(range(n)), x)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", DEFINITIONS)
@given(market=markets(4, 6, single_peaked=False), data=st.data())
def test_point_properties_on_larger_problems(name, market, data):
    profile, endowment = market
    order = data.draw(permutations_of(len(profile)))
    for x in (order, reference.priority(profile, order), reference.ttc(*market)):
        assert_point_agrees(name, profile, endowment, x)


@dataclass
class Constant:
    """Selects one allocation at every variant."""

    allocation: tuple

    def model(self, c, problem):
        return matrix_of(self.allocation)

    def symbolic(self, c, problem):
        return SymbolicOutcome(problem, self.model(c, problem))


def assert_pair_agrees(name, instance, domain, x, y):
    """The variants that the model can make a violation are those that the direct test finds."""
    axiom, c = PROPERTIES[name], Circuit()
    a = SymbolicOutcome(constants(instance, domain), matrix_of(x))
    cases, found = list(axiom.model(c, a, Constant(y))), set()
    n, inputs = len(x), list(c.inputs)
    pairs = list(combinations(range(n), 2))
    for reports in product(domain.orders(n), repeat=len(inputs) // len(pairs)):
        bits = (order.index(b) < order.index(a) for order in reports for a, b in pairs)
        value = c.evaluate({variable for variable, bit in zip(inputs, bits) if bit})
        found |= {case.variant.decode(value) for case in cases if value(case.fails)}
    direct = {
        variant
        for variant in axiom.variants(instance, domain)
        if axiom.violated(Outcome(instance, x), Outcome(variant, y))
    }
    # A rule cannot select two allocations at one problem, though the stand-in above does.
    assert found - {instance} == direct


def some_profiles(n, domain):
    """Every profile up to n=3. With four agents, any three have each combination of rankings."""
    orders = reference.orders(n, domain)
    for numbers in product(range(len(orders)), repeat=n):
        if n < 4 or sum(numbers) % len(orders) == 0:
            yield tuple(orders[k] for k in numbers)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", PAIRS)
@pytest.mark.parametrize(("n", "domain"), [(3, "unrestricted"), (4, "single-peaked")])
def test_pair_properties_on_small_profiles(name, n, domain):
    if name == "group-strategy-proof":
        n, domain = (2, domain) if n == 3 else (3, domain)
    allocations = list(permutations(range(n)))
    for k, profile in enumerate(some_profiles(n, domain)):
        x, y = (allocations[k * step % 101 % len(allocations)] for step in (7, 11))
        assert_pair_agrees(name, standard(profile), DOMAINS[domain], x, y)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", [name for name in PAIRS if name != "group-strategy-proof"])
@given(market=markets(3, 6), data=st.data())
def test_pair_properties_on_larger_problems(name, market, data):
    x, y = (data.draw(permutations_of(len(market[0]))) for _ in "xy")
    assert_pair_agrees(name, standard(*market), SINGLE_PEAKED, x, y)


def test_efficiency_sees_free_objects_and_agents_with_nothing():
    instance = replace(standard([(0, 1), (0,)]), endowment=None)
    verdicts = {x: PROPERTIES["efficient"].test(Outcome(instance, x)) for x in [(1, -1), (0, -1)]}
    assert "nobody has it" in verdicts[1, -1].text and verdicts[0, -1] is None
