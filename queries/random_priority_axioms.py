"""Is random priority the only ex-post efficient, strategy-proof rule that treats equals equally?

Bogomolnaia and Moulin (2001) show that it is for three agents with strict preferences. Scope: n=3
and 4 on all strict preferences and on single-peaked ones, and n=3 on single-dipped ones. Two rules
count as one if they have the same matrices. It does not hold for every n: see
second_random_rule.py.
"""

from crawlerlab import synthesize

axioms = ("ex-post-efficient", "equal-treatment", "strategy-proof")
for domain, sizes in ("unrestricted", (3, 4)), ("single-peaked", (3, 4)), ("single-dipped", (3,)):
    for n in sizes:
        found = synthesize(*axioms, n=n, domain=domain, random=True)
        print(found.expect("exists", unique=True))
        assert "random-priority" in (found.matches or ())
