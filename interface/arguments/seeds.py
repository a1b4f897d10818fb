"""Seeds for anything drawn at random."""

import secrets

from crawlerlab.arguments.integers import as_int
from crawlerlab.models.errors import InputError


def seed_or_fresh(seed: int | None) -> int:
    """The user's seed, or a new one that the result will record."""
    if seed is None:
        return secrets.randbelow(10**9)
    seed = as_int(seed)
    if isinstance(seed, bool) or not isinstance(seed, int) or seed < 0:
        raise InputError(f"the seed must be a whole number from 0 up, not {seed!r}")
    return seed
