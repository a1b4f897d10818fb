"""A built-in lottery, except at some profiles."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from crawlerlab.arguments.lotteries import MatrixFunction, random_rule
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError
from crawlerlab.models.lotteries.random_rules import LOTTERIES, Chances
from crawlerlab.models.synthesis.amended import Amended, Profile
from crawlerlab.models.user.market import Market, ranking_of


def lines_of(profile: Profile, chances: Chances) -> tuple[str, list[str]]:
    """How a table writes a profile, and each agent's chances."""
    rows = [" ".join(str(row.get(item, 0)) for item in range(len(profile))) for row in chances]
    return " ".join("".join(str(item + 1) for item in ranking) for ranking in profile), rows


def _read(line: str, rows: Sequence[str], n: int, domain: Domain) -> tuple[Profile, Chances]:
    try:
        profile = tuple(tuple(int(digit) - 1 for digit in word) for word in line.split())
        matrix = [list(map(Fraction, row.split())) for row in rows]
    except (ValueError, TypeError, AttributeError, ZeroDivisionError):
        profile, matrix = (), []
    if {len(profile), len(matrix), *map(len, matrix)} != {n} or set(profile) - {*domain.orders(n)}:
        raise InputError(
            f"the exception {line!r} is not {n} rankings of the domain {domain.name} as digits, "
            f'with a row of {n} chances for each, such as "1/2 1/2 0"'
        )
    return profile, [{item: p for item, p in enumerate(row) if p} for row in matrix]


def amended_lottery(
    base: str,
    exceptions: Mapping[str, Sequence[str]],
    name: str,
    n: int,
    domain: Domain,
    anonymous: bool,
    neutral: bool,
) -> MatrixFunction:
    orders = set(domain.orders(n))
    rule = Amended(LOTTERIES[base], anonymous, sorted(orders) * neutral)
    rule.changed = dict(_read(line, rows, n, domain) for line, rows in exceptions.items())
    for line, profile in zip(exceptions, rule.changed):
        if not rule.is_symmetric_at(profile):
            raise InputError(
                f"the exception {line!r}: an anonymous rule lists each profile in its first "
                "renaming, with the rankings in rising order, and treats alike what is alike"
            )

    def chances_at(market: Market) -> list[list[Fraction]]:
        if len(market.agents) != n:
            raise InputError(f"it was synthesised for {n} agents, not {len(market.agents)}")
        profile = tuple(ranking_of(market, agent) for agent in market.agents)
        if not orders.issuperset(profile):
            raise InputError(
                f"it was synthesised for the domain {domain.name}, and this problem is not in it"
            )
        return [[row.get(item, 0) for item in range(n)] for row in rule(profile)]

    chances_at.__name__ = name
    return random_rule(chances_at, anonymous=anonymous)
