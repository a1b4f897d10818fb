"""How the list of claims looks."""

from crawlerlab.reports.document import Block, Paragraph
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.results.claim_list import ClaimList


@brief.register
def _brief(claims: ClaimList) -> list[Block]:
    width = max(map(len, claims.summaries))
    return [Paragraph(f"{name:{width}}  {text}") for name, text in claims.summaries.items()]
