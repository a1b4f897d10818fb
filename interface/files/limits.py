"""Limits on input, far above real use, so that a damaged file is refused and not obeyed."""

from crawlerlab.models.errors import TooLarge

MAX_BYTES = 256 * 2**20
MAX_AGENTS = 1_000_000
MAX_OBJECTS = 100_000
MAX_CELLS = 25_000_000
MAX_NESTING = 16
MAX_ENTRIES = MAX_CELLS + 5 * MAX_AGENTS
"""Cells or list items in a file, with room for names and endowments."""
MAX_UNPACKED_BYTES = 2**30


def require_size(agents: int, objects: int) -> None:
    if agents > MAX_AGENTS or objects > MAX_OBJECTS or agents * objects > MAX_CELLS:
        raise TooLarge(
            f"{agents:,} agents × {objects:,} objects is past the limits: {MAX_AGENTS:,} agents, "
            f"{MAX_OBJECTS:,} objects, and {MAX_CELLS:,} for their product"
        )


def require_entries(count: int) -> None:
    """A bound that can be tested on the raw text, before anything is built from it."""
    if count > MAX_ENTRIES:
        raise TooLarge(f"the file has over {MAX_ENTRIES:,} entries, which is the limit")
