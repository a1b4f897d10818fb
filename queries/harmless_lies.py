"""For every n: Facts 1 and 2, and what they imply about lies by one agent or by a group."""

from crawlerlab import check

for claim in ("fact-1", "fact-2", "non-bossy", "group-strategy-proof"):
    print(check(claim, n="all").expect("holds"))
