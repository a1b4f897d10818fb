"""Bogomolnaia and Moulin (2001): probabilistic serial is only weakly strategy-proof."""

from crawlerlab import Market, check, random_rule


@random_rule
def least_wanted(market: Market) -> dict[str, dict[str, int]]:
    """Broken on purpose, for two agents: agent 2 gets what agent 1 likes best."""
    best = market.best(market.agents[0])
    (other,) = (item for item in market.objects if item != best)
    return {market.agents[0]: {other: 1}, market.agents[1]: {best: 1}}


for claim in ("strategy-proof", "ex-post-efficient"):
    print(check(claim, "random-priority", n="2..4").expect("holds"))
serial = "probabilistic-serial"
print(check("strategy-proof", serial, n="2..3", domain="unrestricted").expect("fails"))
print(check("weakly-strategy-proof", serial, n="2..3", domain="unrestricted").expect("holds"))
for claim in ("weakly-strategy-proof", "ex-post-efficient"):
    print(check(claim, least_wanted, n=2).expect("fails"))
