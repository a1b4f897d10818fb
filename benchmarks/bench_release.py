"""The longest searches, against the code of release 0.1.0 in the same run."""

import json
import os
import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import target

RELEASE = "06b27e9"
ROOT = Path(__file__).resolve().parent.parent

SEARCHES = (
    (("theorem-3",), 8, 3),
    (("theorem-1",), 9, 3),
    (("non-bossy",), 6, 10),
    (("group-strategy-proof",), 5, 3),
)
"""The claim and its rules, the size, and how many times faster it should be, by both measures."""

PROGRAM = """
import json, os, sys, time
import crawlerlab
arguments, n = json.loads(sys.argv[1])
check, started, used = crawlerlab.check, time.perf_counter(), sum(os.times()[:4])
check(*arguments, n=n).expect("holds")
print(json.dumps([sum(os.times()[:4]) - used, time.perf_counter() - started, crawlerlab.__file__]))
"""


def unpack(commit: str, folder: Path) -> None:
    """Lay out the commit's source as it is installed, with the other layers inside the package."""
    for layer in ("interface", "models", "solver", "queries"):
        command = ["git", "archive", f"{commit}:{layer}"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(folder / "crawlerlab" / layer.removeprefix("interface"))


def seconds(arguments: tuple[str, ...], n: int, source: str = "") -> tuple[float, float]:
    """CPU time, workers included, and the time on the clock."""
    command = [sys.executable, "-P", "-c", PROGRAM, json.dumps([arguments, n])]
    environment = {**os.environ, "PYTHONPATH": source}
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True)
    cpu, clock, file = json.loads(done.stdout)
    assert file.startswith(source), "the wrong version was measured"
    return cpu, clock


def main() -> None:
    with TemporaryDirectory() as folder:
        unpack(RELEASE, Path(folder))
        for arguments, n, times in SEARCHES:
            (cpu, clock), (old_cpu, old_clock) = (seconds(arguments, n, s) for s in ("", folder))
            figures = (
                f"{cpu:.1f} s of CPU against {old_cpu:.1f} s, {old_cpu / cpu:.3g}x (target "
                f"{times}x); {clock:.1f} s on the clock against {old_clock:.1f} s, "
                f"{old_clock / clock:.3g}x"
            )
            met = old_cpu >= times * cpu and old_clock >= times * clock
            target(f"{' '.join(arguments)}, n={n}", figures, met)
