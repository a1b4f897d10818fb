"""The result of `synthesize`."""

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Literal, NoReturn, Self

from crawlerlab.arguments.rules import Rule
from crawlerlab.files.atomic import write_atomically
from crawlerlab.models.claims.rule_space import RuleSpace
from crawlerlab.models.errors import lookup
from crawlerlab.results.common.base import Json, Result, Summary
from crawlerlab.results.common.table_rules import python_source, table_rule
from crawlerlab.results.impossibility import Impossibility
from crawlerlab.solver.synthesis.search import Findings

EXIT_STATUS = {"exists": 0, "impossible": 0, "unknown": 3}


@dataclass(frozen=True, repr=False)
class Synthesis(Result):
    axioms: tuple[str, ...]
    verdict: Literal["exists", "impossible", "unknown"]
    n: int
    domain: str
    engine: str
    count: int | None
    """How many rules were found. None if they were not counted."""
    count_is_exact: bool
    """False if the cap or the time-out ended the count, so that there may be more."""
    matches: tuple[str, ...] | None
    """The built-in rules that satisfy the axioms. None after a time-out."""
    proof: Impossibility | None
    reason: str | None
    """Why the answer is incomplete."""
    seconds: float = field(compare=False)
    _audited: tuple[str, ...]
    _space: RuleSpace = field(compare=False)
    _findings: Findings = field(compare=False)

    @property
    def scope(self) -> tuple[str, ...]:
        one = "rules for one endowment (agent k owns object k), extended to the others by renaming"
        return (
            f"all {self.domain} profiles",
            one
            if self._space.one_endowment
            else "rules for all endowments, no symmetry among agents assumed",
            *self._audited,
        )

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules found, for `solve`, `check` and `lottery`."""
        tables = enumerate(self._findings.tables, 1)
        return tuple(table_rule(self._space, table, f"rule_{k}") for k, table in tables)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a report; or, to a .py file, the rules as rule_1, rule_2, ..."""
        if Path(path).suffix != ".py":
            super().save(path)
            return
        self._require_new(Path(path))
        tables = [table() for table in self._findings.tables]
        write_atomically(Path(path), python_source(self._space, self.axioms, tables))

    def expect(self, verdict: str, *, count: int | None = None) -> Self:
        """Raise ExpectationError unless this is the verdict and, if given, the exact count."""
        lookup("verdict", verdict, EXIT_STATUS)
        if count is None or verdict != self.verdict:
            return self._expect(self._summary(), verdict)
        claim = f"the rules that are {', '.join(self.axioms)} number {count}"
        return self._expect_value(
            claim, self.count_is_exact and self.count == count, self._counted()
        )

    def __bool__(self) -> NoReturn:
        raise TypeError("compare .verdict with exists, impossible or unknown, or call .expect")

    def _json(self) -> Json:
        return {
            "axioms": list(self.axioms),
            "verdict": self.verdict,
            "n": self.n,
            "domain": self.domain,
            "engine": self.engine,
            "scope": list(self.scope),
            "count": self.count,
            "count_is_exact": self.count_is_exact,
            "matches": None if self.matches is None else list(self.matches),
            "seconds": round(self.seconds, 3),
            **({"proof": self.proof.to_json()} if self.proof else {}),
            **({"reason": self.reason} if self.reason else {}),
        }

    def _exit_status(self) -> int:
        return EXIT_STATUS["unknown" if self.reason else self.verdict]

    def _summary(self) -> Summary:
        claim = f"a rule that is {', '.join(self.axioms)}"
        return Summary(claim, f"n={self.n} {self.domain}", self.engine, self.verdict, self.seconds)

    def _counted(self) -> str:
        if self.count is None:
            return "not counted (--count)"
        if self.count_is_exact:
            return f"exactly {self.count:,}"
        return f"at least {self.count:,}" if self.reason else f"more than the cap of {self.count:,}"
