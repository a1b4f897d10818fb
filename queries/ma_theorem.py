"""Ma (1994) at n=3: only TTC is efficient, individually rational and strategy-proof."""

from crawlerlab import check, synthesize

axioms = ("efficient", "individually-rational", "strategy-proof")
found = synthesize(*axioms, n=3, domain="unrestricted", count=True).expect("exists", count=1)
print(found)
print(check("same", found.rules[0], "ttc", n=3, domain="unrestricted").expect("holds"))
