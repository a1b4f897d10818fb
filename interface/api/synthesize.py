"""The verb `synthesize`: which rules satisfy some axioms?"""

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Literal, NoReturn, Self

from crawlerlab.api.axioms import ClaimLike, resolve_claim
from crawlerlab.api.impossibility import Impossibility, impossibility
from crawlerlab.api.result import Json, Result, Summary
from crawlerlab.api.rules import Rule
from crawlerlab.api.sizes import parse_sizes
from crawlerlab.api.tables import python_source, table_rule
from crawlerlab.api.verb import verb
from crawlerlab.files.atomic import write_atomically
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.properties import PROPERTIES
from crawlerlab.models.query import functions_of
from crawlerlab.models.rule_space import RuleSpace
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.reports.progress import watched_job
from crawlerlab.solver import engines
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.synthesis.search import Findings, find_rules

EXIT_STATUS = {"exists": 0, "impossible": 0, "unknown": 3}

_MOST_COMPARED = 8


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

    def _differences(self) -> list[Block]:
        tables = [table() for table in self._findings.tables]
        rows = [
            [
                *map(p.spell, p.rankings),
                p.spell_allocation(p.owns),
                *map(p.spell_allocation, choices),
            ]
            for p, *choices in zip(self._space.problems, *tables)
            if len(set(choices)) > 1
        ]
        shown = f" The first 20 of {len(rows):,} are shown." if len(rows) > 20 else ""
        table = Table(
            [
                *(f"agent {k + 1}" for k in range(self.n)),
                "endowment",
                *(rule.name for rule in self.rules),
            ],
            rows[:20],
        )
        return [Paragraph(f"These rules differ at the following profiles only.{shown}"), table]

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = [
            Heading(f"{self.verdict}: {self._summary().claim}"),
            Paragraph(f"Scope: n={self.n}; {'; '.join(self.scope)}."),
            Paragraph(f"Engine: {self.engine}, {self.seconds:.1f} s."),
        ]
        if self.reason:
            blocks.append(Paragraph(f"Stopped early: {self.reason}"))
        if self.verdict == "exists":
            blocks.append(Paragraph(f"Rules: {self._counted()}."))
            if self.matches is not None:
                blocks.append(
                    Paragraph(f"Built-in among them: {', '.join(self.matches) or 'none'}.")
                )
            if 1 < len(self._findings.tables) <= _MOST_COMPARED:
                blocks += self._differences()
        return blocks + (self.proof._blocks() if self.proof else [])


@verb
def synthesize(
    *axioms: ClaimLike,
    n: int | str,
    domain: str = "single-peaked",
    count: bool = False,
    cap: int = 1000,
    engine: str = "auto",
    timeout: float | None = None,
) -> Synthesis:
    """Search over all rules for n agents. With `count`, list them, up to `cap`.

    >>> synthesize("efficient", "individually-rational", "strategy-proof", n=3, count=True).count
    4
    """
    once = (axiom for k, axiom in enumerate(axioms) if axiom not in axioms[:k])
    resolved = [resolve_claim(axiom, PROPERTIES, "axiom") for axiom in once]
    sizes, used = parse_sizes(n), engines.choose(engine, auto="z3")
    if not resolved:
        raise InputError(f"name at least one axiom: {', '.join(PROPERTIES)}")
    if len(sizes) > 1:
        raise InputError(f"-n: synthesize takes one size, not {n!r}")
    if not isinstance(cap, int) or cap < 1:
        raise InputError(f"--cap must be a whole number from 1 up, not {cap!r}")
    within = lookup("domain", domain, DOMAINS)
    with watched_job(timeout) as job, Audit(functions_of(*resolved), within, job) as audit:
        space = RuleSpace(resolved, sizes[0], within)
        found = find_rules(space, cap if count else 1, used, audit, job)
    return Synthesis(
        axioms=tuple(axiom.name for axiom in resolved),
        verdict=found.verdict,
        n=space.n,
        domain=domain,
        engine=used,
        count=len(found.tables) if found.exhausted or (count and found.tables) else None,
        count_is_exact=found.exhausted,
        matches=found.matches,
        proof=impossibility(space, found.proof) if found.proof else None,
        reason=found.reason,
        seconds=job.elapsed,
        _audited=audit.scope(space.renamed),
        _space=space,
        _findings=found,
    )
