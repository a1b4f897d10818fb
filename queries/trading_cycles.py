"""No trading cycles rule is the crawler, so Theorem 3 does not follow from their randomisation."""

from crawlerlab import check

print(check("not-trading-cycles", "crawler", n=3).expect("holds"))
print(check("not-trading-cycles", "ttc", n=3).expect("fails"))
print(check("random-roles", n=3).expect("holds"))
