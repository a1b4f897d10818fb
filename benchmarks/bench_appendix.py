"""The envy graph and both mappings at n=200, and the full verification of the bijection."""

from collections.abc import Callable
from typing import Any

from harness import measure, target, within

from crawlerlab import bijection, check, generate


def mapping(model: str, seed: int) -> Callable[[], Any]:
    problem = generate(200, model=model, seed=seed)
    return lambda: bijection(problem).to_json()["printed_order"]


def every_profile() -> Callable[[], Any]:
    return lambda: check("bijection", n="1..5").expect("holds").n


def seeded(n: int) -> Callable[[], Any]:
    def orders(model: str, seed: int) -> int:
        table = bijection(generate(n, model=model, seed=seed), all=True).table or ()
        return len({row.order for row in table})

    return lambda: {orders(model, seed) for model in ("walsh", "conitzer") for seed in range(20)}


def main() -> None:
    for model in ("walsh", "conitzer"):
        slowest = max(measure(mapping, model, seed) for seed in range(5))
        within(f"envy graph and both mappings, n=200, {model}, worst seed", slowest, 500, seconds=5)
    within("a bijection on every profile to n=5", measure(every_profile), 500, seconds=1200)
    for n, orders in ((6, 720), (7, 5040)):
        found = measure(seeded, n)
        target(
            f"a bijection on 40 seeded profiles, n={n}",
            f"{found.value} orders",
            found.value == {orders},
        )
