"""Exact odds on real bids, early refusals and sampling, beside the plain methods."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

from harness import faster, measure, target, within

from crawlerlab import OutOfTime, Problem, generate, lottery, read
from crawlerlab.models.lotteries.random_rules import ON_A_PROBLEM, divided
from crawlerlab.solver.job import MEGABYTES, Job
from crawlerlab.solver.lotteries.exact import SECONDS
from crawlerlab.solver.lotteries.sampling import OneByOne

PREFLIB = Path(__file__).resolve().parents[2] / "shared" / "preflib"
SAMPLES = 1_000_000
REACH = {1: 35, 8: 38}
"""For each file, how many of its first students are tried."""


def bids(file: int) -> Path:
    return PREFLIB / f"00038-{file:08}.soi"


def problem(source: int | str, agents: int) -> Problem:
    import numpy  # noqa: F401 - imports are not what is compared

    if isinstance(source, str):
        return generate(agents, model=source, seed=1)
    return read(bids(source), agents=range(1, agents + 1))


def ours(source: int | str, agents: int, options: dict[str, Any]) -> Callable[[], Any]:
    given = problem(source, agents)

    def run() -> list[dict[int, Fraction]] | None:
        try:
            return lottery(given, **options)._answer.chances
        except OutOfTime:
            return None

    return run


def one_by_one(source: int | str, name: str, samples: int) -> Callable[[], Any]:
    rule = ON_A_PROBLEM[name]
    instance = rule.prepare(problem(source, 35)._instance)
    return lambda: divided(OneByOne(rule, instance, samples, 1, Job()).counts(), samples)


def refusal(seed: int) -> Callable[[], Any]:
    given = generate(60, model="conitzer", seed=seed)

    def run() -> str:
        try:
            lottery(given)
        except OutOfTime:
            return "refused"
        return "solved"

    return run


def sampling(source: int | str, name: str, samples: int) -> None:
    mine = measure(ours, source, 35, {"rule": name, "samples": samples, "seed": 1})
    theirs = measure(one_by_one, source, name, samples)
    assert mine.value == theirs.value
    where = source if isinstance(source, str) else bids(source).name
    faster(f"{samples:,} samples of {name}, 35 agents, {where}", mine, theirs, 10, 200)


def sampling_memory() -> None:
    few, many = (
        measure(ours, "walsh", 35, {"samples": samples, "seed": 1}).megabytes
        for samples in (SAMPLES // 10, SAMPLES)
    )
    figures = f"{many:.0f} MB against {few:.0f} MB, {many / few:.2f}x (limit 1.2x)"
    target("memory for ten times the samples", figures, many < 1.2 * few)


def reach(file: int, agents: int) -> None:
    what, run = f"first {agents} of {bids(file).name}", measure(ours, file, agents, {})
    if run.value is None:
        target(what, f"refused after {run.seconds:.0f} s", False)
    else:
        within(what, run, MEGABYTES, SECONDS)


def main() -> None:
    sampling("walsh", "random-priority", SAMPLES)
    for name in ("random-crawler", "random-ttc"):
        sampling("walsh", name, SAMPLES // 10)
    sampling_memory()
    for seed in (0, 1, 2, 4, 5):
        run = measure(refusal, seed)
        within(f"60 agents, conitzer, seed {seed}, {run.value}", run, MEGABYTES, SECONDS / 10)
    if bids(1).exists():
        sampling(1, "random-priority", SAMPLES)
        reach(1, 30)
    for file, agents in REACH.items():
        if bids(file).exists():
            reach(file, agents)
        else:
            print(f"       skipped: {bids(file).name} is not in ../shared/preflib")
