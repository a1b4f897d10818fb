"""Allocate indivisible objects under single-peaked preferences, and check claims about rules.

The names exported here are the public interface. Submodules are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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

_HOMES = {
    "api.axes": ("Axes", "axes"),
    "api.axioms": ("axiom",),
    "api.bijection": ("Bijection", "bijection"),
    "api.check": ("check",),
    "api.counterexample": ("Counterexample",),
    "api.generate": ("generate",),
    "api.lottery": ("lottery",),
    "api.odds": ("Lottery",),
    "api.problem": ("Problem",),
    "api.read": ("read",),
    "api.result": ("ExpectationError",),
    "api.rules": ("Rule", "rule"),
    "api.solve": ("Solution", "solve"),
    "api.synthesize": ("Synthesis", "synthesize"),
    "api.verdict": ("Verdict",),
    "models.errors": ("InputError", "OutOfTime"),
    "models.user_market": ("Market",),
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
