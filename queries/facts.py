"""Facts 1 and 2: both crawlers leave a peak with its owner, and ignore neighbours' swaps."""

from crawlerlab import check

print(check("fact-1", n="2..5", engine="cpsat").expect("holds"))
print(check("fact-2", n="2..5", engine="z3").expect("holds"))
