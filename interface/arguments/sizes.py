"""The sizes that a search covers."""

import re

from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, TooLarge


def parse_sizes(n: int | str | range) -> range:
    """A size such as 5, or a range such as "2..6", which includes both ends."""
    if isinstance(n, range) and n.step == 1:
        sizes = n
    elif span := re.fullmatch(r"\s*(\d{1,18})\s*(?:\.\.\s*(\d{1,18})\s*)?", str(n)):
        sizes = range(int(span[1]), int(span[2] or span[1]) + 1)
    else:
        raise InputError(f"-n: expected a size such as 5 or a range such as 2..6, not {n!r}")
    if not sizes or sizes[0] < 1:
        raise InputError(f"-n: sizes start at 1 and a range must rise, unlike {n!r}")
    if sizes[-1] > limits.SEARCH_AGENTS:
        raise TooLarge(f"-n: n={sizes[-1]} is far too large to encode in memory")
    return sizes
