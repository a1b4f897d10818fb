"""Which sets of axioms characterise a rule, so that it meets them and no other rule does."""

from dataclasses import dataclass, field
from functools import cached_property

from crawlerlab.arguments.rules import Rule
from crawlerlab.models.errors import InputError
from crawlerlab.reports.document import Block, Paragraph, Table
from crawlerlab.results.common.base import Json
from crawlerlab.results.synthesis.base import Difference, Search, difference_table, differences
from crawlerlab.results.synthesis.table_rules import python_source, table_rule
from crawlerlab.solver.synthesis.findings import Characterizations


@dataclass(frozen=True, repr=False)
class Characterization(Search):
    """The verdict says whether some set of the axioms characterises the rule."""

    rule: str
    characterizations: tuple[tuple[str, ...], ...]
    """Each minimal such set. If there is a `reason`, there may be more."""
    satisfied: tuple[str, ...]
    violated: tuple[str, ...]
    _findings: Characterizations = field(compare=False)

    @cached_property
    def rival(self) -> Rule | None:
        """Another rule that has all the `satisfied` axioms, if there is one."""
        space, rival = self._findings.space, self._findings.rival
        return table_rule(space, rival, "rival") if space and rival else None

    @property
    def differences(self) -> tuple[Difference, ...]:
        """The first few problems at which the two differ. The rival's choice comes second."""
        return differences(self._findings.differences)

    def _sought(self) -> str:
        return f"a set of axioms, among these {len(self.axioms)}, that characterises {self.rule}"

    def _headline(self) -> str:
        if self.verdict != "impossible":
            return self._sought()
        rival, several = self._findings.rival, len(self.axioms) > 1
        other = rival.names[0] if rival and rival.names else "another rule"
        these = f"these {len(self.axioms)} axioms do" if several else "this axiom does"
        shared = "them too" if several else "it too"
        if self.violated:
            shared = f"each axiom that {self.rule} does"
        return f"{these} not characterise {self.rule}, since {other} satisfies {shared}"

    def _can_be_saved(self) -> bool:
        return bool(self._findings.rival)

    def _source(self) -> str:
        if not ((space := self._findings.space) and (rival := self._findings.rival)):
            raise InputError(f"no rival of {self.rule} was found, so there is no rule to save")
        return python_source(space, self.satisfied, {"rival": rival})

    def _json(self) -> Json:
        rival = self._findings.rival
        return super()._json() | {
            "rule": self.rule,
            "characterizations": list(map(list, self.characterizations)),
            "satisfied": list(self.satisfied),
            "violated": list(self.violated),
            "rival": rival
            and {
                "identities": list(rival.names),
                "undecided": self._findings.undecided,
                "differences": [difference.to_json() for difference in self.differences],
            },
        }

    def _in_short(self) -> str:
        return f"sets: {len(self.characterizations)}"

    def _details(self, full: bool) -> list[Block]:
        blocks, findings = list[Block](), self._findings
        for verb, axioms in ("satisfies", self.satisfied), ("violates", self.violated):
            if axioms:
                blocks.append(Paragraph(f"{self.rule} {verb}: {', '.join(axioms)}."))
        if sets := self.characterizations:
            rows = [[str(k), ", ".join(each) or "none at all"] for k, each in enumerate(sets, 1)]
            blocks.append(Table(["set", "axioms, each of which is needed"], rows))
        if picks := findings.differences:
            spelled = {p: list(map(p.spell_allocation, pair)) for p, pair in picks.items()}
            who = f"{self.rule} and this rival"
            blocks += difference_table(who, findings.undecided, [self.rule, "rival"], spelled)
        return blocks
