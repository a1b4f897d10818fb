"""TTC keeps its axioms on a circle and on a domain of one's own. A broken rule does not."""

from crawlerlab import Market, check, rule


def on_star(ranking: tuple[str, ...]) -> bool:
    """Single-peaked on the tree in which every other object is a neighbour of o1."""
    return "o1" in ranking[:2]


@rule(anonymous=True)
def no_trade(market: Market) -> dict[str, str]:
    return dict(market.endowment)


for axiom in ("efficient", "individually-rational", "strategy-proof"):
    print(check(axiom, "ttc", n=4, domain="circle").expect("holds"))
print(check("strategy-proof", "ttc", n=4, domain=on_star).expect("holds"))
print(check("efficient", no_trade, n=3, domain=on_star).expect("fails"))
