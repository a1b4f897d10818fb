"""Theorem 1: the ascending and the descending crawler are the same rule."""

from crawlerlab import check

for engine in ("z3", "cpsat"):
    print(check("theorem-1", n="2..5", engine=engine).expect("holds"))
