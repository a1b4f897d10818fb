"""How good an allocation is in all: how many are placed, and at which of their choices."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any

from crawlerlab.models.errors import listing
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, below_minimum
from crawlerlab.reports.document import Block, Paragraph, ordinal
from crawlerlab.results.common.base import Json
from crawlerlab.results.problem import Problem


@dataclass(frozen=True)
class Totals:
    """For a lottery these are expected values, and `worst_rank` needs its list of allocations."""

    placed: Any
    placeable: int | None
    """As many as the rule `optimal` places, or `placed`, rounded up, if that is more."""
    choices: tuple[Any, ...]
    """How many get their first choice, their second, and so on."""
    total_rank: Any
    worst_rank: Any

    def to_json(self, spell: Callable[[Any], object] = int) -> Json:
        return {
            "placed": spell(self.placed),
            "placeable": self.placeable,
            "choices": list(map(spell, self.choices)),
            "total_rank": spell(self.total_rank),
            "worst_rank": None if self.worst_rank is None else spell(self.worst_rank),
        }


def _ranks(instance: Instance, x: Allocation) -> list[int]:
    return [instance.rank(agent, item) for agent, item in enumerate(x) if item != NOTHING]


def _totals(problem: Problem, counts: Mapping[int, Any], worst: Any, fewest: Any) -> Totals:
    choices = tuple(counts.get(rank, 0) for rank in range(1, max(counts, default=0) + 1))
    most = fewest if fewest == len(problem.agents) else problem._placeable
    if most is not None:
        most = max(most, ceil(fewest - 1e-9))  # An estimate may be off in its last digit.
    total = sum(rank * count for rank, count in counts.items())
    return Totals(sum(choices), most and int(most), choices, total, worst)


def totals(problem: Problem, x: Allocation) -> Totals:
    ranks = _ranks(problem._given, x)
    return _totals(problem, Counter(ranks), max(ranks, default=None), len(ranks))


def expected_totals(
    problem: Problem, chances: Chances, whole: Mapping[Allocation, Any] | None
) -> Totals:
    instance, counts = problem._given, dict[int, Any]()
    for agent, row in enumerate(chances):
        for item, chance in row.items():
            rank = instance.rank(agent, item)
            counts[rank] = counts.get(rank, 0) + chance
    worst = whole and sum(p * max(_ranks(instance, x), default=0) for x, p in whole.items())
    return _totals(problem, counts, worst, sum(counts.values()))


def _by_choice(counts: Iterable[Any], spell: Callable[[Any], str]) -> str:
    return listing((f"{ordinal(k)} for {spell(c)}" for k, c in enumerate(counts, 1) if c), 10)


def totals_blocks(
    problem: Problem, found: Totals, command: str, spell: Callable[[Any], str] = str
) -> list[Block]:
    """`command` is the way to place more, and any `spell` but `str` marks expected values."""
    lead = "Placed" if spell is str else "Placed on average"
    text = f"{lead}: {spell(found.placed)} of {len(problem.agents)}."
    if found.choices:
        text += f" Choices: {_by_choice(found.choices, spell)}."
        text += f" Total rank: {spell(found.total_rank)}."
    if found.placeable is None or found.placeable <= found.placed:
        return [Paragraph(text)]
    command += " without --break-ties" * bool(problem._broken)
    more = f"{found.placeable} could be placed. {command} does so, but under it a lie can pay."
    return [Paragraph(text), Paragraph(more)]


def minimum_notes(instance: Instance, x: Allocation) -> list[str]:
    """A sentence that reveals no ranking, if some objects end below their minimums."""
    short = [
        f"{instance.name(item)} ({load} of {least})"
        for item, load, least in below_minimum(instance, x)
    ]
    note = f"These end below their minimum: {', '.join(short)}. Only the optimal rules honour it."
    return [note] * bool(short)
