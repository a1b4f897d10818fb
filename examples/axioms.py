"""Axioms about two problems. Try: crawlerlab check axioms.py:consistent crawler -n 2..4

Each gets a market and its allocation x, the second market and its allocation y, and the agents
who changed.
"""

from collections.abc import Mapping

from crawlerlab import Market, axiom

Allocation = Mapping[str, str]
Agents = tuple[str, ...]


@axiom(second="one-report", anonymous=True)
def strategy_proof(market: Market, x: Allocation, _: Market, y: Allocation, liars: Agents) -> bool:
    (liar,) = liars
    return not market.prefers(liar, y[liar], x[liar])


@axiom(second="one-report", anonymous=True)
def non_bossy(market: Market, x: Allocation, _: Market, y: Allocation, liars: Agents) -> bool:
    (liar,) = liars
    return x[liar] != y[liar] or x == y


@axiom(second="all-reports", anonymous=True)
def maskin(market: Market, x: Allocation, then: Market, y: Allocation, changed: Agents) -> bool:
    """The outcome stays, unless some object has overtaken what an agent gets."""
    return x == y or any(
        market.prefers(agent, x[agent], item) and then.prefers(agent, item, x[agent])
        for agent in changed
        for item in market.objects
    )


@axiom(second="endowment", anonymous=True)
def swap_proof(market: Market, x: Allocation, _: Market, y: Allocation, moved: Agents) -> bool:
    """No two agents both gain by swapping their endowments first."""
    return len(moved) > 2 or not all(market.prefers(agent, y[agent], x[agent]) for agent in moved)


@axiom(second="departure", anonymous=True)
def consistent(market: Market, x: Allocation, rest: Market, y: Allocation, gone: Agents) -> bool:
    """When some agents leave with what they get, the others get the same as before."""
    return all(y[agent] == x[agent] for agent in rest.agents)
