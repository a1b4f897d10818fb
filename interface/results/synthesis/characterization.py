"""Which sets of axioms leave only one given rule."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from crawlerlab.arguments.rules import Rule
from crawlerlab.models.errors import InputError
from crawlerlab.results.common.base import Json
from crawlerlab.results.common.table_rules import python_source, table_rule
from crawlerlab.results.synthesis.base import Difference, Search, differences
from crawlerlab.solver.synthesis.findings import Characterizations, Found


@dataclass(frozen=True, repr=False)
class Characterization(Search):
    """The verdict says whether some set of the axioms leaves only the rule."""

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
        return table_rule(space, rival.table, "rival") if space and rival else None

    @property
    def differences(self) -> tuple[Difference, ...]:
        """The first few problems at which the two differ. The rival's choice comes second."""
        space = self._findings.space
        return differences(space, self._findings.differences) if space else ()

    def expect(self, verdict: str) -> Self:
        """Raise ExpectationError unless this is the verdict."""
        return self._expect_verdict(verdict)

    def _sought(self) -> str:
        return f"a set of the {len(self.axioms)} axioms that leaves only {self.rule}"

    def _named(self) -> dict[str, Found]:
        return {"rival": self._findings.rival} if self._findings.rival else {}

    def _source(self) -> str:
        if not (self._findings.space and self._named()):
            raise InputError(f"no rival of {self.rule} was found, so there is no rule to save")
        return python_source(self._findings.space, self.satisfied, self._named())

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
