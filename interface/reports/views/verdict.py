"""How the result of `check` looks."""

from crawlerlab.models.errors import listing
from crawlerlab.models.sizes import spell_sizes
from crawlerlab.reports.document import Block, Heading, Paragraph
from crawlerlab.reports.views.counterexample import counterexample_figures
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.results.verdict import Verdict


def _first_line(verdict: Verdict) -> str:
    """What is true."""
    return {
        "holds": f"holds: {verdict.statement}",
        "fails": f"fails: {verdict._denial}",
        "unknown": f"unknown: it is not settled whether {verdict.statement}",
    }[verdict.verdict]


def _findings(verdict: Verdict) -> list[Block]:
    blocks: list[Block] = [Heading(_first_line(verdict))]
    if verdict.count is not None:
        blocks.append(
            Paragraph(
                f"The claim fails on {verdict.count:,} of the {verdict.of:,} {verdict._counted}."
            )
        )
    if verdict.counterexample is not None:
        blocks += brief(verdict.counterexample)
    if verdict.reason is not None:
        blocks.append(Paragraph(f"Reason: {verdict.reason}"))
    if verdict.proved and verdict.verdict != "holds":
        blocks.append(Paragraph(f"The claim holds for {spell_sizes(verdict.proved)}."))
    blocks.append(Paragraph(f"Scope: {verdict._sizes()}; {'; '.join(verdict.scope[:2])}."))
    blocks += (Paragraph(f"- {line}") for line in verdict.scope[2:])
    blocks.append(Paragraph(f"Engine: {verdict.engine}, {verdict.seconds:.1f} s."))
    if verdict.resumed:
        blocks.append(Paragraph(f"{verdict.resumed:,} finished pieces came from the resume file."))
    if verdict.certificate:
        checked = ", checked" if verdict.verdict == "holds" else ""
        blocks.append(Paragraph(f"Certificate{checked}: {listing(verdict.certificate)}."))
    if verdict.argument is not None:
        blocks.append(Heading("Lemmas, each proved by Z3 for a line of any length"))
        blocks += (Paragraph(f"{k}. {lemma}") for k, lemma in enumerate(verdict.lemmas, 1))
        blocks += (
            Heading("The induction"),
            Paragraph(verdict.argument),
            Heading("Taken on trust in this run"),
        )
        blocks += (Paragraph(f"- {assumption}") for assumption in verdict.trusted)
        blocks.append(
            Paragraph(
                f"Coq proves the claim, induction included, as {' with '.join(verdict.coq)} in "
                "proofs/Theorems.v. This run did not run Coq; `make proofs` does."
            )
        )
    return blocks


@brief.register
def _brief(verdict: Verdict) -> list[Block]:
    return _findings(verdict) + (brief(verdict.mechanism) if verdict.mechanism else [])


@full.register
def _full(verdict: Verdict) -> list[Block]:
    return [
        *_findings(verdict),
        *(full(verdict.mechanism) if verdict.mechanism else ()),
        *(counterexample_figures(verdict.counterexample) if verdict.counterexample else ()),
    ]
