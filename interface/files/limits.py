"""Limits on input, far above real use, so that a damaged file is refused and not obeyed."""

from crawlerlab.models import limits
from crawlerlab.models.errors import TooLarge


def require_size(agents: int = 0, objects: int = 0, listed: int = 0) -> None:
    """`listed` is the length of all the agents' rankings together."""
    for count, what, most in (
        (agents, "agents", limits.AGENTS),
        (objects, "objects", limits.OBJECTS),
        (listed, "entries in the rankings", limits.CELLS),
    ):
        if count > most:
            raise TooLarge(f"{count:,} {what} are past the limit of {most:,}")


def require_entries(count: int) -> None:
    """Bound a count of cells or separators, which is known before any ranking is built."""
    if count > limits.ENTRIES:
        raise TooLarge(f"the file is past the limit of {limits.ENTRIES:,} entries, blanks included")
