"""What anyone needs to repeat a seeded draw without this package."""

from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple

from crawlerlab.models.lotteries.seeded_draws import Chance
from crawlerlab.results.common.base import Json


class Ticket(NamedTuple):
    name: str
    position: int
    text: str
    sha256: str
    turn: int
    """Its place once the hashes are sorted."""


class Tickets(NamedTuple):
    seed: int
    drawn: str
    """An "order", an "endowment", or an "allocation" that one number picks from a list."""
    tickets: tuple[Ticket, ...]

    @classmethod
    def of(cls, seed: int, drawn: str, names: Sequence[str]) -> "Tickets":
        texts = Chance(seed, "draw").texts(len(names))
        hashes = [sha256(text.encode()).hexdigest() for text in texts]
        turn = {digest: k for k, digest in enumerate(sorted(hashes), 1)}
        rows = enumerate(zip(names, texts, hashes), 1)
        return cls(seed, drawn, tuple(Ticket(a, k, t, h, turn[h]) for k, (a, t, h) in rows))

    @property
    def command(self) -> str:
        """Prints each hash and its position, in the order drawn."""
        hashed = f'printf "{self.tickets[0].text.removesuffix("1")}$k" | sha256sum'
        return f'for k in $(seq {len(self.tickets)}); do echo "$({hashed}) $k"; done | sort'

    def to_json(self) -> Json:
        tickets = [ticket._asdict() for ticket in self.tickets]
        return {"drawn": self.drawn, "tickets": tickets, "command": self.command}
