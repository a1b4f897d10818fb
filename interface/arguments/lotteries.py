"""The way from what users pass as a lottery to the lottery itself."""

from crawlerlab.arguments.loading import names_a_file
from crawlerlab.arguments.rules import RuleLike, resolve_rule
from crawlerlab.models.errors import lookup
from crawlerlab.models.lotteries.random_rules import (
    LOTTERIES,
    FromRandomEndowments,
    LotteryRule,
)


def resolve_lottery(spec: RuleLike) -> LotteryRule:
    if callable(spec) or names_a_file(spec):
        return FromRandomEndowments(resolve_rule(spec))
    return lookup("lottery", spec, LOTTERIES)
