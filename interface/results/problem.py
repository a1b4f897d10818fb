"""A problem with named agents and objects."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self

from crawlerlab.arguments.whole_numbers import seed_or_fresh
from crawlerlab.files import ties
from crawlerlab.files.atomic import write_atomically
from crawlerlab.files.draft import BrokenTies, build
from crawlerlab.files.formats import WRITERS, problem_writer
from crawlerlab.files.market.selection import Tenancy
from crawlerlab.files.points import Points
from crawlerlab.files.structured import from_keys
from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.problems.ties import classes, ties_of
from crawlerlab.models.user.market import Market
from crawlerlab.reports.document import Block, Paragraph, remarks
from crawlerlab.reports.formats import RENDERERS
from crawlerlab.reports.pictures.problems import drawable
from crawlerlab.results.common.base import FrozenDict, Json, Printable
from crawlerlab.results.common.facts import Facts, Ranking
from crawlerlab.results.common.problem_blocks import (
    market_facts,
    preference_pictures,
    preference_table,
)
from crawlerlab.results.common.provenance import Source

Name = str | int


def _drafted(keys: Json, break_ties: str | None, seed: int | None) -> "Problem":
    draft = from_keys(keys)
    ties.break_ties(draft, break_ties, seed_or_fresh(seed))
    return Problem._of(build(draft), draft.notes, broken=draft.broken, points=draft.points)


@dataclass(frozen=True, init=False, repr=False)
class Problem(Printable):
    """Agents' rankings of objects, best first, with an endowment and an axis if there are any.

    >>> Problem({"Ana": ["attic", "loft"], "Bo": ["loft", "attic"]}).objects
    ('attic', 'loft')
    """

    _instance: Instance
    notes: tuple[str, ...] = field(compare=False)
    """What was decided in reading the problem. Results repeat these."""
    _facts: Facts = field(compare=False)

    def __init__(
        self,
        preferences: Mapping[Any, Sequence[Name | Sequence[Name]]],
        endowment: Mapping[Any, Name] | None = None,
        axis: Sequence[Name] | None = None,
        *,
        objects: Sequence[Name] | None = None,
        capacities: Mapping[Any, int] | None = None,
        priorities: Mapping[Any, Sequence[Name]] | None = None,
        minimums: Mapping[Any, int] | None = None,
        break_ties: str | None = None,
        seed: int | None = None,
    ) -> None:
        """A list within a ranking is a tie. `break_ties` is "listed" or "random", or keeps ties.

        `endowment` may leave out newcomers. `capacities` gives an object's places, 1 by default,
        `minimums` the fewest that it takes unless it stays empty, and `priorities` the agents whom
        it serves first.
        """
        keys: Json = {"preferences": preferences, "endowment": endowment, "axis": axis}
        keys |= {"objects": objects, "capacities": capacities, "priorities": priorities}
        keys["minimums"] = minimums
        vars(self).update(vars(_drafted(keys, break_ties, seed)))

    @classmethod
    def from_ideal_points(
        cls,
        positions: Mapping[Any, object],
        ideals: Mapping[Any, object],
        endowment: Mapping[Any, Name] | None = None,
        *,
        capacities: Mapping[Any, int] | None = None,
        priorities: Mapping[Any, Sequence[Name]] | None = None,
        minimums: Mapping[Any, int] | None = None,
        break_ties: str | None = None,
        seed: int | None = None,
    ) -> Self:
        """Each agent ranks the objects by the distance of their positions from her ideal.

        >>> Problem.from_ideal_points({"small": 12, "large": 30}, {"Ana": 25}).preferences
        {'Ana': ('large', 'small')}
        """
        keys: Json = {"positions": positions, "ideals": ideals, "endowment": endowment}
        keys |= {"capacities": capacities, "priorities": priorities}
        keys["minimums"] = minimums
        problem = cls.__new__(cls)
        vars(problem).update(vars(_drafted(keys, break_ties, seed)))
        return problem

    @classmethod
    def _of(
        cls,
        instance: Instance,
        notes: Iterable[str] = (),
        source: Source | None = None,
        tenancy: Tenancy | None = None,
        broken: BrokenTies | None = None,
        points: Points | None = None,
    ) -> Self:
        problem, broken = cls.__new__(cls), broken if instance.has_ties else None
        facts = Facts(instance, tuple(notes), source, tenancy or Tenancy(), broken, points)
        vars(problem).update(_instance=facts.instance, notes=facts.notes, _facts=facts)
        return problem

    @property
    def agents(self) -> tuple[str, ...]:
        return self._instance.agents

    @property
    def objects(self) -> tuple[str, ...]:
        return self._instance.objects

    @cached_property
    def preferences(self) -> Mapping[str, Ranking]:
        """Each agent's objects, best first. A tuple among them is a tie that was kept."""
        return FrozenDict(zip(self.agents, map(self._facts.ranking, self._instance.rankings)))

    @property
    def endowment(self) -> Mapping[str, str] | None:
        """What each agent owns. Newcomers are left out."""
        return self._facts.endowment

    @cached_property
    def capacities(self) -> Mapping[str, int]:
        """Every object's places."""
        return FrozenDict(zip(self.objects, self._instance.places))

    @cached_property
    def minimums(self) -> Mapping[str, int]:
        """For the objects that have one: the fewest that each takes, unless it stays empty."""
        return FrozenDict((o, k) for o, k in zip(self.objects, self._instance.minimums or ()) if k)

    @cached_property
    def priorities(self) -> Mapping[str, tuple[str, ...]]:
        """For the objects that have priorities: some agents, the first served first."""
        queues = zip(self.objects, self._instance.priorities or ())
        return FrozenDict((o, tuple(self.agents[i] for i in q)) for o, q in queues if q)

    @property
    def axis(self) -> tuple[str, ...] | None:
        return None if self._instance.axis is None else self._facts.names(self._instance.axis)

    @property
    def columns(self) -> Mapping[str, str]:
        """The role of each column, by its heading, if the problem was read from a table."""
        return FrozenDict(self._facts.source.columns if self._facts.source else {})

    def to_json(self) -> Json:
        """The keys of a problem file."""
        keys: Json = {"notes": list(self.notes)} if self.notes else {}
        mentioned = dict.fromkeys(o for ranking in self._instance.rankings for o in ranking)
        folded = {name.casefold() for name in self.objects}
        if self.objects != (self.axis or self._facts.names(mentioned)) or len(folded) < len(
            self.objects
        ):
            keys["objects"] = list(self.objects)
        if self.axis is not None:
            keys["axis"] = list(self.axis)
        rankings = zip(self.agents, self._instance.rankings)
        keys["preferences"] = {agent: list(self._facts.ranking(r, list)) for agent, r in rankings}
        if self._facts.broken:
            keys["broken_ties"] = {
                agent: [list(self._facts.names(tier)) for tier in classes(ranking) if tier[1:]]
                for agent, ranking in zip(self.agents, self._facts.given.rankings)
                if ties_of(ranking)
            }
            if self._facts.broken.seed is not None:
                keys["broken_ties_seed"] = int(self._facts.broken.seed)
        if self._facts.points:
            keys |= self._facts.points.keys(self.agents)
        if self.endowment is not None:
            keys["endowment"] = dict(self.endowment)
        if self._facts.tenancy.held:
            keys["real_endowment"] = dict(self._facts.tenancy.held)
        if self._facts.tenancy.absent:
            keys["absent_tenants"] = list(self._facts.tenancy.absent)
        if self._instance.capacities is not None:
            keys["capacities"] = dict(self.capacities)
        if self.minimums:
            keys["minimums"] = dict(self.minimums)
        if self.priorities:
            keys["priorities"] = {item: list(queue) for item, queue in self.priorities.items()}
        return keys

    def save(self, path: str | PathLike[str]) -> None:
        """Write a problem file in the format of the extension; or a report, such as .html."""
        if Path(path).suffix.lower() in RENDERERS.keys() - WRITERS.keys():
            super().save(path)
        else:
            write_atomically(Path(path), problem_writer(Path(path))(self.to_json()))

    def _below_the_table(self) -> list[Block]:
        axis = [Paragraph(f"Axis: {' < '.join(self.axis)}")] if self.axis else []
        return [*axis, *market_facts(self._instance), *remarks(self.notes)]

    def _blocks(self) -> list[Block]:
        return [preference_table(self._instance), *self._below_the_table()]

    def _report(self) -> list[Block]:
        if not drawable(self._instance):
            return self._blocks()
        return preference_pictures(self._instance) + self._below_the_table()


def facts_of(problem: Problem) -> Facts:
    if isinstance(problem, Market):
        raise InputError('a market is no Problem; to run a rule on it, write rule("ttc")(market)')
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a Problem, from read(FILE) or Problem(...), not {type(problem).__name__}"
        )
    return problem._facts


def instance_of(problem: Problem) -> Instance:
    return facts_of(problem).instance
