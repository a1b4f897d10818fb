"""The built-in rules."""

from crawlerlab.models.registry import listed
from crawlerlab.models.rules.base import AnyRule

_LISTED: dict[str, AnyRule] = listed(
    __name__,
    "crawler:AscendingCrawler",
    "descending:DescendingCrawler",
    "ttc:TopTradingCycles",
    "priority:Priority",
    "ttc_with_ties:TtcWithTies",
)

CRAWLER, DESCENDING = _LISTED["crawler"], _LISTED["descending-crawler"]
TTC, PRIORITY = _LISTED["ttc"], _LISTED["priority"]
TTC_WITH_TIES = _LISTED["ttc-with-ties"]

RULES = {"crawler": CRAWLER, "ascending-crawler": CRAWLER} | _LISTED

NO_TRADE = "no-trade"
"""The name of the rule under which all keep what they own. Only `synthesize` knows it."""
