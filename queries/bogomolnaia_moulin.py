"""No random rule is sd-efficient and strategy-proof, and treats equals equally.

Bogomolnaia and Moulin (2001) show this for four or more agents with strict preferences. It survives
on single-peaked ones (compare Kasajima 2013). Scope: n=4, with no symmetry assumed.
"""

from crawlerlab import synthesize

axioms = ("sd-efficient", "equal-treatment", "strategy-proof")
for domain in ("unrestricted", "single-peaked"):
    print(synthesize(*axioms, n=4, domain=domain, random=True).expect("impossible"))
