"""On how many profiles does a claim fail?"""

from crawlerlab import Market, check, rule


@rule(anonymous=True)
def no_trade(market: Market) -> dict[str, str]:
    return dict(market.endowment)


# The core holds TTC's allocation alone (Roth and Postlewaite 1977), so these counts are equal.
print(check("same", "crawler", "ttc", n=5, count=True).expect("fails", count=148_814))
print(check("core", "crawler", n=5, count=True).expect("fails", count=148_814))
print(check("sd-efficient", "random-priority", n=4, count=True).expect("fails", count=1068))
# With two agents, one profile in four has each prefer the other's object.
print(check("efficient", no_trade, n=2, count=True).expect("fails", count=1))
