"""How a fairness report and a comparison of two lotteries look."""

from crawlerlab.models.lotteries.fairness import FAIRNESS
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.results.common.probabilities import spell
from crawlerlab.results.fairness import Comparison, FairnessReport


@brief.register
def _report_brief(report: FairnessReport) -> list[Block]:
    depth = max((k for row in report._ranks.values() for k, p in enumerate(row, 1) if p), default=0)
    rows = [
        [
            agent,
            "" if rank is None else spell(rank, report._samples),
            *(spell(p, report._samples) for p in (*report._ranks[agent], *[0] * depth)[:depth]),
        ]
        for agent, rank in report._expected().items()
    ]
    title = "Ranks" if report._samples is None else "Estimated ranks"
    table = Table(["agent", "expected rank", *map(ordinal, range(1, depth + 1))], rows)
    blocks: list[Block] = [Heading(f"{title} under {report.rule}"), table]
    if any(sum(row) < 1 for row in report._ranks.values()):
        blocks.append(Paragraph("An expected rank counts the draws in which she gets something."))
    if report._samples is not None:
        return [*blocks, Paragraph("An estimate cannot settle efficiency or envy.")]
    verdicts = (
        (n, f"no; {report.witnesses[n]}" if n in report.witnesses else "yes") for n in FAIRNESS
    )
    return blocks + [Paragraph(f"{name}: {verdict}.") for name, verdict in verdicts]


@brief.register
def _comparison_brief(comparison: Comparison) -> list[Block]:
    agents, objects = comparison.problem.agents, comparison.problem.objects
    rows = [
        [agents[i], objects[o], *map(str, values)] for (i, o), values in comparison._cells.items()
    ]
    blocks: list[Block] = [
        Heading(" against ".join(comparison.rules)),
        Table(["agent", "object", *comparison.rules, "difference"], rows),
    ]
    if comparison.dominance:
        words = dict(zip(("first", "second"), comparison.rules))
        rows = [[agent, words.get(word, word)] for agent, word in comparison.dominance.items()]
        blocks.append(Table(["agent", "stochastically dominant"], rows))
    return blocks
