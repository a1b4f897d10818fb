"""Allocate indivisible objects under single-peaked preferences, and check claims about rules.

The names exported here are the public interface. Submodules are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from crawlerlab.arguments.amended import amended
    from crawlerlab.arguments.axioms import axiom
    from crawlerlab.arguments.lotteries import random_rule
    from crawlerlab.arguments.rules import Rule, rule
    from crawlerlab.models.errors import InputError, OutOfTime
    from crawlerlab.models.user.market import Market
    from crawlerlab.results.axes import Axes
    from crawlerlab.results.bijection import Bijection
    from crawlerlab.results.common.base import ExpectationError
    from crawlerlab.results.counterexample import Counterexample
    from crawlerlab.results.lottery import Lottery
    from crawlerlab.results.problem import Problem
    from crawlerlab.results.solution import Solution
    from crawlerlab.results.synthesis import Synthesis
    from crawlerlab.results.verdict import Verdict
    from crawlerlab.verbs.axes import axes
    from crawlerlab.verbs.bijection import bijection
    from crawlerlab.verbs.check import check
    from crawlerlab.verbs.compare import compare
    from crawlerlab.verbs.generate import generate
    from crawlerlab.verbs.lottery import lottery
    from crawlerlab.verbs.read import read
    from crawlerlab.verbs.solve import solve
    from crawlerlab.verbs.synthesize import synthesize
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
    "amended",
    "axes",
    "axiom",
    "bijection",
    "check",
    "compare",
    "generate",
    "lottery",
    "random_rule",
    "read",
    "rule",
    "solve",
    "synthesize",
]

_HOMES = {
    "arguments.amended": ("amended",),
    "arguments.axioms": ("axiom",),
    "arguments.lotteries": ("random_rule",),
    "arguments.rules": ("Rule", "rule"),
    "models.errors": ("InputError", "OutOfTime"),
    "models.user.market": ("Market",),
    "results.axes": ("Axes",),
    "results.bijection": ("Bijection",),
    "results.common.base": ("ExpectationError",),
    "results.counterexample": ("Counterexample",),
    "results.lottery": ("Lottery",),
    "results.problem": ("Problem",),
    "results.solution": ("Solution",),
    "results.synthesis": ("Synthesis",),
    "results.verdict": ("Verdict",),
    "verbs.axes": ("axes",),
    "verbs.bijection": ("bijection",),
    "verbs.check": ("check",),
    "verbs.compare": ("compare",),
    "verbs.generate": ("generate",),
    "verbs.lottery": ("lottery",),
    "verbs.read": ("read",),
    "verbs.solve": ("solve",),
    "verbs.synthesize": ("synthesize",),
    "version": ("__version__",),
}

# Names load on first use, so that a worker starts quickly and Ctrl-C is handled from the start.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"crawlerlab.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'crawlerlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
