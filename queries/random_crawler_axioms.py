"""Is the crawler from random endowments the only anonymous, ex-post efficient, strategy-proof rule?

It equals random priority, by Theorem 3 of Tamura and Hosseini. Scope: n=4 only, and two rules count
as one if they have the same matrices. It is the only one on single-peaked preferences, but not at
n=5: see second_random_rule.py. On single-dipped ones, random priority is not the only one at n=4.
"""

from crawlerlab import synthesize

axioms = ("anonymous", "ex-post-efficient", "strategy-proof")
found = synthesize(*axioms, n=4, random=True)
print(found.expect("exists", unique=True))
assert "random-crawler" in (found.matches or ())
print(synthesize(*axioms, n=4, domain="single-dipped", random=True).expect("exists", unique=False))
