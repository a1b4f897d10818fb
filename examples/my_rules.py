"""Rules written as plain functions. Try: crawlerlab check efficient my_rules.py:crawl -n 4"""

from collections.abc import Mapping

from crawlerlab import Market, axiom, rule


@rule(anonymous=True, domain="single-peaked")
def crawl(market: Market) -> dict[str, str]:
    """The crawler."""
    objects = list(market.objects)
    agents = sorted(market.agents, key=lambda agent: objects.index(market.endowment[agent]))
    allocation = {}
    while agents:
        k = 0
        while k + 1 < len(agents) and market.prefers(agents[k], objects[k + 1], objects[k]):
            k += 1
        agent = agents.pop(k)
        allocation[agent] = market.best(agent, objects)
        objects.remove(allocation[agent])
    return allocation


@rule
def no_trade(market: Market) -> Mapping[str, str]:
    return market.endowment


@axiom(anonymous=True)
def envy_free(market: Market, allocation: Mapping[str, str]) -> bool:
    return all(allocation[agent] == market.best(agent) for agent in market.agents)
