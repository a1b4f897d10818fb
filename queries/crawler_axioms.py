"""Which of the built-in axioms single out the crawler?

Swap-invariance is the paper's Fact 2, due to Tamura (2021). Scope: single-peaked preferences on a
fixed axis, and all endowments. Among the axioms about markets of one size, several sets do at n=3,
and none does at n=4. Swap and Leave do, among rules that cover the smaller markets too.
"""

from crawlerlab import synthesize

print(synthesize(characterize="crawler", n=3).expect("exists"))
print(synthesize(characterize="crawler", n=4).expect("impossible"))
both = synthesize("swap-invariant", "leave-invariant", n=4, count=True, independence=True)
print(both.expect("exists", count=1))
assert "crawler" in (both.matches or ()) and all((both.independence or {}).values())
