"""Commands about one problem file."""

from typing import Any

import crawlerlab
from crawlerlab import Lottery, Problem, Solution
from crawlerlab.cli.app import command
from crawlerlab.cli.options import split
from crawlerlab.models.errors import InputError
from crawlerlab.results.common.base import Printable
from crawlerlab.results.reading import Reading


def _pairs(problem: Problem, text: str | None) -> dict[str, str | None] | None:
    if text is None:
        return None
    pairs: dict[str, str | None] = {}
    for part in split(text):
        # A name may hold "=" itself, so a cut that leaves a known agent is preferred.
        cuts = [k for k, character in enumerate(part) if character == "="]
        cut = max(cuts, key=lambda k: part[:k].strip() in problem.agents, default=None)
        if cut is None or part[:cut] in pairs:
            raise InputError(f"--allocation: expected each agent once, as in A=X,B=Y; not {part!r}")
        pairs[part[:cut]] = part[cut + 1 :].strip() or None
    return pairs


@command
def solve(problem: Problem, **options: Any) -> Solution:
    """Allocate the objects by a rule."""
    return crawlerlab.solve(problem, **options)


@command
def axes(problem: Problem, **options: Any) -> Printable:
    """Find the axes on which the profile is single-peaked."""
    return crawlerlab.axes(problem, **options)


@command
def lottery(problem: Problem, seed: int | None = None, **options: Any) -> Lottery:
    """Give each agent's exact chance of each object."""
    options["allocation"] = _pairs(problem, options["allocation"])
    return crawlerlab.lottery(problem, seed=seed, **options)


@command
def bijection(problem: Problem, **options: Any) -> Printable:
    """Give the envy graph, and the priority order that yields the crawler's allocation."""
    return crawlerlab.bijection(problem, **options)


@command
def generate(**options: Any) -> Problem:
    """Print a random problem, or write it with --output as .toml .json .csv .tsv or .xlsx."""
    return crawlerlab.generate(**options)


@command
def read(problem: Problem) -> Reading:
    """Show how a file is read, or save it with --output as .toml .json .csv .tsv or .xlsx."""
    return Reading(problem)
