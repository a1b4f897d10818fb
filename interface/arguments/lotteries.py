"""The decorator `random_rule`, and the lookup of a lottery by its name or function."""

from collections.abc import Callable
from typing import Any, overload

from crawlerlab.arguments.loading import loaded, preloaded
from crawlerlab.arguments.naming import Marked, supplied
from crawlerlab.arguments.rules import RuleLike, resolve_rule
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.lotteries.random_rules import (
    LOTTERIES,
    ON_A_PROBLEM,
    SIMPLE,
    FromRandomEndowments,
    LotteryRule,
)
from crawlerlab.models.lotteries.user import UserLottery
from crawlerlab.models.rules import RULES
from crawlerlab.models.user.market import Market
from crawlerlab.solver.optimal import OPTIMAL

MatrixFunction = Callable[[Market], Any]


class _RandomRule(Marked):
    is_lottery = True

    def __init__(self, function: MatrixFunction, anonymous: bool, name: str | None) -> None:
        if not callable(function):
            raise InputError(f"@random_rule marks a function of a market, not {function!r}")
        super().__init__(function, name)
        self.anonymous = anonymous

    def __call__(self, market: Market) -> Any:
        return self.function(market)


@overload
def random_rule(
    function: MatrixFunction, *, anonymous: bool = ..., name: str | None = ...
) -> MatrixFunction: ...
@overload
def random_rule(
    *, anonymous: bool = ..., name: str | None = ...
) -> Callable[[MatrixFunction], MatrixFunction]: ...
def random_rule(
    function: MatrixFunction | None = None, *, anonymous: bool = False, name: str | None = None
) -> MatrixFunction | Callable[[MatrixFunction], MatrixFunction]:
    """Mark a function from a market to exact chances as a lottery.

    It returns {agent: {object: chance}}, or rows in the order of market.agents and market.objects.
    `anonymous=True` declares that agents' names and their order do not matter. `name` is what
    results call it.
    """
    if function is None:
        return lambda function: _RandomRule(function, anonymous, name)
    return _RandomRule(function, anonymous, name)


def is_lottery(given: RuleLike) -> bool:
    """False for a rule, although that can stand for its lottery from random endowments."""
    spec = loaded(given)
    if isinstance(spec, str):
        return spec in LOTTERIES | SIMPLE and spec not in RULES
    return isinstance(spec, _RandomRule)


def resolve_lottery(given: RuleLike) -> LotteryRule:
    spec = loaded(given := preloaded(given))
    if isinstance(spec, _RandomRule):
        return UserLottery(supplied(spec, given), spec.anonymous)
    if callable(spec):
        return FromRandomEndowments(resolve_rule(given))
    if spec in list(ON_A_PROBLEM.keys() - LOTTERIES.keys() | OPTIMAL.keys()):
        instead = "; random-ttc is the one from random endowments" * (spec == "ttc")
        raise InputError(
            f"the lottery {spec} is run on a given problem, by the command `lottery`{instead}. "
            f"A claim can be about {', '.join(LOTTERIES | SIMPLE)}, or FILE.py:NAME"
        )
    return lookup("lottery", spec, LOTTERIES | SIMPLE)
