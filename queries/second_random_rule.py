"""With five agents, random priority is not the only rule with its axioms.

The axioms are ex-post efficiency, equal treatment and strategy-proofness. Scope: n=5 and
single-peaked preferences, where random priority equals the crawler from random endowments. The
second rule is anonymous too, and docs/second-rule.md explains one of its kind.
"""

from crawlerlab import synthesize

axioms = ("ex-post-efficient", "equal-treatment", "strategy-proof")
print(synthesize(*axioms, n=5, random=True).expect("exists", unique=False))
