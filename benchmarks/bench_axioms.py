"""Users' axioms against the built-in ones, as whole commands."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import Measured, measure, target, within

OWN = Path(__file__).parent.parent / "examples" / "axioms.py"
COUNT = "synthesize efficient individually-rational {} -n 4 --count"


def command(line: str) -> Callable[[], Any]:
    words = [sys.executable, "-m", "crawlerlab", *line.split(), "--json"]
    return lambda: json.loads(subprocess.run(words, capture_output=True, check=True).stdout)


def both(line: str, own: str, built_in: str) -> tuple[Measured, Measured]:
    ours, theirs = (measure(command, line.format(name)) for name in (f"{OWN}:{own}", built_in))
    assert all(ours.value.get(key) == theirs.value.get(key) for key in ("verdict", "count"))
    return ours, theirs


def main() -> None:
    both("check {} -n 2", "strategy_proof", "strategy-proof")  # This compiles the modules.
    for line in COUNT, "check {} crawler -n 6":
        ours, theirs = both(line, "strategy_proof", "strategy-proof")
        ratio = ours.seconds / theirs.seconds
        figures = f"{ours.seconds:.2f} s against {theirs.seconds:.2f} s, {ratio:.2g}x (at most 5x)"
        target(line.format("strategy_proof"), figures, ratio <= 5)
    for line in COUNT, "check {} crawler -n 4":
        ours, theirs = both(line, "maskin", "maskin-monotonic")
        within(f"{line.format('maskin')}, {ours.seconds / theirs.seconds:.2g}x", ours, 4096)
    found = measure(command, "synthesize swap-invariant leave-invariant -n 4 --count")
    assert found.value["count"] == 1
    within("Swap and Leave at n=4, counted", found, 4096)
