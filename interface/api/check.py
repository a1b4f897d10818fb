"""The verb `check`: prove or refute a claim over all profiles of a size."""

from dataclasses import dataclass, field, replace
from typing import Literal, NoReturn, Self

from crawlerlab.api.axioms import ClaimLike, GivenLike, resolve_claim, resolve_given
from crawlerlab.api.counterexample import Counterexample
from crawlerlab.api.lottery import resolve_lottery
from crawlerlab.api.problem import Problem
from crawlerlab.api.result import Json, Result, Summary
from crawlerlab.api.rules import RuleLike, resolve_rule
from crawlerlab.api.sizes import parse_sizes, spell_sizes
from crawlerlab.api.verb import verb
from crawlerlab.models.appendix.printed import READINGS
from crawlerlab.models.claim import Claim, Refutation
from crawlerlab.models.domains import DOMAINS, UNRESTRICTED
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.fairness import FAIRNESS, FairnessClaim
from crawlerlab.models.lotteries import RANDOM_PRIORITY
from crawlerlab.models.query import Query
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.theorems import CLAIMS
from crawlerlab.models.theorems.mapping_claims import PrintedClaim
from crawlerlab.reports.document import Block, Heading, Paragraph
from crawlerlab.reports.progress import watched_job
from crawlerlab.solver.driver import decide

ALL_CLAIMS = CLAIMS | {name: FairnessClaim(f, RANDOM_PRIORITY) for name, f in FAIRNESS.items()}

EXIT_STATUS = {"holds": 0, "fails": 1, "unknown": 3}


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    claim: str
    rules: tuple[str, ...]
    statement: str
    verdict: Literal["holds", "fails", "unknown"]
    n: int
    """The size at which the search ended."""
    proved: tuple[int, ...]
    """The sizes at which the claim was shown to hold."""
    domain: str
    engine: str
    scope: tuple[str, ...]
    """What was covered, and each symmetry assumed."""
    counterexample: Counterexample | None
    reason: str | None
    """Why the verdict is unknown."""
    seconds: float = field(compare=False)

    def expect(self, verdict: str) -> Self:
        """Raise ExpectationError unless this is the verdict."""
        lookup("verdict", verdict, EXIT_STATUS)
        return self._expect(self._summary(), verdict)

    def __bool__(self) -> NoReturn:
        raise TypeError("a verdict is holds, fails or unknown: compare .verdict, or call .expect")

    def _json(self) -> Json:
        keys: Json = {
            "claim": self.claim,
            "rules": list(self.rules),
            "statement": self.statement,
            "verdict": self.verdict,
            "n": self.n,
            "proved": list(self.proved),
            "domain": self.domain,
            "engine": self.engine,
            "scope": list(self.scope),
            "seconds": round(self.seconds, 3),
        }
        if self.counterexample is not None:
            keys["counterexample"] = self.counterexample.to_json()
        if self.reason is not None:
            keys["reason"] = self.reason
        return keys

    def _exit_status(self) -> int:
        return EXIT_STATUS[self.verdict]

    def _sizes(self) -> str:
        return spell_sizes(self.proved if self.verdict == "holds" else (self.n,))

    def _summary(self) -> Summary:
        numbered = self.claim[-1].isdigit()
        claim = f"{self.claim}: {self.statement}" if numbered else self.statement
        scope = f"{self._sizes()} {self.domain}"
        return Summary(claim, scope, self.engine, self.verdict, self.seconds)

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = [
            Heading(f"{self.verdict}: {self.statement}"),
            Paragraph(f"Scope: {self._sizes()}; {'; '.join(self.scope)}."),
            Paragraph(f"Engine: {self.engine}, {self.seconds:.1f} s."),
        ]
        if self.proved and self.verdict != "holds":
            blocks.append(Paragraph(f"It holds for {spell_sizes(self.proved)}."))
        if self.reason is not None:
            blocks.append(Paragraph(f"Reason: {self.reason}"))
        if self.counterexample is not None:
            blocks += self.counterexample._blocks()
        return blocks

    def _report(self) -> list[Block]:
        return self._blocks() + ([self.counterexample._figure()] if self.counterexample else [])


def _rules_for(claim: Claim, rules: tuple[RuleLike, ...]) -> tuple[AnyRule, ...]:
    if not rules and claim.name != "same":
        return claim.defaults
    wanted = len(claim.defaults)
    if len(rules) != wanted and not claim.any_number_of_rules:
        raise InputError(f"{claim.name} takes {wanted} rule{'s' * (wanted != 1)}, not {len(rules)}")
    chosen = tuple(map(resolve_rule, rules))
    return chosen if claim.trusts_declarations else tuple(rule.undeclared() for rule in chosen)


def _resolve(claim: ClaimLike, rules: tuple[RuleLike, ...]) -> tuple[Claim, tuple[AnyRule, ...]]:
    stated = resolve_claim(claim, ALL_CLAIMS)
    if isinstance(stated, FairnessClaim):
        if len(rules) > 1:
            raise InputError(f"{claim} takes one lottery, not {len(rules)}")
        lottery = resolve_lottery(rules[0] if rules else "random-priority")
        return FairnessClaim(stated.fairness, lottery), lottery.rules
    return stated, _rules_for(stated, rules)


def _counterexample(query: Query, refutation: Refutation) -> Counterexample:
    instance = refutation.instance
    if query.domain is UNRESTRICTED and not any(rule.reads_axis for rule in query.rules):
        instance = replace(instance, axis=None)
    return Counterexample(Problem._of(instance), refutation)


@verb
def check(
    claim: ClaimLike,
    *rules: RuleLike,
    n: int | str | range,
    domain: str = "single-peaked",
    engine: str = "auto",
    timeout: float | None = None,
    given: GivenLike | None = None,
    reading: str | None = None,
) -> Verdict:
    """Search all profiles for a counterexample. A range of sizes stops at the smallest one.

    `given` restricts the search: {agent: peak} or {agent: [first, second, ...]}, or a function
    of the market that returns True for the problems to keep.

    >>> check("same", "crawler", "ttc", n="2..4").expect("fails").n
    3
    """
    (stated, chosen), within = _resolve(claim, rules), lookup("domain", domain, DOMAINS)
    if reading is not None:
        if not isinstance(stated, PrintedClaim):
            raise InputError("--reading applies to claim-2, claim-4 and claim-5")
        lookup("reading", reading, READINGS)
        stated = replace(stated, reading=reading)
    queries = [
        Query(stated, chosen, size, within, resolve_given(given, size, stated))
        for size in parse_sizes(n)
    ]
    with watched_job(timeout) as job:
        decision = decide(queries, engine, job)
    query, refutation = decision.query, decision.refutation
    return Verdict(
        claim=stated.name,
        rules=(stated.lottery.name,)
        if isinstance(stated, FairnessClaim)
        else tuple(rule.name for rule in chosen),
        statement=stated.statement(chosen),
        verdict=decision.verdict,
        n=query.n,
        proved=decision.proved,
        domain=domain,
        engine=decision.engine,
        scope=query.scope(),
        counterexample=_counterexample(query, refutation) if refutation else None,
        reason=decision.reason,
        seconds=job.elapsed,
    )
