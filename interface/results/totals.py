"""How good an allocation is in all: how many are placed, and at which of their choices."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from math import ceil
from typing import Any

from crawlerlab.models.errors import OutOfTime, listing
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, below_minimum
from crawlerlab.reports.document import Block, Paragraph, ordinal
from crawlerlab.results.common.base import Json
from crawlerlab.results.common.facts import Facts
from crawlerlab.solver.job import TimeLeft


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
    _could_be_placed: int | None = field(default=None, compare=False, repr=False)
    """As many as `optimal` places, if that is more than `placed`."""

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


def _by_optimal(facts: Facts, placed: Any, time_left: TimeLeft) -> int | None:
    """How many `optimal` places, or a number that is no less and is at most `placed`."""
    instance = facts.given
    # Only minimums together with tenants can leave `optimal` without any allocation.
    possible = not (instance.minimums and instance.endowment)
    if possible and placed == (most := min(len(instance.agents), sum(instance.places))):
        return most
    with suppress(OutOfTime), time_left.job():
        return facts.placeable
    return None


def _totals(facts: Facts, counts: Mapping[int, Any], worst: Any, time_left: TimeLeft) -> Totals:
    choices = tuple(counts.get(rank, 0) for rank in range(1, max(counts, default=0) + 1))
    placed, total = sum(choices), sum(rank * count for rank, count in counts.items())
    if (most := _by_optimal(facts, placed, time_left)) is None:
        return Totals(placed, None, choices, total, worst)
    # An estimate may be off in its last digit, and sympy rounds to a number of its own.
    placeable = int(max(most, ceil(placed - 1e-9)))
    return Totals(placed, placeable, choices, total, worst, most if most > placed else None)


def totals(facts: Facts, x: Allocation, time_left: TimeLeft) -> Totals:
    ranks = _ranks(facts.given, x)
    return _totals(facts, Counter(ranks), max(ranks, default=None), time_left)


def expected_totals(
    facts: Facts, chances: Chances, whole: Mapping[Allocation, Any] | None, time_left: TimeLeft
) -> Totals:
    instance, counts = facts.given, dict[int, Any]()
    for agent, row in enumerate(chances):
        for item, chance in row.items():
            rank = instance.rank(agent, item)
            counts[rank] = counts.get(rank, 0) + chance
    worst = whole and sum(p * max(_ranks(instance, x), default=0) for x, p in whole.items())
    return _totals(facts, counts, worst, time_left)


def _by_choice(counts: Iterable[Any], spell: Callable[[Any], str]) -> str:
    return listing((f"{ordinal(k)} for {spell(c)}" for k, c in enumerate(counts, 1) if c), 10)


def totals_blocks(
    facts: Facts, found: Totals, command: str, spell: Callable[[Any], str] = str
) -> list[Block]:
    """`command` is the way to place more, and any `spell` but `str` marks expected values."""
    lead = "Placed" if spell is str else "Placed on average"
    text = f"{lead}: {spell(found.placed)} of {len(facts.given.agents)}."
    if found.choices:
        text += f" Choices: {_by_choice(found.choices, spell)}."
        text += f" Total rank: {spell(found.total_rank)}."
    if (most := found._could_be_placed) is None:
        return [Paragraph(text)]
    command += " without --break-ties" * bool(facts.broken)
    more = f"{most} could be placed. {command} does so, but under it a lie can pay."
    return [Paragraph(text), Paragraph(more)]


def minimum_notes(instance: Instance, x: Allocation) -> list[str]:
    """A sentence that reveals no ranking, if some objects end below their minimums."""
    short = [
        f"{instance.name(item)} ({load} of {least})"
        for item, load, least in below_minimum(instance, x)
    ]
    note = f"These end below their minimum: {', '.join(short)}. Only the optimal rules honour it."
    return [note] * bool(short)
