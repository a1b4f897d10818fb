"""On which domains is TTC the only efficient, individually rational, strategy-proof rule?

Goel and Tamura (2025) answer: with three objects, on those that meet their top-two condition.
Scope: n=3, and each of the 63 non-empty sets of strict rankings.
"""

from itertools import combinations, permutations

from crawlerlab import synthesize

MA = "efficient", "individually-rational", "strategy-proof"
RANKINGS = ["".join(ranking) for ranking in permutations("123")]


def has_top_two(domain: tuple[str, ...]) -> bool:
    """Whether any two objects that can each lead a subset can be its top two, in each order."""
    for objects in (*combinations("123", 2), "123"):
        tops = {tuple(o for o in ranking if o in objects)[:2] for ranking in domain}
        if not tops.issuperset(permutations({first for first, _ in tops}, 2)):
            return False
    return True


domains = [domain for size in range(1, 7) for domain in combinations(RANKINGS, size)]
only_ttc = []
for domain in domains:
    other = synthesize(*MA, n=3, domain=domain, nearest="ttc")
    if other.expect("impossible" if has_top_two(domain) else "exists").distance is None:
        only_ttc.append(domain)
assert (len(only_ttc), len(domains)) == (22, 63)
print(f"TTC is the only such rule on {len(only_ttc)} of the {len(domains)} domains:")
print("\n".join(", ".join(domain) for domain in only_ttc))
