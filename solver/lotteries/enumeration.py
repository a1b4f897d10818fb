"""Lotteries from their definitions: run the rule on every order or every endowment."""

from collections import Counter
from collections.abc import Callable
from itertools import permutations
from math import factorial

from crawlerlab.models.errors import TooLarge
from crawlerlab.models.instance import Allocation, Order
from crawlerlab.solver.job import Job

MAX_AGENTS = 9


def count_outcomes(run: Callable[[Order], Allocation], n: int, job: Job) -> Counter[Allocation]:
    """How many of the n! draws give each allocation."""
    if n > MAX_AGENTS:
        raise TooLarge(f"listing all {n}! draws is out of reach; the limit is {MAX_AGENTS} agents")
    return Counter(map(run, job.track(permutations(range(n)), "running every draw", factorial(n))))
