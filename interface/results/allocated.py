"""An allocation of a user's problem, as a solution, a draw and an announcement all see it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from crawlerlab.arguments.whole_numbers import seed_notes
from crawlerlab.models.lotteries.random_rules import LotteryRule
from crawlerlab.models.problems.instance import Allocation, Outcome
from crawlerlab.models.rules.base import AnyRule, Moves
from crawlerlab.reports.document import Block, Heading, Paragraph, Sheet, ordinal
from crawlerlab.results.announcement import Announcement
from crawlerlab.results.common.base import FrozenDict
from crawlerlab.results.common.facts import Facts
from crawlerlab.results.common.provenance import Origin
from crawlerlab.results.common.reasons import reasons
from crawlerlab.results.common.run_notes import how_it_works, public_notes
from crawlerlab.results.common.set_aside import set_aside
from crawlerlab.results.draw_verification import DrawVerification
from crawlerlab.results.record import record_sheets
from crawlerlab.results.totals import Totals, minimum_notes, totals
from crawlerlab.solver.job import TimeLeft


@dataclass(frozen=True)
class Allocated:
    facts: Facts
    rule: AnyRule | LotteryRule
    x: Allocation
    time_left: TimeLeft
    steps: Callable[[], Sequence[Moves]]
    """Gives the steps in which agents left with the best object that remained, if there are any."""
    order: Sequence[str] = ()
    """The order that was drawn."""
    started_from: Mapping[str, str | None] = field(default_factory=dict)
    """The endowment that was drawn."""
    asides: Callable[[], Mapping[int, str]] = dict

    @cached_property
    def by_name(self) -> Mapping[str, str | None]:
        return self.facts.assignment(self.x)

    @cached_property
    def totals(self) -> Totals:
        return totals(self.facts, self.x, self.time_left)

    @cached_property
    def _turns(self) -> dict[str, int]:
        return {agent: k for k, agent in enumerate(self.order, 1)}

    @cached_property
    def reasons(self) -> Mapping[str, str]:
        lots = {agent: f"Drawn {ordinal(k)}. " for agent, k in self._turns.items()}
        lots |= {agent: f"Started from {item}. " for agent, item in self.started_from.items()}
        # An object that the rule added to a tenant's list is not one of her choices.
        said = reasons(Outcome(self.facts.given, self.x), self.steps())
        for agent, aside in self.asides().items():
            said[agent] += f" {aside}"
        return FrozenDict((a, lots.get(a, "") + text) for a, text in zip(self.by_name, said))

    def reason_blocks(self) -> list[Block]:
        return [Heading("The reason for each result"), *map(Paragraph, self.reasons.values())]

    def minimum_notes(self) -> list[str]:
        return minimum_notes(self.facts.given, self.x)

    def sheets(self) -> list[Sheet]:
        return record_sheets(self.facts, self.x, self.reasons, self._turns)

    def announcement(
        self, origin: Origin | None, seed: int | None, tickets: DrawVerification | None = None
    ) -> Announcement:
        facts, rule = self.facts, self.rule
        ignored_by = None if rule.reads_endowment else rule.name
        aside = set_aside(facts.instance, facts.tenancy, ignored_by, None)
        return Announcement(
            rule.name,
            rule.title,
            how_it_works(facts, rule, aside),
            self.by_name,
            facts.real_endowment,
            aside.cause if aside else None,
            (*public_notes(facts, rule), *self.minimum_notes(), *seed_notes(seed)),
            tickets,
            origin and origin.public(),
        ).without_addresses(facts)
