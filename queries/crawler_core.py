"""TTC selects from the core. The crawler does not."""

from crawlerlab import check

print(check("core", "ttc", n="2..4").expect("holds"))
print(check("core", "crawler", n="2..4").expect("fails"))
