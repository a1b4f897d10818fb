"""A counterexample in the field's words."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from crawlerlab.files.formats import WRITERS
from crawlerlab.models.claims.claim import Refutation
from crawlerlab.reports.document import Block, Figure, Paragraph, Table
from crawlerlab.reports.pictures.counterexample import before_and_after
from crawlerlab.reports.pictures.problems import curves_figure
from crawlerlab.results.common.base import FrozenDict, Json, Printable
from crawlerlab.results.common.facts import Facts, Ranking
from crawlerlab.results.common.problem_blocks import (
    preference_table,
)
from crawlerlab.results.problem import Problem, facts_of, instance_of


@dataclass(frozen=True, repr=False)
class Counterexample(Printable):
    """A problem on which a claim fails. It has been replayed on the rules' direct forms."""

    problem: Problem
    _refutation: Refutation

    @property
    def text(self) -> str:
        return self._refutation.violation.text

    @property
    def agent(self) -> str | None:
        """The agent who lies or is wronged, if it is one agent."""
        agent = self._refutation.violation.agent
        return None if agent is None else self.problem.agents[agent]

    @property
    def report(self) -> Ranking | None:
        """Her false report, for a lie. A tuple in it is a tie."""
        report = self._refutation.violation.report
        return None if report is None else facts_of(self.problem).ranking(report)

    @property
    def allocations(self) -> Mapping[str, Mapping[str, str | None]]:
        """The outcomes that show the failure, by label."""
        runs = self._refutation.outcomes
        return FrozenDict((label, Facts(at).assignment(x)) for label, (at, x) in runs)

    @property
    def variant(self) -> Problem | None:
        """The second problem, for a claim that compares two: after a lie, say, or a swap."""
        others = (run.instance for _, run in self._refutation.outcomes[1:])
        first = self._refutation.instance
        return next((Problem._of(other) for other in others if other != first), None)

    @property
    def rankings(self) -> Mapping[str, tuple[tuple[str, ...], ...]] | None:
        """For obvious strategy-proofness: the possible rankings when no question is safe."""
        sets = (tuple(map(facts_of(self.problem).names, some)) for some in self._refutation.sets)
        return FrozenDict(zip(self.problem.agents, sets)) or None

    def save(self, path: str | PathLike[str]) -> None:
        """Write the problem as a problem file; or a report, such as .html."""
        (self.problem.save if Path(path).suffix.lower() in WRITERS else super().save)(path)

    def to_json(self) -> Json:
        sets = {agent: list(map(list, some)) for agent, some in (self.rankings or {}).items()}
        optional = {
            "agent": self.agent,
            "report": self.report and [list(e) if isinstance(e, tuple) else e for e in self.report],
            "rankings": sets or None,
            "variant": self.variant and self.variant.to_json(),
        }
        return {
            "text": self.text,
            "problem": self.problem.to_json(),
            "allocations": {label: dict(x) for label, x in self.allocations.items()},
            **{key: value for key, value in optional.items() if value is not None},
        }

    def _impasse(self) -> list[Block]:
        refutation = self._refutation
        names = refutation.instance
        sets = [
            [agent, names.name(owned), names.spell(ranking)]
            for agent, owned, rankings in zip(names.agents, names.owns, refutation.sets)
            for ranking in rankings
        ]
        obstacles = [
            [
                names.agents[i],
                names.spell(truth),
                names.name(worst),
                names.spell(lie),
                names.name(best),
            ]
            for i, truth, worst, lie, best in refutation.obstacles
        ]
        return [
            Paragraph(f"Counterexample: {self.text}."),
            Table(["agent", "owns", "may have the ranking"], sets),
            Table(
                ["agent", "with the ranking", "may get", "but answering as", "may get her"],
                obstacles,
            ),
        ]

    def _blocks(self) -> list[Block]:
        if self.rankings:
            return self._impasse()
        table = preference_table(instance_of(self.problem), self._refutation.violation.marks)
        runs = [
            (label, dict(zip(instance.agents, map(instance.name, x))))
            for label, (instance, x) in self._refutation.outcomes
        ]
        header = [*table.header, *(f"gets ({label})" for label, _ in runs)]
        rows = [[*row, *(gets.get(row[0], "has left") for _, gets in runs)] for row in table.rows]
        return [Paragraph(f"Counterexample: {self.text}."), Table(header, rows, table.marked)]

    def _figures(self) -> list[Block]:
        if self.rankings:
            return []
        instance, violation = self._refutation.instance, self._refutation.violation
        runs = self._refutation.outcomes
        if len(runs) == 2 or violation.report:
            figure = before_and_after(self._refutation)
        else:
            figure = curves_figure(
                instance, runs[0][1].allocation if runs else None, violation.marks
            )
        caption = f"{self.text[0].upper()}{self.text[1:]}. {figure.caption}"
        return [Figure("The counterexample's preferences", caption, figure.drawing, figure.narrow)]

    def _report(self) -> list[Block]:
        return [*self._blocks(), *self._figures()]
