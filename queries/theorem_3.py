"""Lemma 1 and Theorem 3: the crawler from random endowments is random priority."""

from crawlerlab import check

print(check("lemma-1", n="2..4", engine="z3").expect("holds"))
for engine in ("z3", "cpsat"):
    print(check("theorem-3", n="2..4", engine=engine).expect("holds"))
print(check("theorem-3", n="5..6", engine="paths").expect("holds"))
print(check("lemma-1", "ttc", n="2..4", engine="z3").expect("holds"))
