"""From what users pass as a rule to the rule itself."""

from crawlerlab.models.errors import lookup
from crawlerlab.models.rules import RULES
from crawlerlab.models.rules.base import AnyRule

RuleLike = str


def resolve_rule(rule: RuleLike) -> AnyRule:
    return lookup("rule", rule, RULES)
