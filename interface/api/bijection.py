"""The verb `bijection`: from an endowment to the priority order with the same outcome, and back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations
from math import factorial
from typing import NamedTuple, Self

from crawlerlab.api.problem import Name, Problem, instance_of
from crawlerlab.api.result import FrozenDict, Json, Result, Summary
from crawlerlab.api.verb import verb
from crawlerlab.files.names import Names
from crawlerlab.models.appendix.bijection import endowment_for, order_for
from crawlerlab.models.appendix.envy import EnvyGraph
from crawlerlab.models.appendix.printed import READINGS, printed_order
from crawlerlab.models.errors import TooLarge, listing, lookup
from crawlerlab.models.graphs import members
from crawlerlab.models.instance import Instance, Order, Outcome
from crawlerlab.models.lotteries import RANDOM_PRIORITY
from crawlerlab.models.rules import CRAWLER
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.reports.envy_picture import envy_figure
from crawlerlab.reports.pictures import drawable
from crawlerlab.reports.progress import watched_job

MAX_TABLE = 8
_MOST_LISTED = 12

Agents = tuple[str, ...]


class Pairing(NamedTuple):
    endowment: Mapping[str, str | None]
    order: Agents
    allocation: Mapping[str, str | None]


@dataclass(frozen=True, repr=False)
class Bijection(Result):
    problem: Problem
    endowment: Mapping[str, str | None]
    order: Agents
    """Priority in this order gives the crawler's allocation. Each order serves one endowment."""
    allocation: Mapping[str, str | None]
    reading: str
    table: tuple[Pairing, ...] | None
    """With `all`: a row for each endowment."""
    _graph: EnvyGraph = field(compare=False)
    _seconds: float = field(compare=False)

    @cached_property
    def printed_order(self) -> Agents:
        """The paper's g, under `reading`. It gives the same allocation, but is not one-to-one."""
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

    def expect(self, order: Sequence[Name], *, printed: bool = False) -> Self:
        """Raise ExpectationError unless this is the order, or with `printed` the paper's order."""
        found, wanted = self.printed_order if printed else self.order, tuple(map(str, order))
        mapping = f"g as printed (reading {self.reading})" if printed else "the bijection"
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
            "endowment": dict(self.endowment),
            "order": list(self.order),
            "allocation": dict(self.allocation),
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
        return Summary("bijection", "one problem", "direct", "answered", self._seconds)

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
            Heading("The priority order that gives the crawler's allocation"),
            Table(["agent, in order", "owns", "gets", "envies"], rows),
            Paragraph(f"Order: {', '.join(self.order)}"),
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
        return blocks + self.problem._remarks()

    def _report(self) -> list[Block]:
        return self._blocks() + (
            [envy_figure(self._graph)] if drawable(self.problem._instance) else []
        )


def _paired(problem: Problem, instance: Instance) -> tuple[Outcome, Pairing]:
    outcome = CRAWLER.outcome(instance)
    order: Order = order_for(outcome)
    # The construction is verified only up to small sizes, so each use checks itself.
    assert RANDOM_PRIORITY.outcome(instance, order) == outcome.allocation
    assert endowment_for(outcome, order) == instance.owns
    names = tuple(instance.agents[agent] for agent in order)
    return outcome, Pairing(
        problem._assignment(instance.owns), names, problem._assignment(outcome.allocation)
    )


@verb
def bijection(
    problem: Problem,
    *,
    order: Sequence[Name] | None = None,
    all: bool = False,
    reading: str = "both",
) -> Bijection:
    """The priority order for the problem's endowment; or, given `order`, the endowment for that.

    >>> bijection(Problem({"A": ["x", "y"], "B": ["x", "y"]}, {"A": "y", "B": "x"})).order
    ('B', 'A')
    """
    instance, n = instance_of(problem), len(problem.agents)
    lookup("reading", reading, READINGS)
    if all and n > MAX_TABLE:
        raise TooLarge(f"--all lists n! endowments, and stops at {MAX_TABLE} agents; this has {n}")
    if order is not None or (all and instance.endowment is None):
        instance = instance.endowed(tuple(range(n)))
    instance = CRAWLER.prepare(instance)
    with watched_job() as job:
        if order is not None:
            turns = Names("agent", instance.agents).permutation(order, "--order")
            selected = Outcome(instance, RANDOM_PRIORITY.outcome(instance, turns))
            instance = instance.endowed(endowment_for(selected, turns))
        outcome, pairing = _paired(problem, instance)
        assert order is None or order_for(outcome) == turns
        table = None
        if all:
            endowments = job.track(permutations(range(n)), "mapping endowments", factorial(n))
            table = tuple(_paired(problem, instance.endowed(each))[1] for each in endowments)
    return Bijection(problem, *pairing, reading, table, EnvyGraph(outcome), job.elapsed)
