"""The decorator `rule`, and the lookup of a rule by its name or function."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import overload

from crawlerlab.arguments.domains import DomainLike, resolve_domain
from crawlerlab.arguments.loading import loaded, names_a_file
from crawlerlab.arguments.naming import Marked, name_of, supplied
from crawlerlab.models.appendix.control_rights import parse
from crawlerlab.models.appendix.trading_cycles import TradingCycles
from crawlerlab.models.domains import UNRESTRICTED, Domain
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.lotteries.random_rules import LOTTERIES, SIMPLE
from crawlerlab.models.rules import RULES
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.rules.user import UserRule, run_on
from crawlerlab.models.user.market import Market
from crawlerlab.solver.optimal import OPTIMAL

RuleFunction = Callable[[Market], Mapping[str, str]]
RuleLike = str | RuleFunction


class Rule(Marked):
    """A function marked with `@rule`. It can still be called on a market."""

    def __init__(
        self,
        function: RuleFunction,
        anonymous: bool,
        domain: DomainLike | Domain | None,
        name: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"@rule marks a function of a market, not {function!r}")
        super().__init__(function, name)
        self.name = name or name_of(function)
        self.anonymous = anonymous
        self._domain = UNRESTRICTED if domain is None else resolve_domain(domain)

    def __call__(self, market: Market) -> Mapping[str, str]:
        allocation: Mapping[str, str] = self.function(market)
        return allocation

    def __repr__(self) -> str:
        return f"<rule {self.name}>"

    def _resolved(self, spec: object = None) -> AnyRule:
        domain = None if self._domain is UNRESTRICTED else self._domain
        return UserRule(supplied(self, spec), self.anonymous, domain)


class _BuiltIn(Rule):
    def __init__(self, name: str) -> None:
        self._rule = resolve_rule(name)
        super().__init__(partial(run_on, self._rule), self._rule.anonymous, self._rule.domain)
        self.name = self.__name__ = self._given_name = self._rule.name

    def _resolved(self, spec: object = None) -> AnyRule:
        return self._rule


_built_in = cache(_BuiltIn)


@overload
def rule(function: str) -> Rule: ...
@overload
def rule(
    function: RuleFunction,
    *,
    anonymous: bool = ...,
    domain: DomainLike | None = ...,
    name: str | None = ...,
) -> Rule: ...
@overload
def rule(
    *, anonymous: bool = ..., domain: DomainLike | None = ..., name: str | None = ...
) -> Callable[[RuleFunction], Rule]: ...
def rule(
    function: RuleFunction | str | None = None,
    *,
    anonymous: bool = False,
    domain: DomainLike | None = None,
    name: str | None = None,
) -> Rule | Callable[[RuleFunction], Rule]:
    """Mark a function from a market to {agent: object} as a rule.

    `anonymous=True` declares that agents' names and their order do not matter. Where testing that
    in full would take long, a search then assumes it, and says so. `domain` refuses problems
    outside that domain. `name` is what results call it. Given the name of a built-in rule, this
    returns it as such a function.

    >>> from crawlerlab import check
    >>> def no_worse_than_ttc(market, x):
    ...     y = rule("ttc")(market)
    ...     return not any(market.prefers(agent, y[agent], x[agent]) for agent in market.agents)
    >>> check(no_worse_than_ttc, "crawler", n="2..3").n
    3
    """
    if isinstance(function, str):
        if anonymous or domain is not None or name is not None or names_a_file(function):
            raise InputError(f"rule({function!r}) takes the name of a built-in rule, and no more")
        return _built_in(function)
    if function is None:
        return lambda function: Rule(function, anonymous, domain, name)
    return Rule(function, anonymous, domain, name)


def resolve_rule(given: RuleLike) -> AnyRule:
    spec = loaded(given)
    if isinstance(spec, str) and spec.startswith("trading-cycles"):
        return TradingCycles(parse(spec.partition(":")[2]))
    if isinstance(spec, str) and spec in LOTTERIES | SIMPLE and spec not in RULES:
        taken = "; the command `lottery` takes it" * (spec in LOTTERIES)
        raise InputError(f"{spec} is a lottery, not a rule{taken}")
    if getattr(spec, "is_lottery", False):
        raise InputError(f"{name_of(spec, given)} is a lottery, and a rule is expected here")
    if getattr(spec, "is_axiom", False):
        raise InputError(f"{name_of(spec, given)} is an axiom, and a rule is expected here")
    if not callable(spec):
        try:
            return lookup("rule", spec, RULES | OPTIMAL)
        except InputError as error:
            raise InputError(f"{error}, trading-cycles:RIGHTS, or FILE.py:NAME") from None
    return (spec if isinstance(spec, Rule) else rule(spec))._resolved(given)
