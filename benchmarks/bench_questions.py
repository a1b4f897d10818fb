"""Counts, the table of rules against axioms, lies under lotteries, and obvious mechanisms."""

import json
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from harness import faster, measure, within

from crawlerlab import check
from crawlerlab.models.claims.properties import OF_ONE_SIZE

RULES = ("crawler", "ttc", "priority")


def _command(*words: str) -> Any:
    command = [sys.executable, "-m", "crawlerlab", *words, "--json"]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def table(n: int) -> Callable[[], Any]:
    return lambda: _command("compare", *RULES, "-n", str(n))["table"]


def cell_by_cell(n: int) -> Callable[[], Any]:
    return lambda: {
        rule: {a: _command("check", a, rule, "-n", f"2..{n}")["verdict"] for a in OF_ONE_SIZE}
        for rule in RULES
    }


def asking(words: str, n: int, domain: str, count: bool) -> Callable[[], Any]:
    return lambda: check(*words.split(), n=n, domain=domain, count=count).verdict


def welfare(n: int) -> Callable[[], Any]:
    return lambda: _command("compare", "crawler", "ttc", "-n", str(n), "--welfare")["n"]


def main() -> None:
    together, apart = measure(table, 4), measure(cell_by_cell, 4)
    assert together.value == apart.value
    faster("compare against separate commands, n=4", together, apart, 3, 2048)
    for words, n, domain, verdict, seconds in (
        ("same crawler ttc", 6, "single-peaked", "fails", 10),
        ("same crawler ttc", 7, "single-peaked", "fails", 600),
        ("core crawler", 6, "single-peaked", "fails", 600),
        ("obviously-strategy-proof crawler", 5, "single-peaked", "holds", 60),
        ("obviously-strategy-proof crawler", 7, "single-peaked", "holds", 600),
        ("strategy-proof random-priority", 4, "unrestricted", "holds", 600),
        ("strategy-proof random-priority", 5, "single-peaked", "holds", 600),
    ):
        measured = measure(asking, words, n, domain, verdict == "fails")
        assert measured.value == verdict
        counted = ", counted" * (verdict == "fails")
        within(f"{words}, n={n}, {domain}{counted}", measured, 2048, seconds)
    for n, seconds in ((6, 10), (7, 600)):
        within(f"the welfare of the crawler and TTC, n={n}", measure(welfare, n), 2048, seconds)
