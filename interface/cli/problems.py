"""Commands about one problem file."""

import csv
from typing import Annotated

from typer import Option

import crawlerlab
from crawlerlab import Axes, Lottery, Problem, Solution
from crawlerlab.cli.app import Timeout, command
from crawlerlab.models.appendix.mappings import MAPPINGS
from crawlerlab.models.appendix.printed import READINGS
from crawlerlab.models.errors import InputError
from crawlerlab.models.lotteries.random_rules import ON_A_PROBLEM
from crawlerlab.models.problems.generators import MODELS
from crawlerlab.models.rules import RULES
from crawlerlab.results.common.base import Printable
from crawlerlab.results.reading import Reading
from crawlerlab.solver.job import MEGABYTES
from crawlerlab.solver.lotteries.exact import SECONDS
from crawlerlab.solver.optimal import OPTIMAL


def split(names: str | None) -> list[str] | None:
    """Names separated by commas; one that holds a comma goes in double quotes."""
    if names is None:
        return None
    return next(csv.reader([" ".join(names.splitlines())], skipinitialspace=True))


@command
def solve(
    problem: Problem,
    rule: Annotated[
        str, Option(help=f"{', '.join(RULES | OPTIMAL)}, trading-cycles:RIGHTS, or FILE.py:NAME.")
    ] = "crawler",
    order: Annotated[str | None, Option(help="The common order: A,B,C.")] = None,
    axis: Annotated[str | None, Option(help="The objects from left to right: X,Y,Z.")] = None,
    trace: Annotated[bool, Option("--trace", help="Show each step.")] = False,
    timeout: Timeout = None,
) -> Solution:
    """Allocate the objects by a rule."""
    return crawlerlab.solve(
        problem, rule, order=split(order), axis=split(axis), trace=trace, timeout=timeout
    )


@command
def axes(
    problem: Problem,
    limit: Annotated[int, Option(help="How many axes to list.")] = 10,
    engine: Annotated[str, Option(help="auto, or z3 or cpsat for a constraint model.")] = "auto",
    timeout: Timeout = None,
) -> Axes:
    """Find the axes on which the profile is single-peaked."""
    return crawlerlab.axes(problem, limit=limit, engine=engine, timeout=timeout)


def _pairs(problem: Problem, text: str | None) -> dict[str, str | None] | None:
    if text is None:
        return None
    pairs: dict[str, str | None] = {}
    for part in split(text) or ():
        # A name may hold "=" itself, so a cut that leaves a known agent is preferred.
        cuts = [k for k, character in enumerate(part) if character == "="]
        cut = max(cuts, key=lambda k: part[:k].strip() in problem.agents, default=None)
        if cut is None or part[:cut] in pairs:
            raise InputError(f"--allocation: expected each agent once, as in A=X,B=Y; not {part!r}")
        pairs[part[:cut]] = part[cut + 1 :].strip() or None
    return pairs


@command
def lottery(
    problem: Problem,
    rule: Annotated[
        str, Option(help=f"{', '.join(ON_A_PROBLEM | OPTIMAL)}, or FILE.py:NAME.")
    ] = "random-priority",
    full: Annotated[bool, Option("--full", help="List every allocation too.")] = False,
    allocation: Annotated[str | None, Option(help="The chance of one allocation: A=X,B=Y.")] = None,
    samples: Annotated[int | None, Option(help="Estimate from this many draws.")] = None,
    partial: Annotated[
        bool, Option("--partial", help="Give the rows within reach; --samples estimates the rest.")
    ] = False,
    draw: Annotated[bool, Option("--draw", help="Draw one allocation, from --seed.")] = False,
    report: Annotated[bool, Option("--report", help="Add ranks, efficiency and envy.")] = False,
    compare: Annotated[str | None, Option(help="A second lottery to set beside it.")] = None,
    timeout: Annotated[float | None, Option(help=f"Seconds allowed; {SECONDS:g} if exact.")] = None,
    memory: Annotated[float, Option(help="Megabytes allowed for an exact answer.")] = MEGABYTES,
    seed: int | None = None,
) -> Lottery:
    """Give each agent's exact chance of each object."""
    return crawlerlab.lottery(
        problem,
        rule,
        full=full,
        allocation=_pairs(problem, allocation),
        samples=samples,
        partial=partial,
        draw=draw,
        seed=seed,
        report=report,
        compare=compare,
        timeout=timeout,
        memory=memory,
    )


@command
def bijection(
    problem: Problem,
    order: Annotated[str | None, Option(help="Find the endowment for this order: A,B,C.")] = None,
    all: Annotated[bool, Option("--all", help="Add the table for every endowment.")] = False,
    reading: Annotated[str, Option(help=f"Of the printed g: {', '.join(READINGS)}.")] = "both",
    mapping: Annotated[str, Option(help=f"{', '.join(MAPPINGS)}; the sweep is proved.")] = "envy",
    timeout: Timeout = None,
) -> Printable:
    """Give the envy graph, and the priority order that yields the crawler's allocation."""
    return crawlerlab.bijection(
        problem, order=split(order), all=all, reading=reading, mapping=mapping, timeout=timeout
    )


@command
def generate(
    n: Annotated[int, Option("-n", help="The number of agents.")],
    objects: Annotated[int | None, Option(help="The number of objects; n by default.")] = None,
    model: Annotated[str, Option(help=f"{', '.join(MODELS)}.")] = "walsh",
    seed: Annotated[int | None, Option(help="A new one by default; it is recorded.")] = None,
) -> Problem:
    """Print a random problem, or write it with --output as .toml .json .csv .tsv or .xlsx."""
    return crawlerlab.generate(n, objects=objects, model=model, seed=seed)


@command
def read(problem: Problem) -> Reading:
    """Show how a file is read, or save it with --output as .toml .json .csv .tsv or .xlsx."""
    return Reading(problem)
