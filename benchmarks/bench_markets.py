"""A market of 10,000 agents with lists of 10 and 500 objects: `ttc` beside reading the file."""

import json
from collections.abc import Callable
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from harness import measure, target

from crawlerlab import read, solve

AGENTS, OBJECTS, LISTED, PLACES = 10_000, 500, 10, 20


def write_files(folder: Path) -> dict[str, tuple[Path, int | None]]:
    """Half of the agents are tenants, and the first objects are far more wanted than the last."""
    random = Random(1)
    agents, objects = [f"s{i}" for i in range(AGENTS)], [f"room {k}" for k in range(OBJECTS)]
    weights = [1 / (k + 10) for k in range(OBJECTS)]
    lists = {a: [*dict.fromkeys(random.choices(objects, weights, k=50))][:LISTED] for a in agents}
    owns = dict(zip(random.sample(agents, AGENTS // 2), objects * PLACES))
    header = ["Name", "Current room", *(f"Choice {k + 1}" for k in range(LISTED))]
    rows = [header, *([a, owns.get(a, ""), *lists[a]] for a in agents)]
    (folder / "form.csv").write_text("\n".join(map(",".join, rows)))
    keys = {
        "preferences": lists,
        "endowment": owns,
        "capacities": dict.fromkeys(objects, PLACES),
        "priorities": {item: random.sample(agents, 100) for item in objects},
    }
    (folder / "market.json").write_text(json.dumps(keys))
    return {
        "a form's export": (folder / "form.csv", PLACES),
        "JSON with priorities": (folder / "market.json", None),
    }


def reading(path: Path, places: int | None) -> Callable[[], Any]:
    return lambda: len(read(path, capacities=places).agents)


def trading(path: Path, places: int | None) -> Callable[[], Any]:
    """With all that --json prints: both tests, and a reason for each agent."""
    problem = read(path, capacities=places)

    def work() -> bool:
        keys = solve(problem, "ttc").to_json()
        return keys["efficient"] and keys["individually_rational"]

    return work


def main() -> None:
    with TemporaryDirectory() as folder:
        for what, arguments in write_files(Path(folder)).items():
            file, ttc = measure(reading, *arguments), measure(trading, *arguments)
            assert file.value == AGENTS and ttc.value
            ratio = ttc.seconds / file.seconds
            figures = (
                f"{ttc.seconds:.2f} s against {file.seconds:.2f} s to read, {ratio:.2f}x "
                f"(limit 3x), {ttc.megabytes:.0f} MB (limit 500)"
            )
            target(f"ttc, {what}", figures, ratio <= 3 and ttc.megabytes < 500)
