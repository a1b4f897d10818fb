"""How the results of `synthesize` look."""

from crawlerlab.reports.views.synthesis import characterization, random_rules, rules  # noqa: F401
