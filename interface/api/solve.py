"""The verb `solve`: one rule on one problem."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Self

from crawlerlab.api.problem import Name, Problem, instance_of
from crawlerlab.api.reasons import reasons
from crawlerlab.api.result import FrozenDict, Json, Result, Summary
from crawlerlab.api.rules import RuleLike, resolve_rule
from crawlerlab.api.verb import verb
from crawlerlab.files.names import Names
from crawlerlab.models.errors import InputError
from crawlerlab.models.instance import NOTHING, Instance, Outcome
from crawlerlab.models.market import KnownOracle
from crawlerlab.models.properties.efficient import Efficient
from crawlerlab.models.properties.individually_rational import IndividuallyRational
from crawlerlab.models.requirements import require_complete, require_fit
from crawlerlab.models.rules import PRIORITY
from crawlerlab.models.rules.base import AnyRule, Moves
from crawlerlab.models.rules.priority import Priority
from crawlerlab.models.rules.user import UserRule
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks, yes_no
from crawlerlab.reports.pictures import drawable, trace_figure
from crawlerlab.reports.progress import watched_job


@dataclass(frozen=True)
class Step:
    step: int
    assigned: Mapping[str, str | None]
    holdings: Mapping[str, str | None]
    """Who holds what as the step begins."""
    passed: tuple[str, ...]
    shifted: Mapping[str, str | None]
    text: str


@dataclass(frozen=True, repr=False)
class Solution(Result):
    problem: Problem
    rule: str
    notes: tuple[str, ...] = field(compare=False)
    """The problem's notes, and what there is to know about this run of the rule."""
    _outcome: Outcome
    _rule: AnyRule
    _trace: bool
    _seconds: float = field(compare=False)

    @cached_property
    def allocation(self) -> Mapping[str, str | None]:
        return self.problem._assignment(self._outcome.allocation)

    @property
    def axis(self) -> tuple[str, ...] | None:
        """The axis that the rule used, if it uses one."""
        axis = self._outcome.instance.axis
        return self.problem._names(axis) if axis and self._rule.reads_axis else None

    @cached_property
    def efficient(self) -> bool:
        return Efficient().test(self._outcome) is None

    @cached_property
    def individually_rational(self) -> bool | None:
        """None when there is no endowment."""
        if self.problem.endowment is None:
            return None
        return IndividuallyRational().test(self._outcome) is None

    @cached_property
    def _moves(self) -> list[tuple[Any, Moves]]:
        if isinstance(self._rule, UserRule):  # a user's function is not run again
            return [(0, tuple(enumerate(self._outcome.allocation)))]
        return list(self._rule.steps(KnownOracle(self._outcome.instance)))

    @cached_property
    def reasons(self) -> Mapping[str, str]:
        """For each agent, one sentence on why she got her object."""
        sentences = reasons(self._outcome, [m for _, m in self._moves], self._rule.stepwise)
        return FrozenDict(zip(self.problem.agents, sentences))

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        instance = self._outcome.instance

        def named(moves: Moves) -> Mapping[str, str | None]:
            return FrozenDict(
                (instance.agents[i], None if o == NOTHING else instance.objects[o])
                for i, o in moves
            )

        steps = []
        for number, (state, moves) in enumerate(self._moves, 1):
            text, holdings, passed, shifted = self._rule.detail(instance, state, moves)
            asked = tuple(instance.agents[i] for i in passed)
            steps.append(Step(number, named(moves), named(holdings), asked, named(shifted), text))
        return tuple(steps)

    def expect(self, allocation: Mapping[Any, Name | None]) -> Self:
        """Raise ExpectationError unless this is the allocation."""
        wanted = {str(a): None if o is None else str(o) for a, o in allocation.items()}
        claim = f"{self.rule} gives ({', '.join(o or 'nothing' for o in wanted.values())})"
        return self._expect_value(claim, wanted == self.allocation, self.allocation)

    def _json(self) -> Json:
        return {
            "rule": self.rule,
            "allocation": dict(self.allocation),
            "axis": self.axis and list(self.axis),
            "endowment": self.problem.endowment and dict(self.problem.endowment),
            "efficient": self.efficient,
            "individually_rational": self.individually_rational,
            **({"steps": [asdict(step) for step in self.steps]} if self._trace else {}),
            "reasons": dict(self.reasons),
            "notes": list(self.notes),
        }

    def _summary(self) -> Summary:
        return Summary(f"solve by {self.rule}", "one problem", "direct", "answered", self._seconds)

    def _table(self) -> Table:
        instance, x = self._outcome
        owned = self.problem.endowment
        rows = [
            [
                agent,
                *([owned[agent]] if owned else []),
                instance.name(x[i]),
                "" if x[i] == NOTHING else ordinal(instance.ranks[i][x[i]] + 1),
            ]
            for i, agent in enumerate(instance.agents)
        ]
        return Table(["agent", *(["owns"] if owned else []), "gets", "choice"], rows)

    def _facts(self) -> list[Block]:
        blocks: list[Block] = [Heading(f"Allocation by {self.rule}"), self._table()]
        if self.axis:
            blocks.append(Paragraph(f"Axis: {' < '.join(self.axis)}"))
        blocks.append(Paragraph(f"Efficient: {yes_no(self.efficient)}"))
        if (rational := self.individually_rational) is not None:
            blocks.append(Paragraph(f"Individually rational: {yes_no(rational)}"))
        return blocks + remarks(self.notes)

    def _step_texts(self) -> list[Block]:
        return [Paragraph(f"Step {step.step}. {step.text}") for step in self.steps]

    def _blocks(self) -> list[Block]:
        return self._facts() + ([Heading("Steps"), *self._step_texts()] if self._trace else [])

    def _report(self) -> list[Block]:
        instance, x = self._outcome
        blocks = [*self._facts(), Heading("Why each agent got her object")]
        blocks += map(Paragraph, self.reasons.values())
        if drawable(instance):
            steps = [
                (moves, self._rule.detail(instance, state, moves)) for state, moves in self._moves
            ]
            if steps[0][1].holdings:
                blocks.append(trace_figure(instance, steps))
        if self._trace or (drawable(instance) and self._rule.stepwise):
            blocks += (Heading("The steps in words"), *self._step_texts())
        return blocks + self.problem._pictures(instance, x)


def on_axis(instance: Instance, axis: Sequence[Name] | None) -> Instance:
    """The instance on an axis that the user names, which must fit."""
    if axis is not None:
        line = Names("object", instance.objects).permutation(axis, "--axis")
        instance = instance.on_axis(line)
        require_complete(instance, "--axis")
        require_fit(instance)
    return instance


@verb
def solve(
    problem: Problem,
    rule: RuleLike = "crawler",
    *,
    order: Sequence[Name] | None = None,
    axis: Sequence[Name] | None = None,
    trace: bool = False,
    timeout: float | None = None,
) -> Solution:
    """Run a rule. `order` is for "priority"; `trace` adds the steps to what is printed.

    >>> rooms = Problem({"A": ["y", "x"], "B": ["x", "y"]}, endowment={"A": "x", "B": "y"})
    >>> solve(rooms).allocation
    {'A': 'y', 'B': 'x'}
    """
    instance, chosen = instance_of(problem), resolve_rule(rule)
    if order is not None:
        if chosen is not PRIORITY:
            raise InputError(f"--order applies to the rule priority, not to {chosen.name}")
        chosen = Priority(Names("agent", instance.agents).permutation(order, "--order"))
    with watched_job(timeout) as job:
        instance = on_axis(instance, axis)
        outcome = chosen.outcome(chosen.prepare(instance))
    notes = (*problem.notes, *chosen.remarks(instance, outcome.instance))
    return Solution(problem, chosen.name, notes, outcome, chosen, trace, job.elapsed)
