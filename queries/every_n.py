"""The three theorems, and the crawler's properties, for every number of agents."""

from crawlerlab import check

for theorem in ("theorem-1", "corollary-1", "theorem-2", "theorem-3", "lemma-1"):
    print(check(theorem, n="all").expect("holds"))
for claim in ("efficient", "individually-rational", "strategy-proof"):
    print(check(claim, "crawler", n="all").expect("holds"))
