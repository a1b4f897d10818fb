"""How the table of rules against axioms looks."""

from collections.abc import Iterator

from crawlerlab.models.sizes import spell_sizes
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.results.comparison import Comparison
from crawlerlab.results.verdict import Verdict


def _cell(verdict: Verdict) -> str:
    if verdict.verdict == "holds":
        return ", ".join(("yes", *verdict._caveats))
    return f"{'no' if verdict.verdict == 'fails' else 'unknown'} (n={verdict.n})"


def _where(line: str, holding: list[Verdict]) -> str:
    """Of which of the yeses a line of scope is said, in few words."""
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


@brief.register
def _brief(comparison: Comparison) -> list[Block]:
    rows, cells = comparison.verdicts.values(), comparison._cells()
    axioms = next(iter(rows))
    blocks: list[Block] = [
        Heading(f"Rules and axioms, {spell_sizes(comparison.sizes)}"),
        Table(["axiom", *comparison.verdicts], [[a, *(_cell(r[a]) for r in rows)] for a in axioms]),
        Paragraph(
            f"Scope: {cells[0].scope[0]}; a yes covers {spell_sizes(comparison.sizes)}, and a no "
            "names the smallest of these sizes that has a counterexample."
        ),
        *map(Paragraph, _scope(cells)),
    ]
    reasons = dict.fromkeys(cell.reason for cell in cells if cell.reason)
    blocks += (Paragraph(f"Reason for unknown: {reason}") for reason in reasons)
    for cell in cells:
        if cell.counterexample:
            blocks += (Heading(f"{cell._denial} (n={cell.n})"), *brief(cell.counterexample))
    return blocks
