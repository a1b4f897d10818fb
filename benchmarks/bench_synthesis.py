"""The search over all rules: against the plain encoding, and at the largest sizes."""

from collections.abc import Callable
from typing import Any

from harness import faster, measure, within

from crawlerlab import synthesize
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.chances import second_rule
from crawlerlab.solver.synthesis.encoding import plain_encoding

MA = ("efficient", "individually-rational", "strategy-proof")
THREE = ("ex-post-efficient", "equal-treatment", "strategy-proof")


def _warm_up() -> None:
    """Imports are not what is compared."""
    synthesize("core", "swap-invariant", n=3)


def plain() -> Callable[[], Any]:
    def decide() -> bool:
        choices = plain_encoding(RuleSpace([PROPERTIES[a] for a in MA], 4, SINGLE_PEAKED), Job())
        return bool(choices and engines.load("z3", choices.circuit.cnf(), Job()).solve())

    _warm_up()
    return decide


def searching(verdict: str, axioms: tuple[str, ...], options: dict[str, Any]) -> Callable[[], Any]:
    _warm_up()
    return lambda: synthesize(*axioms, **options).expect(verdict).to_json()


def in_general(n: int) -> Callable[[], Any]:
    """The search with no marks, which solves for every chance."""
    second_rule.applies = lambda space: False
    return searching("exists", THREE, {"n": n, "random": True})


def main() -> None:
    general = measure(in_general, 4)
    for domain, n, unique in ("unrestricted", 4, True), ("single-peaked", 5, False):
        found = measure(searching, "exists", THREE, {"n": n, "domain": domain, "random": True})
        assert found.value["unique"] is unique
        faster(f"random rules, {domain} n={n}, against no marks at n=4", found, general, 1, 4096)
    ours, theirs = measure(searching, "exists", MA, {"n": 4, "count": True}), measure(plain)
    assert ours.value["count_is_exact"] and theirs.value
    faster("single-peaked n=4, counted, against one plain solution", ours, theirs, 10, 4096)
    for domain, n in ("unrestricted", 4), ("single-dipped", 5):
        counted = measure(searching, "exists", MA, {"n": n, "domain": domain, "count": True})
        assert counted.value["count"] == 1 and counted.value["count_is_exact"]
        within(f"{domain} n={n}, counted", counted, 4096)
    within("single-peaked n=5, decided", measure(searching, "exists", MA, {"n": 5}), 4096)
    none = measure(searching, "impossible", (), {"n": 4, "characterize": "crawler"})
    within("no characterisation of the crawler at n=4", none, 4096)
    for verdict, axioms, domain in (
        ("exists", ("anonymous", "ex-post-efficient", "strategy-proof"), "single-peaked"),
        ("impossible", ("sd-efficient", "equal-treatment", "strategy-proof"), "unrestricted"),
    ):
        found = measure(searching, verdict, axioms, {"n": 4, "domain": domain, "random": True})
        within(f"random rules, {domain} n=4, {', '.join(axioms)}", found, 4096)
