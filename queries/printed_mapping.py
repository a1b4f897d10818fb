"""Claims 4 and 5 fail at n=4: g as printed is not one-to-one, under any reading of its test.

Theorem 3 is not affected; see repaired_mapping.py and docs/appendix.md.
"""

from crawlerlab import check

for reading in ("both", "separate", "j-only", "left-first"):
    print(check("claim-4", n="2..4", reading=reading).expect("fails"))
print(check("claim-5", n="2..4").expect("fails"))
