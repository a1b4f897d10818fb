"""The rules with some axioms that depart least from a given rule."""

from dataclasses import dataclass

from crawlerlab.reports.document import Block, Paragraph
from crawlerlab.results.common.base import Json
from crawlerlab.results.synthesis.base import difference_table
from crawlerlab.results.synthesis.rules import Synthesis
from crawlerlab.solver.synthesis.findings import MOST_DIFFERENCES


@dataclass(frozen=True, repr=False)
class Nearest(Synthesis):
    """`rules` and `count` cover the least distance only, and `differences` the first rule."""

    rule: str
    distance: int | None
    """The fewest problems, at least 1, at which a rule with the axioms differs from `rule`."""

    def _sought(self) -> str:
        return f"a rule other than {self.rule} that is {', '.join(self.axioms)}"

    def _json(self) -> Json:
        return super()._json() | {"rule": self.rule, "distance": self.distance}

    def _in_short(self) -> str:
        return f"distance: {self.distance:,}" if self.distance else ""

    def _details(self, full: bool) -> list[Block]:
        if self.verdict == "impossible" and not self.proof:
            return [Paragraph(f"Only {self.rule} has these axioms.")]
        return super()._details(full)

    def _answer(self) -> list[Block]:
        assert self.distance is not None
        where = ", where agent k owns object k" * self._space.one_endowment
        first = list(self._findings.differences.items())[:MOST_DIFFERENCES]
        rows = {p: list(map(p.spell_allocation, pair)) for p, pair in first}
        return [
            Paragraph(f"Distance: {self.distance:,}{where}."),
            Paragraph(f"Rules at this distance: {self._counted()}."),
            *difference_table(
                f"{self.rule} and rule_1", self.distance, [self.rule, "rule_1"], rows
            ),
        ]
