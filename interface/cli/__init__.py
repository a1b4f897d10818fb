"""The command line."""

from crawlerlab.cli import problems, searches  # noqa: F401 - importing registers the commands
from crawlerlab.cli.app import main

__all__ = ["main"]
