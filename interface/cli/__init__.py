"""The command line."""

from crawlerlab.cli import problems, read, searches  # noqa: F401 - importing registers them
from crawlerlab.cli.app import main

__all__ = ["main"]
