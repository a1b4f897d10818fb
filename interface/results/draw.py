"""A real draw from a lottery."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from crawlerlab.models.lotteries.random_rules import Drawn, LotteryRule
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.rules.base import Moves, Run
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.reports.document import Block, Heading, Paragraph
from crawlerlab.reports.wording import allocation_table
from crawlerlab.results.allocated import Allocated
from crawlerlab.results.common.base import Json
from crawlerlab.results.common.facts import Facts
from crawlerlab.results.common.provenance import Origin
from crawlerlab.results.draw_verification import DrawVerification
from crawlerlab.results.totals import totals_blocks
from crawlerlab.solver.job import TimeLeft


class Draw(NamedTuple):
    """The allocation, and the order or the endowment that was drawn for it."""

    allocation: Mapping[str, str | None]
    order: tuple[str, ...] | None = None
    endowment: Mapping[str, str | None] | None = None


@dataclass(frozen=True)
class DrawReport:
    draw: Draw
    seed: int
    facts: Facts
    rule: LotteryRule
    prepared: Instance
    time_left: TimeLeft

    def _steps(self) -> Sequence[Moves]:
        if not isinstance(self.rule, Drawn):
            return ()
        number = {agent: i for i, agent in enumerate(self.prepared.agents)}
        order = tuple(map(number.__getitem__, self.draw.order or ()))
        lot = order or self.facts.numbered(self.draw.endowment or {})
        rule, instance = self.rule.run(self.prepared, lot)
        steps = rule.algorithm(Run.on(instance)).steps(KnownOracle(instance))
        return [moves for _, moves in steps] if rule.stepwise else ()

    @cached_property
    def view(self) -> Allocated:
        allocation, order, endowment = self.draw
        x = self.facts.numbered(allocation)
        return Allocated(
            self.facts, self.rule, x, self.time_left, self._steps, order or (), endowment or {}
        )

    def verification(self, public: bool = False) -> DrawVerification:
        if self.draw.order:
            return DrawVerification.of(self.seed, "order", self.prepared.agents)
        if not self.draw.endowment:
            return DrawVerification.of(self.seed, "allocation", ["the draw"])
        # Objects are listed as they are first mentioned, which is the first agent's ranking.
        objects = self.prepared.objects
        unnamed = [f"object {k}" for k, _ in enumerate(objects, 1)]
        return DrawVerification.of(self.seed, "endowment", unnamed if public else objects)

    def to_json(self) -> Json:
        return {
            "allocation": dict(self.draw.allocation),
            "draw": {key: v for key, v in self.draw._asdict().items() if v is not None},
            "verification": self.verification().to_json(),
            "reasons": dict(self.view.reasons),
        }

    def blocks(self, origin: Origin | None) -> list[Block]:
        more = {"had": self.facts.real_endowment, "started from": self.draw.endowment}
        order = self.draw.order
        return [
            Heading(f"Drawn with seed {self.seed}"),
            allocation_table(self.draw.allocation, more),
            *totals_blocks(self.facts, self.view.totals, "--rule optimal --draw"),
            *map(Paragraph, self.view.minimum_notes()),
            *([Paragraph(f"The order drawn: {', '.join(order)}.")] if order else []),
            *self.verification()._blocks(origin),
        ]
