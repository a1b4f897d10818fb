"""A known rule, except at some problems. Synthesised rules take this form, also in files."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from crawlerlab.arguments.domains import DomainLike, resolve_domain
from crawlerlab.arguments.rules import Rule, resolve_rule
from crawlerlab.arguments.whole_numbers import taking_any_integers
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.lotteries.random_rules import LOTTERIES
from crawlerlab.models.problems.instance import Allocation, Instance, Order, standard
from crawlerlab.models.problems.ties import classes
from crawlerlab.models.rules import NO_TRADE, RULES
from crawlerlab.models.user.market import Market, ranking_of


def line_of(problem: Instance, x: Allocation, n: int) -> tuple[str, str]:
    """How a table writes a problem with the standard names, and an allocation."""
    place = {int(agent) - 1: k for k, agent in enumerate(problem.agents)}

    def digits(order: Order) -> str:
        return "".join("=".join(problem.objects[o][1:] for o in tier) for tier in classes(order))

    def by_agent(entries: Sequence[Order]) -> list[str]:
        return [digits(entries[place[i]]) if i in place else "-" for i in range(n)]

    owns, gets = ("".join(by_agent(list(zip(each)))) for each in (problem.owns, x))
    return " ".join([*by_agent(problem.rankings), owns]), gets


def _numbered(names: Sequence[str], prefix: str, n: int) -> tuple[str, ...]:
    """The standard names. Those of a smaller market tell who is missing, and so they are kept."""
    known = [f"{prefix}{k + 1}" for k in range(n)]
    kept = [name for name in known if name in names]
    return tuple(kept if kept == list(names) else known[: len(names)])


def amended_lazily(
    amendment: Callable[[], tuple[str, Mapping[str, str]]],
    name: str,
    n: int,
    domain: DomainLike | Domain,
    by_endowment: bool,
    smaller_markets: bool,
) -> Rule:
    """`amendment` gives the known rule and the exceptions when they are first needed."""
    amendment = cache(amendment)

    def decide(market: Market) -> dict[str, str]:
        agents, line, (base, exceptions) = list(market.agents), market.objects, amendment()
        if len(agents) > n or (len(agents) < n and not smaller_markets):
            most = "at most " * smaller_markets
            raise InputError(f"it was synthesised for {most}{n} agents, not {len(agents)}")
        owns = {agent: line.index(item) for agent, item in market.endowment.items()}
        if by_endowment:
            agents.sort(key=owns.__getitem__)
        problem = standard((ranking_of(market, a) for a in agents), tuple(map(owns.get, agents)))  # type: ignore[arg-type]
        problem = problem.named((_numbered(agents, "", n), _numbered(line, "o", n)))
        if (gets := exceptions.get(line_of(problem, problem.owns, n)[0])) is not None:
            x = tuple(problem.objects.index(f"o{digit}") for digit in gets.replace("-", ""))
        else:
            x = problem.owns if base == NO_TRADE else resolve_rule(base).outcome(problem).allocation
        return {agent: line[item] for agent, item in zip(agents, x, strict=True)}

    decide.__name__ = name
    return Rule(decide, by_endowment, domain)


def _require_written(line: str, gets: str, n: int, domain: Domain, sizes: range) -> None:
    """A line that no problem has would be passed over in silence."""
    *rankings, owns = str(line).split(" ")
    objects = sorted(owns.replace("-", ""))
    present = [ranking != "-" for ranking in rankings]
    number = {int(digit) - 1: k for k, digit in enumerate(objects) if digit.isdecimal()}
    if not (
        len(rankings) == n
        and len(number) in sizes
        and all(0 <= item < n for item in number)
        and all([digit != "-" for digit in each] == present for each in (owns, str(gets)))
        and sorted(str(gets).replace("-", "")) == objects
        and set(rankings) <= _spellings(domain, n, tuple(number))
    ):
        raise InputError(
            f"the exception {line!r}: {gets!r} is not {n} rankings of the domain {domain.name}, an "
            "endowment and an allocation, each as digits"
        )


@cache
def _spellings(domain: Domain, n: int, objects: Order) -> set[str]:
    tiers = (
        [[str(o + 1) for o in tier if o in objects] for tier in classes(r)]
        for r in domain.orders(n)
    )
    return {"-", *("".join(map("=".join, ranking)) for ranking in tiers)}


@taking_any_integers
def amended(
    base: str,
    exceptions: Mapping[str, Any],
    *,
    name: str,
    n: int,
    domain: DomainLike = "single-peaked",
    by_endowment: bool = False,
    smaller_markets: bool = False,
    anonymous: bool = False,
    neutral: bool = False,
) -> Any:
    """The rule for n agents that follows a built-in one, or "no-trade", except at some problems.

    An exception maps each agent's ranking and the endowment to the allocation. A digit is a
    position on the axis, from 1; = joins objects that are tied, and - is an agent who has left.
    With `by_endowment`, the owner of object k is taken to be agent k.

    For a built-in lottery, an exception maps the rankings to a row of chances for each agent. With
    `anonymous`, it holds for every order of the agents, and with `neutral` also under each
    renaming of the objects that keeps the domain.

    >>> from crawlerlab import check
    >>> stay = amended("ttc", {"21 12 12": "12"}, name="stay", n=2, by_endowment=True)
    >>> check("efficient", stay, n=2).verdict
    'fails'
    """
    within, table = resolve_domain(domain), dict(exceptions)
    if n not in range(1, 10):
        raise InputError(f"n must be from 1 to 9, since each object is one digit, not {n!r}")
    lookup("rule or lottery", base, dict.fromkeys([*RULES, NO_TRADE, *LOTTERIES]))
    if (by_endowment or smaller_markets) if base in LOTTERIES else (anonymous or neutral):
        raise InputError(
            "anonymous and neutral are for lotteries; by_endowment and smaller_markets for rules"
        )
    if base in LOTTERIES:
        from crawlerlab.arguments.amended_lottery import amended_lottery

        return amended_lottery(base, table, name, n, within, anonymous or neutral, neutral)
    for line, gets in table.items():
        _require_written(line, gets, n, within, range(1 if smaller_markets else n, n + 1))
        if by_endowment and list(owns := line.split()[-1]) != sorted(owns):
            raise InputError(f"the exception {line!r}: with by_endowment, agent k owns object k")
    return amended_lazily(lambda: (base, table), name, n, within, by_endowment, smaller_markets)
