"""Users' rules against built-in ones, synthesis, and the paper's claims on both solvers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import faster, measure, within

from crawlerlab import check, synthesize

CRAWL = f"{Path(__file__).parent.parent / 'examples' / 'my_rules.py'}:crawl"
MA = ("efficient", "individually-rational", "strategy-proof")


def proving(claim: str, rules: tuple[str, ...], n: int, engine: str) -> Callable[[], Any]:
    check("efficient", n=2, engine=engine)  # imports are not what is compared
    return lambda: check(claim, *rules, n=n, engine=engine).expect("holds").engine


def existence() -> Callable[[], Any]:
    return lambda: synthesize(*MA, n=4).expect("exists").verdict


def paper() -> Callable[[], Any]:
    from crawlerlab.verbs.run import run_paper

    return lambda: run_paper().to_json()["errors"]


def main() -> None:
    for engine in ("z3", "cpsat"):
        for claim, n in (
            ("theorem-1", 6),
            *((a, 6) for a in MA),
            ("theorem-2", 5),
            ("theorem-3", 4),
        ):
            within(f"{claim}, n={n}, {engine}", measure(proving, claim, (), n, engine), 4096)
    for engine in ("auto", "z3", "cpsat"):
        own, built_in = (measure(proving, MA[2], (r,), 5, engine) for r in (CRAWL, "crawler"))
        faster(f"a function against the built-in crawler, n=5, {engine}", own, built_in, 0.1, 4096)
    within("existence at n=4", measure(existence), 1024, seconds=30)
    whole = measure(paper)
    assert not whole.value
    within("crawlerlab paper", whole, 4096, seconds=60)
