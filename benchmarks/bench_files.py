"""Reading grows in step with the file: 3,000 x 3,000 has 100 times the cells of 300 x 300."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from harness import measure, target, within

from crawlerlab import InputError, Problem, generate, read


def writing(path: Path, n: int) -> Callable[[], Any]:
    problem = generate(n, seed=1)
    return lambda: (Problem(problem.preferences) if path.suffix == ".soc" else problem).save(path)


def reading(path: Path) -> Callable[[], Any]:
    def run() -> Any:
        try:
            return len(read(path).agents)
        except InputError as error:
            return str(error)

    return run


def main() -> None:
    with TemporaryDirectory() as folder:
        for kind in ("csv", "json", "toml", "soc", "xlsx"):
            runs, sizes, path = [], [], Path(folder, f"p.{kind}")
            for n in (3, 300, 3000):
                measure(writing, path, n)
                runs.append(measure(reading, path))
                sizes.append(path.stat().st_size)
                assert runs[-1].value == n
            idle, small, large = runs
            grown = sizes[2] / sizes[1]
            time = large.seconds / small.seconds
            memory = (large.megabytes - idle.megabytes) / max(small.megabytes - idle.megabytes, 1)
            figures = (
                f"file {grown:.0f}x; time {time:.0f}x ({small.seconds:.2f} s to "
                f"{large.seconds:.1f} s); "
                f"added memory {memory:.0f}x "
                f"({small.megabytes:.0f} MB to {large.megabytes:.0f} MB in all)"
            )
            target(kind, figures, max(time, memory) < 2 * grown)
        path = Path(folder, "count.soc")
        path.write_text("# ALTERNATIVE NAME 1: a\n999999999999: 1\n")
        refused = measure(reading, path)
        assert "past the limits" in refused.value
        within("refusing a count of 10^12", refused, 100, seconds=1)
