"""Reach by claim and engine: the largest n that each decides within a time limit."""

from pathlib import Path

from crawlerlab import InputError, check

SECONDS = 20
ENGINES = ("z3", "cpsat", "cubes", "paths")
CRAWL = f"{Path(__file__).parent.parent / 'examples' / 'my_rules.py'}:crawl"
ROWS = (
    ("theorem-1", (), "single-peaked"),
    ("theorem-2", (), "single-peaked"),
    ("theorem-3", (), "single-peaked"),
    ("efficient", (), "single-peaked"),
    ("strategy-proof", (), "single-peaked"),
    ("strategy-proof", (CRAWL,), "single-peaked"),
    ("strategy-proof", ("ttc",), "single-peaked"),
    ("strategy-proof", ("ttc",), "unrestricted"),
    ("strategy-proof", ("priority",), "single-peaked"),
    ("non-bossy", (), "single-peaked"),
    ("group-strategy-proof", (), "single-peaked"),
)


def reach(claim: str, rules: tuple[str, ...], domain: str, engine: str) -> str:
    cell = "-"
    for n in range(4, 11):
        try:
            verdict = check(claim, *rules, n=n, domain=domain, engine=engine, timeout=SECONDS)
        except InputError:
            break
        if verdict.verdict == "unknown":
            break
        cell = f"{n} ({verdict.expect('holds').seconds:.1f} s)"
        # One more agent costs several times as much, so that attempt would only time out.
        if verdict.seconds > SECONDS / 4:
            break
    return cell


def main() -> None:
    print(f"| claim | {' | '.join(ENGINES)} |")
    for claim, rules, domain in ROWS:
        label = " ".join((claim, *(Path(rule).name for rule in rules), domain))
        cells = (reach(claim, rules, domain, engine) for engine in ENGINES)
        print(f"| {label} | {' | '.join(cells)} |", flush=True)
