"""Each exact method for random priority, beside the best of the others on a problem that suits it.

A method is kept only while its row shows that no other could take its place.
"""

from collections.abc import Callable
from typing import Any

from bench_odds import bids, problem
from harness import faster, measure

from crawlerlab import Problem, generate
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.problems.instance import Instance, Outcome
from crawlerlab.solver.job import MEGABYTES, Job
from crawlerlab.solver.lotteries.enumeration import by_enumeration, by_partial_allocations
from crawlerlab.solver.lotteries.priority import methods
from crawlerlab.solver.lotteries.priority.groups import independent_groups
from crawlerlab.solver.lotteries.priority.one_allocation import allocation_chance
from crawlerlab.solver.lotteries.priority.recurrence import by_counts
from crawlerlab.solver.lotteries.priority.vectorised import by_arrays

Solve = Callable[[Instance, Job], Any]


def group_by_group(method: Callable[..., Any]) -> Solve:
    def solve(instance: Instance, job: Job) -> Any:
        (groups, cut), rows = independent_groups(instance.rankings, job), {}
        for kinds in groups:
            rows.update(zip((kind.ranking for kind in kinds), method(kinds, job)))
        return [rows[cut[ranking]] for ranking in instance.rankings]

    return solve


def in_order(instance: Instance) -> Any:
    return RANDOM_PRIORITY.outcome(instance, tuple(range(len(instance.agents))))


METHODS: dict[str, Solve] = {
    "polynomials": group_by_group(
        lambda kinds, job: methods.polynomials(kinds, len(kinds)).compute(job)
    ),
    "vectorised recurrence": group_by_group(by_arrays),
    "recurrence over counts": group_by_group(by_counts),
    "block recurrence": lambda given, job: methods.block_recurrence(given).compute(job),
    "orders that respect envy": lambda given, job: allocation_chance(
        Outcome(given, in_order(given)), job
    ),
    "listing allocations": lambda given, job: by_partial_allocations(given, job)[in_order(given)],
    "partial allocations": by_partial_allocations,
    "enumeration": lambda given, job: by_enumeration(RANDOM_PRIORITY, given, job),
}


PROBLEMS: dict[str, Callable[[], Problem]] = {
    "22 students": lambda: problem(1, 22),
    "walsh, n=18": lambda: problem("walsh", 18),
    "conitzer, n=20": lambda: problem("conitzer", 20),
    "26 agents, 4 objects": lambda: generate(26, objects=4, model="unrestricted", seed=1),
    "walsh, n=11": lambda: problem("walsh", 11),
    "walsh, n=9": lambda: problem("walsh", 9),
}

ROWS = (
    ("polynomials", "22 students", ["vectorised recurrence"], 30),
    ("vectorised recurrence", "walsh, n=18", ["recurrence over counts", "block recurrence"], 5),
    ("block recurrence", "conitzer, n=20", ["vectorised recurrence"], 5),
    ("recurrence over counts", "26 agents, 4 objects", ["vectorised recurrence", "polynomials"], 5),
    ("orders that respect envy", "walsh, n=11", ["listing allocations"], 100),
    ("partial allocations", "walsh, n=9", ["enumeration"], 2),
)
"""A method, a problem, the other methods that come closest, and the least ratio to the best."""


def run(method: str, name: str) -> Callable[[], Any]:
    instance = PROBLEMS[name]()._instance
    return lambda: METHODS[method](instance, Job())


def main() -> None:
    for method, name, rivals, times in ROWS:
        if name == "22 students" and not bids(1).exists():
            print(f"       skipped: {bids(1).name} is not in ../shared/preflib")
            continue
        mine, theirs = measure(run, method, name), {r: measure(run, r, name) for r in rivals}
        assert all(other.value == mine.value for other in theirs.values())
        best = min(theirs, key=lambda rival: theirs[rival].seconds)
        faster(f"{method}, {name}, against {best}", mine, theirs[best], times, MEGABYTES)
