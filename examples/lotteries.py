"""A lottery as a function. Try: crawlerlab check strategy-proof lotteries.py:one_picks -n 4"""

from fractions import Fraction

from crawlerlab import Market, random_rule


@random_rule(anonymous=True)
def one_picks(market: Market) -> dict[str, dict[str, Fraction]]:
    """An agent drawn at random takes her favourite. The other objects are dealt at random."""
    n = len(market.agents)
    chances = {agent: dict.fromkeys(market.objects, Fraction(0)) for agent in market.agents}
    for first in market.agents:
        taken = market.best(first)
        chances[first][taken] += Fraction(1, n)
        for agent in market.agents:
            for item in market.objects:
                if agent != first and item != taken:
                    chances[agent][item] += Fraction(1, n * (n - 1))
    return chances
