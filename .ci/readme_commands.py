"""Run the commands and the Python code of the README with the crawlerlab on the PATH."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

MORE = {
    "crawlerlab paper": 0,
    "crawlerlab check theorem-1 -n 4 --certificate proof": 0,
    "crawlerlab generate -n 3 -o problem.xlsx": 0,
    "crawlerlab solve problem.xlsx": 0,
    "crawlerlab solve": 2,
}
"""These reach the libraries that the README's commands do not. Each has its exit status."""


def run(line: str, status: int | None) -> None:
    done = subprocess.run(shlex.split(line), capture_output=True, text=True)
    if status is None:
        status = int(bool(re.search("^fails", done.stdout, re.M)))
    print(f"{done.returncode}: {line.splitlines()[0]}", flush=True)
    if done.returncode != status or "Traceback" in done.stderr:
        sys.exit(f"expected status {status}\n{done.stdout}{done.stderr}")


if __name__ == "__main__":
    readme = Path(sys.argv[1]).read_text(encoding="utf-8")
    lines = re.findall(r"^crawlerlab (?:[a-z]+ .*-|read |solve |lottery ).*", readme, re.M)
    scripts = re.findall(r"^```python\n(.*?)^```", readme, re.S | re.M)
    assert lines and scripts
    for line in lines:
        run(line, None)
    for script in scripts:
        run(f"python -c {shlex.quote(script)}", 0)
    for line, status in MORE.items():
        run(line, status)
