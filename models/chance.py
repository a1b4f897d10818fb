"""Seeded draws that anyone can repeat, in any language and on any version of Python."""

from hashlib import sha256


class Chance:
    """The k-th draw of a purpose sorts the items 1..n by SHA-256 of "seed:purpose:k:item"."""

    def __init__(self, seed: int, purpose: str) -> None:
        self._prefix = f"{seed}:{purpose}"
        self._draws = 0

    def permutation(self, n: int) -> tuple[int, ...]:
        self._draws += 1
        prefix = f"{self._prefix}:{self._draws}"
        return tuple(sorted(range(n), key=lambda k: sha256(f"{prefix}:{k + 1}".encode()).digest()))
