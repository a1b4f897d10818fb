"""The result of `compare`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from crawlerlab.models.errors import lookup
from crawlerlab.models.sizes import spell_sizes
from crawlerlab.results.common.base import FrozenDict, Json, Result, Summary
from crawlerlab.results.verdict import EXIT_STATUS, Verdict


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    verdicts: Mapping[str, Mapping[str, Verdict]]
    """By rule and then by axiom, each with its scope and its smallest counterexample."""
    sizes: tuple[int, ...]
    domain: str
    seconds: float = field(compare=False)

    @property
    def table(self) -> Mapping[str, Mapping[str, str]]:
        """{rule: {axiom: holds, fails or unknown}}"""
        return FrozenDict(
            (rule, FrozenDict((axiom, cell.verdict) for axiom, cell in row.items()))
            for rule, row in self.verdicts.items()
        )

    def expect(self, table: Mapping[str, Mapping[str, str]]) -> Self:
        """Raise ExpectationError unless the table has these entries."""
        wrong = [
            f"{found} for {rule} and {axiom}"
            for rule, row in table.items()
            for axiom, verdict in row.items()
            if (found := lookup("axiom", axiom, lookup("rule", rule, self.table))) != verdict
        ]
        return self._expect_value(f"the table of {', '.join(table)}", not wrong, ", ".join(wrong))

    def _cells(self) -> list[Verdict]:
        return [cell for row in self.verdicts.values() for cell in row.values()]

    def _json(self) -> Json:
        return {
            "table": {rule: dict(row) for rule, row in self.table.items()},
            "n": self.sizes[-1],
            "sizes": list(self.sizes),
            "domain": self.domain,
            "verdicts": {
                rule: {axiom: cell._json() for axiom, cell in row.items()}
                for rule, row in self.verdicts.items()
            },
            "seconds": round(self.seconds, 3),
        }

    def _exit_status(self) -> int:
        return EXIT_STATUS["unknown"] * any(cell.verdict == "unknown" for cell in self._cells())

    def _summary(self) -> Summary:
        engines = ", ".join(sorted({cell.engine for cell in self._cells()}))
        return Summary(
            f"the table of {', '.join(self.verdicts)}",
            f"{spell_sizes(self.sizes)} {self.domain}",
            engines,
            "unknown" if self._exit_status() else "answered",
            self.seconds,
        )
