"""The result of `bijection`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

from crawlerlab.models.appendix.envy import EnvyGraph
from crawlerlab.models.appendix.mappings import MAPPINGS
from crawlerlab.models.appendix.printed import READINGS, printed_order
from crawlerlab.models.errors import listing
from crawlerlab.models.graphs import members
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, remarks
from crawlerlab.reports.pictures.envy import envy_figure
from crawlerlab.reports.pictures.problems import drawable
from crawlerlab.reports.wording import first_column
from crawlerlab.results.common.base import FrozenDict, Json, Result, Summary
from crawlerlab.results.common.set_aside import (
    SetAside,
    set_aside,
    set_aside_json,
    set_aside_notice,
)
from crawlerlab.results.problem import Name, Problem, facts_of, instance_of
from crawlerlab.solver.job import TimeLeft

_MOST_LISTED = 12

Agents = tuple[str, ...]


class Pairing(NamedTuple):
    endowment: Mapping[str, str | None]
    order: Agents
    allocation: Mapping[str, str | None]


@dataclass(frozen=True, repr=False)
class Bijection(Result):
    """An endowment, and the priority order that gives the same allocation as the crawler does from
    it. This pairing is what proves Theorem 3.

    >>> from crawlerlab import Problem, bijection
    >>> rooms = Problem({"A": ["y", "x"], "B": ["x", "y"]}, endowment={"A": "x", "B": "y"})
    >>> bijection(rooms).allocation
    {'A': 'y', 'B': 'x'}
    """

    problem: Problem
    endowment: Mapping[str, str | None]
    order: Agents
    """Priority in this order gives the crawler's allocation. Each order serves one endowment."""
    allocation: Mapping[str, str | None]
    mapping: str
    reading: str
    table: tuple[Pairing, ...] | None
    """With `all`: a row for each endowment."""
    _graph: EnvyGraph = field(compare=False)
    _time_left: TimeLeft = field(compare=False)

    @cached_property
    def printed_order(self) -> Agents:
        """The paper's g, under `reading`. It gives the same allocation, but is not one-to-one."""
        with self._time_left.job():
            return self._names(printed_order(self._graph, READINGS[self.reading]))

    @cached_property
    def envy(self) -> Mapping[str, Agents]:
        """Whom each agent envies, in the order of the rounds."""
        return FrozenDict(zip(self.problem.agents, map(self._names, self._graph.envies)))

    @cached_property
    def chains(self) -> tuple[tuple[Agents, ...], ...]:
        """For each round, its maximal envy chains."""
        return tuple(tuple(map(self._names, EnvyGraph.chains(r))) for r in self._graph.rounds)

    @property
    def components(self) -> tuple[Agents, ...]:
        return tuple(self._names(members(component)) for component in self._graph.components)

    @cached_property
    def configurations(self) -> tuple[tuple[int, str, Agents], ...]:
        """(1, l, those whose chains meet at l), (2, l, those to whom chains part from l), or
        (3, i, those whom i envies both directly and along a chain)."""
        found = sorted(self._graph.configurations())
        return tuple(
            (kind, self.problem.agents[i], self._names(others)) for kind, i, others in found
        )

    @cached_property
    def set_aside(self) -> SetAside | None:
        """If the endowment is not what people have now, this says why and who lost out."""
        problem, (used, x) = self.problem, self._graph.outcome
        ignored_by = (
            None if used.endowment == instance_of(problem).endowment else "bijection --order"
        )
        return set_aside(instance_of(problem), facts_of(problem).tenancy, ignored_by, x)

    def expect(self, order: Sequence[Name], *, printed: bool = False) -> Self:
        """Raise ExpectationError unless this is the order, or with `printed` the paper's order."""
        found, wanted = self.printed_order if printed else self.order, tuple(map(str, order))
        mapping = (
            f"g as printed (reading {self.reading})" if printed else MAPPINGS[self.mapping].title
        )
        return self._expect_value(f"{mapping} gives {', '.join(wanted)}", found == wanted, found)

    def _names(self, agents: Iterable[int]) -> Agents:
        return tuple(self.problem.agents[agent] for agent in agents)

    def _json(self) -> Json:
        names = self.problem.agents
        rounds = [
            {
                "envy": {names[i]: names[j] for i, j in arrows.items()},
                "chains": list(map(list, chains)),
            }
            for arrows, chains in zip(self._graph.rounds, self.chains)
        ]
        table = [row._asdict() | {"order": list(row.order)} for row in self.table or ()]
        return {
            **set_aside_json(self.set_aside),
            "endowment": dict(self.endowment),
            "order": list(self.order),
            "allocation": dict(self.allocation),
            "mapping": self.mapping,
            "printed_order": list(self.printed_order),
            "reading": self.reading,
            "envy": {agent: list(envied) for agent, envied in self.envy.items()},
            "rounds": rounds,
            "components": list(map(list, self.components)),
            "configurations": [
                {"configuration": kind, "agent": agent, "others": list(others)}
                for kind, agent, others in self.configurations
            ],
            **({"table": table} if table else {}),
            "notes": list(self.problem.notes),
        }

    def _summary(self) -> Summary:
        return Summary("bijection", "one problem", "direct", "answered", self._time_left.used)

    def _graph_blocks(self) -> list[Block]:
        components = (f"{{{listing(part, _MOST_LISTED)}}}" for part in self.components)
        blocks: list[Block] = [Heading("Envy, round by round")]
        if len(self.order) > _MOST_LISTED:
            blocks.append(Paragraph("--json lists every round, chain and configuration."))
        else:
            for number, chains in enumerate(self.chains, 1):
                blocks.append(Paragraph(f"Round {number}: {'; '.join(map(' -> '.join, chains))}"))
            verbs = {1: "is envied by", 2: "envies", 3: "has shortcuts to"}
            for kind, agent, others in self.configurations:
                blocks.append(
                    Paragraph(f"Configuration {kind}: {agent} {verbs[kind]} {', '.join(others)}")
                )
        return [*blocks, Paragraph(f"Components: {listing(components, _MOST_LISTED)}")]

    def _blocks(self) -> list[Block]:
        rows = [
            [a, str(self.endowment[a]), str(self.allocation[a]), listing(self.envy[a])]
            for a in self.order
        ]
        blocks: list[Block] = [
            *set_aside_notice(self.set_aside),
            Heading("The priority order that gives the crawler's allocation"),
            Table([f"{first_column(self.order)}, in order", "owns", "gets", "envies"], rows),
            Paragraph(f"Order (mapping {self.mapping}): {', '.join(self.order)}"),
            Paragraph(f"The paper's g (reading {self.reading}): {', '.join(self.printed_order)}"),
            *self._graph_blocks(),
        ]
        if self.table:
            rows = [
                [", ".join(map(str, part)) for part in (owns.values(), order, x.values())]
                for owns, order, x in self.table
            ]
            blocks += (
                Heading("Every endowment"),
                Table(["endowment", "order", "allocation"], rows),
            )
        return blocks + remarks(self.problem.notes)

    def _report(self) -> list[Block]:
        return self._blocks() + (
            [envy_figure(self._graph)] if drawable(instance_of(self.problem)) else []
        )
