"""The built-in rules."""

from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.rules.crawler import AscendingCrawler
from crawlerlab.models.rules.descending import DescendingCrawler
from crawlerlab.models.rules.priority import Priority
from crawlerlab.models.rules.ttc import TopTradingCycles

CRAWLER = AscendingCrawler()
DESCENDING = DescendingCrawler()
TTC = TopTradingCycles()
PRIORITY = Priority()

RULES: dict[str, AnyRule] = {
    "crawler": CRAWLER,
    "ascending-crawler": CRAWLER,
    "descending-crawler": DESCENDING,
    "ttc": TTC,
    "priority": PRIORITY,
}
