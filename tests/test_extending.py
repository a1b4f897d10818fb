"""The recipes in docs/development.md work as printed."""

import re

import pytest
import reference
from support import ENGINES, ROOT, problem_of

from crawlerlab import InputError, check, rule, solve, synthesize
from crawlerlab.models.circuit import TRUE, Circuit
from crawlerlab.models.claims.catalogue import ALL_CLAIMS
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.efficient import Efficient
from crawlerlab.models.domains import DOMAINS, known


@pytest.fixture
def recipes(monkeypatch):
    names = {}
    for code in re.findall(
        r"^```py\n(.*?)^```", (ROOT / "docs/development.md").read_text(), re.S | re.M
    ):
        exec(code, names)
    for table, kind in (
        (ALL_CLAIMS, "SomeoneIsFirst"),
        (PROPERTIES, "SomeoneIsFirst"),
        (DOMAINS, "ExtremePeak"),
    ):
        monkeypatch.setitem(table, names[kind].name, names[kind]())


@pytest.mark.parametrize("engine", ENGINES)
def test_a_new_property(recipes, engine):
    assert check("someone-is-first", "ttc", n=3, engine=engine).verdict == "holds"
    verdict = check("someone-is-first", lambda market: market.endowment, n=2, engine=engine)
    assert verdict.counterexample.text == "nobody gets her favourite"
    assert "ttc" in synthesize("someone-is-first", n=2, engine=engine).matches


@pytest.mark.parametrize("engine", [*ENGINES, "paths"])
def test_a_new_domain(recipes, engine):
    options = {"n": 4, "domain": "extreme-peak", "engine": engine}
    assert check("strategy-proof", "ttc", **options).verdict == "holds"
    found = check("individually-rational", "priority", **options).counterexample
    assert {ranking[0] for ranking in found.problem.preferences.values()} <= {"o1", "o4"}


def test_the_formula_of_a_new_domain_admits_its_members_only(recipes):
    for order in reference.orders(4, "unrestricted"):
        assert (DOMAINS["extreme-peak"].contains(Circuit(), known(order)) == TRUE) == (
            order[0] in (0, 3)
        )
    still = rule(lambda market: market.endowment, domain="extreme-peak")
    with pytest.raises(InputError, match="needs preferences from the domain extreme-peak"):
        solve(problem_of([(1, 0, 2)] * 3, range(3)), still)


def test_a_claim_does_not_inherit_the_walk_or_the_proof_of_another():
    class Stricter(Efficient):
        name = "stricter"

    assert Efficient.forms[1:] and Efficient.proof
    assert not (Stricter.forms[1:] or Stricter.proof or Stricter.aliases)


def test_the_manual_defines_every_axiom():
    page = (ROOT / "docs" / "axioms.md").read_text()
    axioms = [*PROPERTIES, *(name for name, c in ALL_CLAIMS.items() if c.subject.kind == "lottery")]
    assert not [name for name in axioms if f"\n| `{name}`" not in page]
