"""Write limits.md from the source. A test fails if the page is out of date."""

import re
from pathlib import Path

from crawlerlab.models import limits

HEADING = re.compile(r"^# (.*)", re.M)
LIMIT = re.compile(r'^(\w+) = .*\n"""(.*)"""', re.M)


def page() -> str:
    _, *parts = HEADING.split(Path(limits.__file__).read_text(encoding="utf-8"))
    lines = ["# Limits", "", f"{limits.__doc__}"]
    lines.append("`make docs` writes this page from [limits.py](../models/limits.py).")
    for heading, source in zip(parts[::2], parts[1::2]):
        lines += "", f"## {heading}", "", "| what | at most |", "|---|---|"
        lines += (f"| {what} | {getattr(limits, name):,} |" for name, what in LIMIT.findall(source))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("limits.md").write_text(page(), encoding="utf-8")
