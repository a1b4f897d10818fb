"""How the result of `bijection` looks."""

from crawlerlab.models.errors import listing
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, remarks
from crawlerlab.reports.pictures.envy import envy_figure
from crawlerlab.reports.pictures.problems import drawable
from crawlerlab.reports.views.allocation import set_aside_notice
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.wording import first_column
from crawlerlab.results.bijection import Bijection

_MOST_LISTED = 12


def _graph_blocks(pair: Bijection) -> list[Block]:
    components = (f"{{{listing(part, _MOST_LISTED)}}}" for part in pair.components)
    blocks: list[Block] = [Heading("Envy, round by round")]
    if len(pair.order) > _MOST_LISTED:
        blocks.append(Paragraph("--json lists every round, chain and configuration."))
    else:
        for number, chains in enumerate(pair.chains, 1):
            blocks.append(Paragraph(f"Round {number}: {'; '.join(map(' -> '.join, chains))}"))
        verbs = {1: "is envied by", 2: "envies", 3: "has shortcuts to"}
        for kind, agent, others in pair.configurations:
            blocks.append(
                Paragraph(f"Configuration {kind}: {agent} {verbs[kind]} {', '.join(others)}")
            )
    return [*blocks, Paragraph(f"Components: {listing(components, _MOST_LISTED)}")]


@brief.register
def _brief(pair: Bijection) -> list[Block]:
    rows = [
        [a, str(pair.endowment[a]), str(pair.allocation[a]), listing(pair.envy[a])]
        for a in pair.order
    ]
    blocks: list[Block] = [
        *set_aside_notice(pair.set_aside),
        Heading("The priority order that gives the crawler's allocation"),
        Table([f"{first_column(pair.order)}, in order", "owns", "gets", "envies"], rows),
        Paragraph(f"Order (mapping {pair.mapping}): {', '.join(pair.order)}"),
        Paragraph(f"The paper's g (reading {pair.reading}): {', '.join(pair.printed_order)}"),
        *_graph_blocks(pair),
    ]
    if pair.table:
        rows = [
            [", ".join(map(str, part)) for part in (owns.values(), order, x.values())]
            for owns, order, x in pair.table
        ]
        blocks += (
            Heading("Every endowment"),
            Table(["endowment", "order", "allocation"], rows),
        )
    return blocks + remarks(pair.problem.notes)


@full.register
def _full(pair: Bijection) -> list[Block]:
    return _brief(pair) + ([envy_figure(pair._graph)] if drawable(pair.problem._instance) else [])
