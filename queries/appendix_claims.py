"""Claims 1 to 3 of the appendix: the axes, the same allocation, and the chains."""

from crawlerlab import check

print(check("claim-1", n="2..6", engine="z3").expect("holds"))
print(check("claim-2", n="2..4").expect("holds"))
print(check("claim-3", n="2..5", engine="z3").expect("holds"))
