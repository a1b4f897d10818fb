"""The result of `compare`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Self

from crawlerlab.models.errors import lookup, spell_sizes
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.results.common.base import FrozenDict, Json, Result, Summary
from crawlerlab.results.verdict import EXIT_STATUS, Verdict


def _cell(verdict: Verdict) -> str:
    if verdict.verdict == "holds":
        return ", ".join(("yes", *verdict._caveats))
    return f"{'no' if verdict.verdict == 'fails' else 'unknown'} (n={verdict.n})"


def _where(line: str, holding: list[Verdict]) -> str:
    """Name the cells of the table to which a line of scope applies."""
    axioms = dict.fromkeys(cell.claim for cell in holding if line in cell.scope)
    if all(line in cell.scope for cell in holding):
        return "every yes"
    if all(line in cell.scope for cell in holding if cell.claim in axioms) and len(axioms) < 5:
        return ", ".join(axioms)
    parts = []
    for rule in dict.fromkeys(cell.rules[0] for cell in holding if line in cell.scope):
        hers = [cell for cell in holding if cell.rules[0] == rule]
        said, others = ([c.claim for c in hers if (line in c.scope) == k] for k in (True, False))
        if len(said) <= len(others):
            parts.append(f"{rule} ({', '.join(said)})")
        else:
            parts.append(f"{rule} (except {', '.join(others)})" if others else rule)
    return ", ".join(parts)


def _scope(cells: list[Verdict]) -> Iterator[str]:
    holding = [cell for cell in cells if cell.verdict == "holds"]
    for line in dict.fromkeys(line for cell in holding for line in cell.scope[1:]):
        yield f"- for {_where(line, holding)}: {line}"


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """What `compare` gives for a size: a verdict for each rule and each axiom."""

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

    def _blocks(self) -> list[Block]:
        rows, cells = self.verdicts.values(), self._cells()
        axioms = next(iter(rows))
        blocks: list[Block] = [
            Heading(f"Rules and axioms, {spell_sizes(self.sizes)}"),
            Table(["axiom", *self.verdicts], [[a, *(_cell(r[a]) for r in rows)] for a in axioms]),
            Paragraph(
                f"Scope: {cells[0].scope[0]}; a yes covers {spell_sizes(self.sizes)}, and a no "
                "names the smallest of these sizes that has a counterexample."
            ),
            *map(Paragraph, _scope(cells)),
        ]
        reasons = dict.fromkeys(cell.reason for cell in cells if cell.reason)
        blocks += (Paragraph(f"Reason for unknown: {reason}") for reason in reasons)
        for cell in cells:
            if cell.counterexample:
                blocks += (Heading(f"{cell._denial} (n={cell.n})"), *cell.counterexample._blocks())
        return blocks
