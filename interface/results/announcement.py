"""The public form of an allocation. It is given no ranking, so no format can show one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from crawlerlab.files.atomic import require_apart
from crawlerlab.reports.document import Block, Heading, Notice, Paragraph, remarks
from crawlerlab.reports.wording import allocation_table
from crawlerlab.results.common.base import FrozenDict, Json, Printable
from crawlerlab.results.common.facts import Facts
from crawlerlab.results.common.provenance import Origin
from crawlerlab.results.common.set_aside import explained
from crawlerlab.results.draw_verification import DrawVerification


@dataclass(frozen=True, repr=False)
class Announcement(Printable):
    rule: str
    title: str
    explanation: str
    allocation: Mapping[str, str | None]
    endowment: Mapping[str, str] | None
    """What the agents really have now."""
    set_aside: str | None
    """Without who lost out, which would tell how they rank two objects."""
    notes: tuple[str, ...]
    """The reader's notes are left out, since many of them speak of somebody's list."""
    tickets: DrawVerification | None
    _origin: Origin | None = None
    _as_typed: Origin | None = None
    """The call with any addresses in it. It is never shown."""

    def without_addresses(self, facts: Facts) -> "Announcement":
        """Every text of a public report passes through here."""
        cleaned = facts.without_addresses(self)
        allocation = FrozenDict(cleaned.allocation)
        endowment = cleaned.endowment and FrozenDict(cleaned.endowment)
        return replace(cleaned, allocation=allocation, endowment=endowment, _as_typed=self._origin)

    def _require_new(self, path: Path) -> None:
        require_apart(path, *(self._as_typed.files() if self._as_typed else ()))

    def _public(self) -> Printable:
        return self

    def to_json(self) -> Json:
        keys: Json = {"set_aside": {"cause": self.set_aside}} if self.set_aside else {}
        keys |= {
            "rule": self.rule,
            "public": True,
            "allocation": dict(self.allocation),
            "endowment": self.endowment and dict(self.endowment),
        }
        if self.tickets is not None:
            keys |= {"seed": self.tickets.seed, "verification": self.tickets.to_json()}
        origin = self._origin and self._origin.to_json()
        return keys | {"notes": list(self.notes), "provenance": origin}

    def _blocks(self) -> list[Block]:
        drawn = f", drawn with seed {self.tickets.seed}" if self.tickets else ""
        # A command that has lost an address does not repeat the result.
        repeats = self._origin if self._origin == self._as_typed else None
        return [
            *([Notice(self.set_aside)] if self.set_aside else []),
            Heading(f"Allocation by {self.title}{drawn}"),
            allocation_table(self.allocation, {"had": self.endowment}),
            *explained(self.explanation),
            *(self.tickets._blocks(repeats) if self.tickets else []),
            *remarks(self.notes),
            Paragraph("This report leaves out everyone's ranking."),
        ]
