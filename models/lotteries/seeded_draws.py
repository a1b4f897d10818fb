"""Seeded draws that anyone can repeat, in any language and on any version of Python."""

from fractions import Fraction
from hashlib import sha256


class Chance:
    """The k-th draw for a purpose, from 1, hashes the text "seed:purpose:k:item" by SHA-256."""

    def __init__(self, seed: int, purpose: str) -> None:
        self._prefix = f"{seed}:{purpose}"
        self._draws = 0

    def texts(self, n: int) -> list[str]:
        """What the next draw hashes for each of n items."""
        return [f"{self._prefix}:{self._draws + 1}:{k + 1}" for k in range(n)]

    def _tickets(self, n: int) -> list[bytes]:
        texts = self.texts(n)
        self._draws += 1
        return [sha256(text.encode()).digest() for text in texts]

    def permutation(self, n: int) -> tuple[int, ...]:
        """The items, which count from 1 in the text hashed, in the order of their hashes."""
        return tuple(sorted(range(n), key=self._tickets(n).__getitem__))

    def uniform(self) -> Fraction:
        """The hash of item 1, as a number in [0, 1)."""
        return Fraction(int.from_bytes(self._tickets(1)[0]), 2**256)
