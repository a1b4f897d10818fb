"""A starting point for questions about your own rule. Copy this file and edit it.

Run it with `python template.py` or `crawlerlab run template.py`. On the command line the rule is
`template.py:leftmost_first`.
"""

from collections.abc import Mapping

from crawlerlab import Market, axiom, check, rule


# Nothing is assumed of a rule. If it treats agents' names alike, @rule(anonymous=True) makes
# searches n! times smaller; check("anonymous", ...) tests that promise.
@rule
def leftmost_first(market: Market) -> dict[str, str]:
    # market.agents; market.objects, left to right; market.endowment[agent]
    # Preferences are seen only through market.prefers(agent, a, b) and market.best(agent, objects).
    free, allocation = list(market.objects), {}
    for agent in sorted(market.agents, key=lambda a: market.objects.index(market.endowment[a])):
        allocation[agent] = market.best(agent, free)
        free.remove(allocation[agent])
    return allocation


# A property of your own says whether an allocation is acceptable in a market.
@axiom
def someone_gets_her_peak(market: Market, allocation: Mapping[str, str]) -> bool:
    return any(allocation[agent] == market.best(agent) for agent in market.agents)


# This guard keeps the searches from running when the file is loaded as template.py:NAME.
if __name__ == "__main__":
    # A range stops at the smallest counterexample. `expect` raises on any other verdict.
    print(check("strategy-proof", leftmost_first, n="2..4").expect("holds"))
    print(check("individually-rational", leftmost_first, n="2..4").expect("fails"))
    print(check(someone_gets_her_peak, leftmost_first, n=3).expect("holds"))
    # `given` restricts a search: here agent 1's peak is o1, and agent 2's ranking begins o2, o1.
    print(check("core", leftmost_first, n=3, given={1: "o1", 2: ["o2", "o1"]}).expect("fails"))
