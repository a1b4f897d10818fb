"""Bade (2019): the crawler is efficient, individually rational and strategy-proof."""

from crawlerlab import check

for claim in ("efficient", "individually-rational", "strategy-proof"):
    for engine in ("z3", "cpsat"):
        print(check(claim, "crawler", n="2..5", engine=engine).expect("holds"))

# Section 3.1 adds that it is non-bossy.
print(check("non-bossy", "crawler", n="2..5", engine="z3").expect("holds"))
