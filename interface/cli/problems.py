"""Commands about one problem file."""

import csv
from typing import Annotated

from typer import Option

import crawlerlab
from crawlerlab import Problem
from crawlerlab.api.lottery import LOTTERIES
from crawlerlab.api.result import Printable
from crawlerlab.cli.app import Timeout, command
from crawlerlab.models.rules import RULES


def split(names: str | None) -> list[str] | None:
    """Names separated by commas; one that holds a comma goes in double quotes."""
    if names is None:
        return None
    return next(csv.reader([" ".join(names.splitlines())], skipinitialspace=True))


@command
def solve(
    problem: Problem,
    rule: Annotated[str, Option(help=f"{', '.join(RULES)}, or FILE.py:NAME.")] = "crawler",
    order: Annotated[str | None, Option(help="The order for priority: A,B,C.")] = None,
    axis: Annotated[str | None, Option(help="The objects from left to right: X,Y,Z.")] = None,
    trace: Annotated[bool, Option("--trace", help="Show each step.")] = False,
    timeout: Timeout = None,
) -> Printable:
    """Allocate the objects by a rule."""
    return crawlerlab.solve(
        problem, rule, order=split(order), axis=split(axis), trace=trace, timeout=timeout
    )


@command
def axes(
    problem: Problem,
    limit: Annotated[int, Option(help="How many axes to list.")] = 10,
    engine: Annotated[str, Option(help="auto, or z3 or cpsat for a constraint model.")] = "auto",
) -> Printable:
    """Find the axes on which the profile is single-peaked."""
    return crawlerlab.axes(problem, limit=limit, engine=engine)


@command
def lottery(
    problem: Problem,
    rule: Annotated[str, Option(help=f"{', '.join(LOTTERIES)}.")] = "random-priority",
    full: Annotated[bool, Option("--full", help="List every allocation too.")] = False,
) -> Printable:
    """Give each agent's exact chance of each object."""
    return crawlerlab.lottery(problem, rule, full=full)
