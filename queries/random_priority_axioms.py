"""Only random priority is ex-post efficient and strategy-proof, and treats equals equally.

Bogomolnaia and Moulin (2001) show this for three agents with strict preferences. Scope: n=3, on
each built-in domain. Two rules count as one if they have the same matrices.
"""

from crawlerlab import synthesize

axioms = ("ex-post-efficient", "equal-treatment", "strategy-proof")
for domain in ("unrestricted", "single-peaked", "single-dipped"):
    found = synthesize(*axioms, n=3, domain=domain, random=True)
    print(found.expect("exists", unique=True))
    assert "random-priority" in (found.matches or ())
