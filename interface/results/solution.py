"""The result of `solve`."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Self

from crawlerlab.models.claims.properties.efficient import Efficient
from crawlerlab.models.claims.properties.individually_rational import IndividuallyRational
from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import NOTHING, Outcome
from crawlerlab.models.rules.base import AnyRule, Detail, Moves
from crawlerlab.reports.document import Block, Heading, Paragraph, Sheet, Table, remarks, yes_no
from crawlerlab.reports.pictures.problems import drawable
from crawlerlab.reports.pictures.steps import steps_figure
from crawlerlab.reports.wording import allocation_table
from crawlerlab.results.allocated import Allocated
from crawlerlab.results.announcement import Announcement
from crawlerlab.results.common.base import FrozenDict, Json, Result, Summary
from crawlerlab.results.common.facts import Facts
from crawlerlab.results.common.problem_blocks import market_facts, preference_pictures
from crawlerlab.results.common.reasons import choice
from crawlerlab.results.common.run_notes import how_it_works
from crawlerlab.results.common.set_aside import (
    SetAside,
    explained,
    set_aside,
    set_aside_json,
    set_aside_notice,
)
from crawlerlab.results.problem import Name, Problem, facts_of
from crawlerlab.results.totals import Totals, totals_blocks
from crawlerlab.solver.job import TimeLeft

_MOST_TOLD = 24
"""With more agents, the steps in words would fill pages, so they wait for --trace."""


@dataclass(frozen=True)
class Step:
    """One step of a rule, as --trace shows it."""

    step: int
    assigned: Mapping[str, str | None]
    holdings: Mapping[str, str | None]
    """Who holds what as the step begins."""
    passed: tuple[str, ...]
    shifted: Mapping[str, str | None]
    text: str
    seats: tuple[tuple[str, ...], ...] = ()
    """The seats that the crawler has merged, as the step begins. Each has one holder."""


@dataclass(frozen=True, repr=False)
class Solution(Result):
    """What `solve` gives: who gets what, why, and whether that is efficient.

    >>> from crawlerlab import Problem, solve
    >>> rooms = Problem({"A": ["y", "x"], "B": ["x", "y"]}, endowment={"A": "x", "B": "y"})
    >>> found = solve(rooms, "ttc")
    >>> found.allocation, found.efficient
    ({'A': 'y', 'B': 'x'}, True)
    """

    problem: Problem
    rule: str
    notes: tuple[str, ...] = field(compare=False)
    """The problem's notes, and what there is to know about this run of the rule."""
    _outcome: Outcome
    _rule: AnyRule
    _moves: tuple[Moves, ...]
    _trace: bool
    _seconds: float = field(compare=False)
    _time_left: TimeLeft = field(compare=False)

    @property
    def _facts(self) -> Facts:
        return facts_of(self.problem)

    @cached_property
    def _view(self) -> Allocated:
        (instance, x), rule = self._outcome, self._rule
        steps = partial(tuple, self._moves if rule.stepwise else ())
        return Allocated(
            self._facts, rule, x, self._time_left, steps, asides=partial(rule.asides, instance)
        )

    @property
    def allocation(self) -> Mapping[str, str | None]:
        """Each agent's object, or None."""
        return self._view.by_name

    @property
    def axis(self) -> tuple[str, ...] | None:
        """The axis that the rule used, if it uses one."""
        axis = self._outcome.instance.axis
        return self._facts.names(axis) if axis and self._rule.reads_axis else None

    @cached_property
    def distances(self) -> Mapping[str, Fraction | None] | None:
        """With ideal points: how far each agent's object is from her ideal, in hours for times."""
        if (points := self._facts.points) is None:
            return None
        return FrozenDict(
            (a, points.distance(a, o) if o else None) for a, o in self.allocation.items()
        )

    @property
    def totals(self) -> Totals:
        """How many are placed, how many could be, and how many got which of their choices."""
        return self._view.totals

    def _sheets(self) -> list[Sheet]:
        return self._view.sheets()

    @cached_property
    def _judged(self) -> Outcome:
        instance = self._facts.judging(self._outcome.instance).with_own_objects()
        return Outcome(instance, self._outcome.allocation)

    @cached_property
    def efficient(self) -> bool:
        """Judged by the ties as they were given, even if they were broken for the rule."""
        return Efficient().test(self._judged) is None

    @cached_property
    def individually_rational(self) -> bool | None:
        """None when there is no endowment."""
        if self.problem.endowment is None:
            return None
        return IndividuallyRational().test(self._judged) is None

    @cached_property
    def set_aside(self) -> SetAside | None:
        """If the rule did not protect what people have now, this says why and who lost out."""
        protects = self._rule.reads_endowment and self.individually_rational is not False
        ignored_by = None if protects else self.rule
        x = self._outcome.allocation
        return set_aside(self._facts.given, self._facts.tenancy, ignored_by, x)

    @cached_property
    def _details(self) -> list[tuple[Moves, Detail]]:
        return list(zip(self._moves, self._rule.details(self._outcome.instance, self._moves)))

    @property
    def reasons(self) -> Mapping[str, str]:
        """For each agent, one sentence on how the object came about."""
        return self._view.reasons

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        instance = self._outcome.instance

        def named(moves: Moves) -> Mapping[str, str | None]:
            return FrozenDict(
                (instance.agents[i], None if o == NOTHING else instance.objects[o])
                for i, o in moves
            )

        steps = []
        for number, (moves, detail) in enumerate(self._details, 1):
            asked = tuple(instance.agents[i] for i in detail.passed)
            seats = tuple(map(self._facts.names, detail.seats))
            holdings, shifted = named(detail.holdings), named(detail.shifted)
            steps.append(Step(number, named(moves), holdings, asked, shifted, detail.text, seats))
        return tuple(steps)

    def expect(self, allocation: Mapping[Any, Name | None]) -> Self:
        """Raise ExpectationError unless this is the allocation."""
        wanted = {str(a): None if o is None else str(o) for a, o in allocation.items()}
        claim = f"{self.rule} gives ({', '.join(o or 'nothing' for o in wanted.values())})"
        return self._expect_value(claim, wanted == self.allocation, self.allocation)

    def _public(self) -> Announcement:
        source = self._facts.source
        return self._view.announcement(self._origin, source.options.get("seed") if source else None)

    def _json(self) -> Json:
        return {
            **set_aside_json(self.set_aside),
            "rule": self.rule,
            "allocation": dict(self.allocation),
            **({"distances": self._distances(str)} if self.distances else {}),
            "axis": self.axis and list(self.axis),
            "endowment": self.problem.endowment and dict(self.problem.endowment),
            "totals": self.totals.to_json(),
            "efficient": self.efficient,
            "individually_rational": self.individually_rational,
            **({"steps": [asdict(step) for step in self.steps]} if self._trace else {}),
            "reasons": dict(self.reasons),
            "notes": list(self.notes),
        }

    def _summary(self) -> Summary:
        return Summary(f"solve by {self.rule}", "one problem", "direct", "answered", self._seconds)

    def _distances(self, spell: Callable[[Fraction], str]) -> dict[str, str | None]:
        return {a: None if d is None else spell(d) for a, d in (self.distances or {}).items()}

    def _table(self) -> Table:
        problem, given, x = self.problem, self._facts.given, self._outcome.allocation
        choices = {agent: choice(given, i, x[i]) for i, agent in enumerate(given.agents)}
        owned, real = problem.endowment, self._facts.real_endowment
        started = owned if self._facts.tenancy.replaced else None
        far: dict[str, Mapping[str, str | None]] = {}
        if points := self._facts.points:
            far = {
                "ideal": {agent: str(points.ideals[agent].written) for agent in given.agents},
                "distance" + f" ({points.unit})" * bool(points.unit): self._distances(points.spell),
            }
        more = {"choice": choices, "had": real, "started from": started, **far}
        rows = [
            [
                *(agent, *([owned.get(agent, "")] if owned else []), item or "nothing"),
                *(choices[agent], *(column[agent] or "" for column in far.values())),
            ]
            for agent, item in self.allocation.items()
        ]
        data = Table(["agent", *["owns"] * bool(owned), "gets", "choice", *far], rows)
        return replace(allocation_table(self.allocation, more), data=data)

    def _efficiency(self) -> list[Block]:
        """Say whether the result is efficient, and where the lists leave something out."""
        instance = self._outcome.instance
        text = f"Efficient: {yes_no(self.efficient)}. "
        text += f"{'No' if self.efficient else 'Some'} change could help someone and hurt nobody."
        if self._facts.lost_ties:
            text = (
                "Efficient: not known. Ties were broken before this file was saved, and it does "
                f"not say which. With the ties as broken, the answer is {yes_no(self.efficient)}."
            )
        elif self._facts.broken and not self.efficient:
            text += " This goes by the ties as given. Without --break-ties, a rule can keep them."
        if instance.minimums and not self.efficient:
            text += " That change may break a minimum."
        own = zip(instance.agents, instance.rankings, instance.with_own_objects().rankings)
        if unlisted := [agent for agent, listed, whole in own if listed != whole]:
            text += (
                f" Some did not list what they have now: {listing(unlisted)}. It counts as their "
                "last choice."
            )
        return [Paragraph(text)]

    def _rationality(self) -> list[Block]:
        """Where the endowment was replaced, the answer is about the one that people really have."""
        rational, aside = self.individually_rational, self.set_aside
        if aside is not None and aside.lost_out is not None:
            rational = not aside.lost_out
        if rational is None:
            return []
        drawn = self._facts.real_endowment is None
        than = "with the endowment that --endowment gave" if drawn else "now"
        meaning = f"{'Nobody' if rational else 'Someone'} is worse off than {than}."
        return [Paragraph(f"Individually rational: {yes_no(rational)}. {meaning}")]

    def _findings(self) -> list[Block]:
        blocks = set_aside_notice(self.set_aside)
        blocks += Heading(f"Allocation by {self._rule.title}"), self._table()
        if self.axis:
            blocks.append(Paragraph(f"Axis: {' < '.join(self.axis)}"))
        blocks += self._efficiency() + totals_blocks(self._facts, self.totals, "--rule optimal")
        return blocks + self._rationality() + remarks(self.notes)

    def _step_texts(self) -> list[Block]:
        return [Paragraph(f"Step {step.step}. {step.text}") for step in self.steps]

    def _blocks(self) -> list[Block]:
        return self._findings() + ([Heading("Steps"), *self._step_texts()] if self._trace else [])

    def _report(self) -> list[Block]:
        instance, x = self._outcome
        how = how_it_works(self._facts, self._rule, self.set_aside)
        blocks = self._findings() + explained(how)
        blocks += market_facts(instance)
        blocks += self._view.reason_blocks()
        if drawable(instance) and self._rule.stepwise and self._rule.reads_endowment:
            blocks.append(steps_figure(instance, self._details))
        if self._trace or (len(instance.agents) <= _MOST_TOLD and self._rule.stepwise):
            blocks += (Heading("The steps in words"), *self._step_texts())
        return blocks + preference_pictures(self._facts.instance, instance, x)
