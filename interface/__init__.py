"""Allocate indivisible objects under single-peaked preferences, and check claims about rules.

The names exported here are the public interface. Submodules are not.
"""

from crawlerlab.api.axes import Axes, axes
from crawlerlab.api.check import Verdict, check
from crawlerlab.api.counterexample import Counterexample
from crawlerlab.api.lottery import Lottery, lottery
from crawlerlab.api.problem import Problem
from crawlerlab.api.read import read
from crawlerlab.api.result import ExpectationError
from crawlerlab.api.solve import Solution, solve
from crawlerlab.models.errors import InputError
from crawlerlab.version import __version__

__all__ = [
    "Axes",
    "Counterexample",
    "ExpectationError",
    "InputError",
    "Lottery",
    "Problem",
    "Solution",
    "Verdict",
    "__version__",
    "axes",
    "check",
    "lottery",
    "read",
    "solve",
]
