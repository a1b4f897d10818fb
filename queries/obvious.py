"""The crawler is obviously strategy-proof, and TTC is not (Bade 2019; Li 2017)."""

from crawlerlab import Market, check, rule

OBVIOUS = "obviously-strategy-proof"


@rule
def contrary(market: Market) -> dict[str, str]:
    """Broken on purpose, for two agents: agent 2 gets what agent 1 likes best."""
    best = market.best(market.agents[0])
    return dict(zip(market.agents, sorted(market.objects, key=best.__eq__)))


print(check(OBVIOUS, "crawler", n="2..5").expect("holds"))
print(check(OBVIOUS, "ttc", n="2..4").expect("fails"))
print(check(OBVIOUS, "ttc", n="2..3", domain="unrestricted").expect("fails"))
print(check(OBVIOUS, contrary, n=2).expect("fails"))
