"""Some agents' exact chances, from the polynomials that they depend on."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import Order
from crawlerlab.solver.job import Job
from crawlerlab.solver.lotteries.priority.polynomials.subsets import needed_positions
from crawlerlab.solver.pieces.local import cores

_LONGEST = 63
"""A subset of a list is a 64-bit mask."""
_MOST_POSITIONS = 12
"""A list has a term for each subset of its needed positions."""
_MOST_THREADS = 4
_MOST_AGENTS = 255
"""Agents are numbered and counted in bytes."""


def applies(rankings: Sequence[Order]) -> bool:
    if len(rankings) > _MOST_AGENTS or not all(0 < len(r) <= _LONGEST for r in rankings):
        return False
    long = (i for i, ranking in enumerate(rankings) if len(ranking) > _MOST_POSITIONS)
    needed = (positions for i in long for positions in needed_positions(rankings, i))
    return all(len(positions) <= _MOST_POSITIONS for positions in needed)


def set_up_work(rankings: Sequence[Order]) -> float:
    """The work before the first state. Each row looks at all pairs of shared objects."""
    return 2e-7 * len(rankings) ** 2 * sum(len(ranking) ** 2 for ranking in rankings)


def by_polynomials(rankings: Sequence[Order], agents: Sequence[int], job: Job) -> Chances:
    from crawlerlab.solver.lotteries.priority.polynomials import cuts, graph, values

    job.spend(set_up_work(rankings))
    threads = ThreadPoolExecutor(min(cores(), _MOST_THREADS))
    try:
        states = graph.Graph(cuts.Cutter(rankings), agents, job, threads)
        found = values.chances(states, job, threads)
    finally:
        threads.shutdown(cancel_futures=True)
    return [{o: p for o, p in zip(rankings[i], row) if p} for i, row in zip(agents, found)]
