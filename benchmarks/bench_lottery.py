"""Random priority's exact matrix, beside enumeration and the recurrence in plain Python."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import permutations
from math import factorial
from statistics import median_low
from typing import Any

from harness import Measured, faster, measure, within

from crawlerlab import Problem, generate, lottery, solve

SEEDS = range(5)
MODELS = ("walsh", "conitzer")


def numbered(problem: Problem) -> list[list[int]]:
    return [[problem.objects.index(o) for o in r] for r in problem.preferences.values()]


def fractions(counts: list[list[int]]) -> list[list[Fraction]]:
    return [[Fraction(count, factorial(len(counts))) for count in row] for row in counts]


def enumeration(n: int, model: str, seed: int) -> Callable[[], Any]:
    profile = numbered(generate(n, model=model, seed=seed))

    def run() -> Any:
        counts = [[0] * n for _ in profile]
        for order in permutations(range(n)):
            taken = 0
            for agent in order:
                for item in profile[agent]:
                    if not taken >> item & 1:
                        break
                taken |= 1 << item
                counts[agent][item] += 1
        return fractions(counts)

    return run


def plain(n: int, model: str, seed: int) -> Callable[[], Any]:
    profile = numbered(generate(n, model=model, seed=seed))

    def run() -> Any:
        counts = [[0] * n for _ in profile]
        layer = {(0, 0): 1}
        for waiting in range(n, 0, -1):
            following: dict[tuple[int, int], int] = defaultdict(int)
            rest = factorial(waiting - 1)
            for (served, taken), ways in layer.items():
                for agent in range(n):
                    if not served >> agent & 1:
                        for item in profile[agent]:
                            if not taken >> item & 1:
                                break
                        following[served | 1 << agent, taken | 1 << item] += ways
                        counts[agent][item] += ways * rest
            layer = following
        return fractions(counts)

    return run


def exactly(problem: Problem) -> Callable[[], Any]:
    import numpy  # noqa: F401 - imports are not what is compared
    import sympy  # noqa: F401

    def run() -> Any:
        rows = lottery(problem, timeout=600).matrix.tolist()
        assert all(sum(line) == 1 for line in (*rows, *zip(*rows)))
        return [[Fraction(p.p, p.q) for p in row] for row in rows]

    return run


def ours(n: int, model: str, seed: int) -> Callable[[], Any]:
    return exactly(generate(n, model=model, seed=seed))


def three_types(model: str, seed: int) -> Callable[[], Any]:
    types = list(generate(3, objects=100, model=model, seed=seed).preferences.values())
    return exactly(Problem({agent: types[agent % 3] for agent in range(100)}))


def one_allocation(model: str, seed: int) -> Callable[[], Any]:
    problem = generate(200, model=model, seed=seed)
    x = solve(problem).allocation
    return lambda: lottery(problem, allocation=x).to_json()["probability"]


def worst(runs: list[Measured]) -> Measured:
    return Measured(max(r.seconds for r in runs), max(r.megabytes for r in runs), None)


def main() -> None:
    for model in MODELS:
        for baseline, n, times in ((enumeration, 9, None), (plain, 20, 20)):
            for seed in SEEDS:
                mine, theirs = measure(ours, n, model, seed), measure(baseline, n, model, seed)
                assert mine.value == theirs.value
                what = f"n={n}, {model}, seed {seed}, against {baseline.__name__}"
                faster(what, mine, theirs, times, 4096)
        runs = [measure(three_types, model, seed) for seed in SEEDS]
        within(f"100 agents of 3 types, {model}, worst seed", worst(runs), 4096)
        runs = [measure(one_allocation, model, seed) for seed in SEEDS]
        within(f"one allocation at n=200, {model}, worst seed", worst(runs), 4096)
    within("n=24, walsh, worst seed", worst([measure(ours, 24, "walsh", s) for s in SEEDS]), 4096)
    runs = [measure(ours, 30, "conitzer", seed) for seed in SEEDS]
    within("n=30, conitzer, median seed", median_low(runs), 4096)
    within("n=30, conitzer, worst seed", worst(runs), 4096)
