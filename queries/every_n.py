"""Theorems 1 and 2, Corollary 1 and Bade's theorem for every number of agents, by induction."""

from crawlerlab import check

print(check("theorem-1", n="all").expect("holds"))
print(check("corollary-1", n="all").expect("holds"))
print(check("theorem-2", n="all").expect("holds"))
for claim in ("efficient", "individually-rational", "strategy-proof"):
    print(check(claim, "crawler", n="all").expect("holds"))
