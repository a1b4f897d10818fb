"""How the public form of an allocation looks."""

from crawlerlab.reports.document import Block, Heading, Notice, Paragraph, remarks
from crawlerlab.reports.views.allocation import allocation_table, explained, verification
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.results.announcement import Announcement


@brief.register
def _brief(shown: Announcement) -> list[Block]:
    drawn = f", drawn with seed {shown.tickets.seed}" if shown.tickets else ""
    return [
        *([Notice(shown.set_aside)] if shown.set_aside else []),
        Heading(f"Allocation by {shown.rule}{drawn}"),
        allocation_table(shown.allocation, {"had": shown.endowment}),
        *explained(shown.explanation),
        *(verification(shown.tickets, shown._origin) if shown.tickets else []),
        *remarks(shown.notes),
        Paragraph("This report leaves out everyone's ranking."),
    ]
