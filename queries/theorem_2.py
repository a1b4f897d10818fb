"""Corollary 1 and Theorem 2: the crawler does not depend on which fitting axis it uses."""

from crawlerlab import check

print(check("corollary-1", n="2..5", engine="z3").expect("holds"))
for engine in ("z3", "cpsat"):
    print(check("theorem-2", n="2..5", engine=engine).expect("holds"))
