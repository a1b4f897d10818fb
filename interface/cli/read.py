"""The command that shows how a file is read."""

from crawlerlab import Problem
from crawlerlab.cli.app import command
from crawlerlab.results.reading import Reading


@command
def read(problem: Problem) -> Reading:
    """Show how a file is read, or save it with --output as .toml .json .csv .tsv or .xlsx."""
    return Reading(problem)
