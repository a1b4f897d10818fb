"""How the result of `synthesize` looks."""

from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.results.synthesis import Synthesis

_MOST_COMPARED = 8


def _differences(found: Synthesis) -> list[Block]:
    tables = [table() for table in found._findings.tables]
    rows = [
        [
            *map(p.spell, p.rankings),
            p.spell_allocation(p.owns),
            *map(p.spell_allocation, choices),
        ]
        for p, *choices in zip(found._space.problems, *tables)
        if len(set(choices)) > 1
    ]
    shown = f" The first 20 of {len(rows):,} are shown." if len(rows) > 20 else ""
    table = Table(
        [
            *(f"agent {k + 1}" for k in range(found.n)),
            "endowment",
            *(rule.name for rule in found.rules),
        ],
        rows[:20],
    )
    return [Paragraph(f"These rules differ at the following profiles only.{shown}"), table]


@brief.register
def _brief(found: Synthesis) -> list[Block]:
    blocks: list[Block] = [
        Heading(f"{found.verdict}: {found._summary().claim}"),
        Paragraph(f"Scope: n={found.n}; {'; '.join(found.scope)}."),
        Paragraph(f"Engine: {found.engine}, {found.seconds:.1f} s."),
    ]
    if found.reason:
        blocks.append(Paragraph(f"Stopped early: {found.reason}"))
    if found.verdict == "exists":
        blocks.append(Paragraph(f"Rules: {found._counted()}."))
        if found.matches is not None:
            blocks.append(Paragraph(f"Built-in among them: {', '.join(found.matches) or 'none'}."))
        if 1 < len(found._findings.tables) <= _MOST_COMPARED:
            blocks += _differences(found)
    return blocks + (brief(found.proof) if found.proof else [])
