"""Two claims that must fail, which shows that a search can find something."""

from crawlerlab import check

print(check("same", "crawler", "ttc", n="2..5", engine="z3").expect("fails"))
print(check("individually-rational", "priority", n="2..5", engine="cpsat").expect("fails"))
