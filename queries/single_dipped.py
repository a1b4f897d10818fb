"""On single-dipped preferences, TTC alone meets Ma's axioms at n=3 and n=4."""

from crawlerlab import check, synthesize

axioms = ("efficient", "individually-rational", "strategy-proof")
for n in (3, 4):
    found = synthesize(*axioms, n=n, domain="single-dipped", count=True)
    print(found.expect("exists", count=1))
    print(check("same", found.rules[0], "ttc", n=n, domain="single-dipped").expect("holds"))
