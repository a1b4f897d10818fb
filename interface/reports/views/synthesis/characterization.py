"""How the sets of axioms that single out a rule are shown."""

from crawlerlab.reports.document import Block, Paragraph, Table
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.reports.views.synthesis.base import choices, opening
from crawlerlab.results.synthesis import Characterization


@brief.register
def _brief(found: Characterization) -> list[Block]:
    blocks, findings = opening(found), found._findings
    for verb, axioms in ("satisfies", found.satisfied), ("violates", found.violated):
        if axioms:
            blocks.append(Paragraph(f"{found.rule} {verb}: {', '.join(axioms)}."))
    if sets := found.characterizations:
        rows = [[str(k), ", ".join(axioms) or "none at all"] for k, axioms in enumerate(sets, 1)]
        blocks.append(Table(["set", "axioms, each of which is needed"], rows))
    if findings.rival and findings.space:
        known = "".join(f", which is {name}," for name in findings.rival.names[:1])
        blocks.append(Paragraph(f"A rival{known} satisfies all that {found.rule} does."))
        picks = findings.differences.items()
        pairs = ((findings.space.problem(k), [[x] for x in pair]) for k, pair in picks)
        blocks += choices("The two", findings.undecided, [found.rule, "rival"], pairs)
    return blocks
