"""Two traits of a claim: what it is about, and how a search may use that names do not matter."""

from typing import Literal, NamedTuple

from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY, LotteryRule
from crawlerlab.models.rules import CRAWLER, DESCENDING
from crawlerlab.models.rules.base import AnyRule

Named = AnyRule | LotteryRule


class Subject(NamedTuple):
    kind: Literal["rule", "lottery"]
    number: int | None
    """How many must be named. None allows any number."""
    defaults: tuple[Named, ...] | None
    """What the claim is about when nothing is named. None if something must be."""


NO_RULE = Subject("rule", 0, ())
ONE_RULE = Subject("rule", 1, (CRAWLER,))
TWO_RULES = Subject("rule", 2, None)
BOTH_CRAWLERS = Subject("rule", 2, (CRAWLER, DESCENDING))
ONE_LOTTERY = Subject("lottery", 1, (RANDOM_PRIORITY,))


class Symmetry(NamedTuple):
    naming: str | None
    """The scope's words for the renaming, if all rules are anonymous. None forbids renaming."""
    in_rules: bool = True
    """Whether the diagram of a user's anonymous rule at one endowment may serve for all."""


_ASSUMES = "which assumes anonymity (agents' names do not matter)"

BY_ENDOWMENT = Symmetry(f"agent k owns object k, {_ASSUMES}")
BY_ALLOCATION = Symmetry(f"only the allocation that gives agent k object k is counted, {_ASSUMES}")
BY_PROFILE = Symmetry("profiles up to renaming the agents, which assumes anonymity")
WITHOUT_RULES = Symmetry("no rule and no endowment is involved")
NAMES_MATTER = Symmetry(None)
NOTHING_ASSUMED = Symmetry(None, in_rules=False)
"""For a claim that itself tests anonymity, or tests a formula against a rule's code."""
