"""The results of `check`: a verdict, or with --list the claims that it knows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NoReturn, Self

from crawlerlab.models.errors import listing, lookup, spell_sizes
from crawlerlab.reports.document import Block, Heading, Paragraph
from crawlerlab.results.common.base import WHOLE_SCOPE, Json, Printable, Result, Summary
from crawlerlab.results.counterexample import Counterexample
from crawlerlab.results.mechanism import Mechanism

EXIT_STATUS = {"holds": 0, "fails": 1, "unknown": 3}


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    """What `check` found: that the claim holds or fails, or that this is unknown.

    Cite its `scope` with it. It cannot be used as a bool, so that "unknown" is never taken for one
    of the others.

    >>> from crawlerlab import check
    >>> found = check("core", "crawler", n="2..4")
    >>> found.verdict, found.proved, found.n
    ('fails', (2,), 3)
    """

    claim: str
    rules: tuple[str, ...]
    statement: str
    verdict: Literal["holds", "fails", "unknown"]
    n: int | Literal["all"]
    """The size at which the search ended. "all" after a proof for every n, or the lack of one."""
    proved: tuple[int, ...]
    """The sizes at which the claim was shown to hold."""
    domain: str
    engine: str
    scope: tuple[str, ...]
    """What was covered, and each symmetry assumed."""
    counterexample: Counterexample | None
    reason: str | None
    """Why the verdict, or the count, is unknown."""
    lemmas: tuple[str, ...]
    """In a proof for every n: what Z3 proved, how it is put together, and what is trusted."""
    argument: str | None
    trusted: tuple[str, ...]
    coq: tuple[str, ...]
    """The theorems in proofs/Theorems.v that state the claim. `check` does not run Coq."""
    certificate: tuple[str, ...]
    """The files written."""
    resumed: int = field(compare=False)
    """How many pieces came from the resume file."""
    seconds: float = field(compare=False)
    _given: tuple[str, ...]
    _caveats: tuple[str, ...]
    _denial: str
    _brief: bool
    """Whether a terminal gets one line of the scope, as a user's function makes it long."""
    count: int | None = None
    """If it was asked for: on how many profiles the claim fails, and `of` how many."""
    of: int | None = None
    _counted: str | None = None
    mechanism: Mechanism | None = field(default=None, compare=False)
    """The tree of questions, if the rule is obviously strategy-proof."""

    def expect(self, verdict: str, *, count: int | None = None) -> Self:
        """Raise ExpectationError unless this is the verdict, and this the count."""
        lookup("verdict", verdict, EXIT_STATUS)
        if count is not None and verdict == self.verdict:
            claim = f"{self.statement} on all but {count:,} profiles"
            return self._expect_value(claim, count == self.count, self.count)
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
        if self.count is not None:
            keys |= {"count": self.count, "of": self.of, "counted": self._counted}
        optional = {
            "reason": self.reason,
            "lemmas": list(self.lemmas),
            "argument": self.argument,
            "trusted": list(self.trusted),
            "coq": list(self.coq),
            "certificate": list(self.certificate),
            "resumed": self.resumed,
            "mechanism": self.mechanism and self.mechanism.to_json(),
        }
        return keys | {key: value for key, value in optional.items() if value}

    def _exit_status(self) -> int:
        return EXIT_STATUS["unknown" if self.reason else self.verdict]

    def _sizes(self) -> str:
        if self.n == "all":
            return "every n"
        return spell_sizes(self.proved if self.verdict == "holds" else (self.n,))

    def _summary(self) -> Summary:
        numbered = self.claim[-1].isdigit()
        claim = f"{self.claim}: {self.statement}" if numbered else self.statement
        scope = ", ".join((f"{self._sizes()} {self.domain}", *self._given, *self._caveats))
        return Summary(claim, scope, self.engine, self.verdict, self.seconds)

    def _first_line(self) -> str:
        """The verdict, followed by a sentence that is true."""
        asked = f"{'for' if self.n == 'all' else 'at'} {self._sizes()}"
        return {
            "holds": f"holds: {self.statement}",
            "fails": f"fails: {self._denial}",
            "unknown": f"unknown: it is not settled whether {self.statement} {asked}",
        }[self.verdict]

    def _findings(self, brief: bool = False) -> list[Block]:
        blocks: list[Block] = [Heading(self._first_line())]
        if self.count is not None:
            blocks.append(
                Paragraph(f"The claim fails on {self.count:,} of the {self.of:,} {self._counted}.")
            )
        if self.counterexample is not None:
            blocks += self.counterexample._blocks()
        if self.reason is not None:
            blocks.append(Paragraph(f"Reason: {self.reason}"))
        if self.proved and self.verdict != "holds":
            blocks.append(Paragraph(f"The claim holds for {spell_sizes(self.proved)}."))
        sizes = self._sizes()
        if self.verdict == "unknown":
            sizes = f"{spell_sizes(self.proved)} only" if self.proved else "no size is settled"
        shown = (self.scope[0], *self._caveats) if brief else self.scope[:2]
        blocks.append(Paragraph(f"Scope: {sizes}; {'; '.join(shown)}.".replace("....", "...")))
        blocks += (Paragraph(f"- {line}") for line in self.scope[2:] if not brief)
        blocks.append(
            Paragraph(f"Engine: {self.engine}, {self.seconds:.1f} s.{WHOLE_SCOPE * brief}")
        )
        if self.resumed:
            blocks.append(Paragraph(f"{self.resumed:,} finished pieces came from the resume file."))
        if self.certificate:
            checked = ", checked" if self.verdict == "holds" else ""
            blocks.append(Paragraph(f"Certificate{checked}: {listing(self.certificate)}."))
        if self.argument is not None:
            blocks.append(Heading("Lemmas, each proved by Z3 for a line of any length"))
            blocks += (Paragraph(f"{k}. {lemma}") for k, lemma in enumerate(self.lemmas, 1))
            blocks += (
                Heading("The induction"),
                Paragraph(self.argument),
                Heading("Taken on trust in this run"),
            )
            blocks += (Paragraph(f"- {assumption}") for assumption in self.trusted)
            blocks.append(
                Paragraph(
                    f"Coq proves the claim, induction included, as {' with '.join(self.coq)} in "
                    "proofs/Theorems.v. This run did not run Coq; `make proofs` does."
                )
            )
        return blocks

    def _blocks(self) -> list[Block]:
        return self._findings(self._brief) + (self.mechanism._blocks() if self.mechanism else [])

    def _report(self) -> list[Block]:
        return [
            *self._findings(),
            *(self.mechanism._report() if self.mechanism else ()),
            *(self.counterexample._figures() if self.counterexample else ()),
        ]


@dataclass(frozen=True, repr=False)
class ClaimList(Printable):
    summaries: Mapping[str, str]

    def to_json(self) -> Json:
        return {"claims": dict(self.summaries)}

    def _blocks(self) -> list[Block]:
        width = max(map(len, self.summaries))
        return [Paragraph(f"{name:{width}}  {text}") for name, text in self.summaries.items()]
