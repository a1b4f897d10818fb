"""PrefLib's strict complete orders."""

import re

from crawlerlab.files.draft import Draft, Row
from crawlerlab.files.limits import require_size
from crawlerlab.models.errors import InputError


def read_preflib(text: str) -> Draft:
    names: dict[str, str] = {}
    draft = Draft([])
    for number, line in enumerate(text.split("\n"), 1):
        if named := re.match(r"#\s*ALTERNATIVE NAME (\d+):(.*)", line):
            names[named[1]] = named[2]
        elif line.strip() and not line.startswith("#"):
            count, _, order = line.partition(":")
            try:
                voters, ranking = int(count), [names[k.strip()] for k in order.split(",")]
            except (ValueError, KeyError):
                raise InputError(f"line {number}: expected a count and known ids") from None
            require_size(len(draft.rows) + voters, len(names))
            for _ in range(voters):
                draft.rows.append(Row(len(draft.rows) + 1, ranking, f"line {number}"))
    draft.objects = list(names.values())
    return draft
