"""Allocate indivisible objects under single-peaked preferences, and check claims about rules.

The names exported here are the public interface. Submodules are not.
"""

from crawlerlab.api.axes import Axes, axes
from crawlerlab.api.axioms import axiom
from crawlerlab.api.bijection import Bijection, bijection
from crawlerlab.api.check import check
from crawlerlab.api.counterexample import Counterexample
from crawlerlab.api.generate import generate
from crawlerlab.api.lottery import lottery
from crawlerlab.api.odds import Lottery
from crawlerlab.api.problem import Problem
from crawlerlab.api.read import read
from crawlerlab.api.result import ExpectationError
from crawlerlab.api.rules import Rule, rule
from crawlerlab.api.solve import Solution, solve
from crawlerlab.api.synthesize import Synthesis, synthesize
from crawlerlab.api.verdict import Verdict
from crawlerlab.models.errors import InputError, OutOfTime
from crawlerlab.models.user_market import Market
from crawlerlab.version import __version__

__all__ = [
    "Axes",
    "Bijection",
    "Counterexample",
    "ExpectationError",
    "InputError",
    "Lottery",
    "Market",
    "OutOfTime",
    "Problem",
    "Rule",
    "Solution",
    "Synthesis",
    "Verdict",
    "__version__",
    "axes",
    "axiom",
    "bijection",
    "check",
    "generate",
    "lottery",
    "read",
    "rule",
    "solve",
    "synthesize",
]
