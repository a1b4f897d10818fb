"""How a fairness report and a comparison of two lotteries look."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from crawlerlab.models.lotteries.fairness import FAIRNESS
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.reports.wording import any_long, first_column, percent, with_percentages
from crawlerlab.results.common.probabilities import spell
from crawlerlab.results.fairness import Comparison, FairnessReport

Spell = Callable[[Any], str]

_MOST_RANKS = 6
_MEANINGS = {
    "sd-efficient": "no trade of chances could help all who take part in it",
    "envy-free": "everyone's own chances are at least as good for them as anyone else's",
    "equal-treatment": "people with the same ranking have the same chances",
}


def _rank_table(report: FairnessReport) -> Table:
    depth = max((k for row in report._ranks.values() for k, p in enumerate(row, 1) if p), default=0)
    expected, whole = report._expected(), partial(spell, samples=report._samples)

    def table(first: str, mean: Spell, chance: Spell, shown: int) -> Table:
        rows = []
        for agent, rank in expected.items():
            row: tuple[Any, ...] = (*report._ranks[agent], *[0] * depth)
            chances = *row[:shown], *[sum(row[shown:])] * (shown < depth)
            rows.append([agent, "" if rank is None else mean(rank), *map(chance, chances)])
        ranks = *map(ordinal, range(1, shown + 1)), *["lower"] * (shown < depth)
        return Table([first, "expected rank", *ranks], rows)

    values = chain(filter(None, expected.values()), *report._ranks.values())
    rounded = report._samples is None and any_long(values)
    mean: Spell = _two_places if rounded else whole
    chance: Spell = percent if rounded else whole
    shown = _MOST_RANKS if depth > _MOST_RANKS + 1 else depth
    brief_table = table(first_column(expected), mean, chance, shown)
    data = table("agent", whole, whole, depth)
    return replace(brief_table, data=data, rounded=rounded or shown < depth)


def _two_places(rank: Any) -> str:
    return f"{float(rank):.2f}"


@brief.register
def _report_brief(report: FairnessReport) -> list[Block]:
    title = "Ranks" if report._samples is None else "Estimated ranks"
    blocks: list[Block] = [Heading(f"{title} under {report.rule}"), _rank_table(report)]
    if any(sum(row) < 1 for row in report._ranks.values()):
        blocks.append(Paragraph("An expected rank counts only the draws that give something."))
    if report._samples is not None:
        return [*blocks, Paragraph("An estimate cannot settle efficiency or envy.")]
    for name in FAIRNESS:
        why = report.witnesses.get(name)
        verdict = f"no; {with_percentages(why)}" if why else f"yes; {_MEANINGS[name]}"
        blocks.append(Paragraph(f"{name}: {verdict}."))
    if report.rule == "ttc" and report.witnesses.keys() - {"sd-efficient"}:
        blocks.append(Paragraph("Tenancy and priorities are meant to give unequal chances."))
    return blocks


@brief.register
def _comparison_brief(comparison: Comparison) -> list[Block]:
    agents, objects = comparison.problem.agents, comparison.problem.objects
    cells, who = comparison._cells, first_column(agents)

    def table(first: str, chance: Callable[[Any], str]) -> Table:
        rows = [[agents[i], objects[o], *map(chance, values)] for (i, o), values in cells.items()]
        return Table([first, "object", *comparison.rules, "difference"], rows)

    rounded = any_long(chain(*cells.values()))
    blocks: list[Block] = [
        Heading(" against ".join(comparison.rules)),
        replace(table(who, percent if rounded else str), data=table("agent", str), rounded=rounded),
    ]
    if comparison.dominance:
        words = dict(zip(("first", "second"), comparison.rules))
        rows = [[agent, words.get(word, word)] for agent, word in comparison.dominance.items()]
        blocks.append(Table([who, "stochastically dominant"], rows))
    return blocks
