"""All that is known of a problem as it was read. `Problem` is the public face of this."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import starmap
from typing import Any

from crawlerlab.files import ties
from crawlerlab.files.draft import BrokenTies
from crawlerlab.files.market.selection import Tenancy
from crawlerlab.files.points import Points
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order
from crawlerlab.models.problems.ties import classes, ties_of, with_ties
from crawlerlab.results.common.addresses import WithoutAddresses
from crawlerlab.results.common.base import FrozenDict
from crawlerlab.results.common.provenance import Source

Ranking = tuple[Any, ...]
"""Names, best first. A tuple among them is a tie."""


@dataclass(frozen=True, eq=False)
class Facts:
    given: Instance
    """With the ties as people gave them. Results are judged by this."""
    notes: tuple[str, ...] = ()
    source: Source | None = None
    tenancy: Tenancy = field(default_factory=Tenancy)
    broken: BrokenTies | None = None
    points: Points | None = None

    @cached_property
    def instance(self) -> Instance:
        """What a rule is given, with any ties broken if that was asked for."""
        return self.given.ties_broken() if self.broken else self.given

    @property
    def is_strict(self) -> bool:
        """Whether the rankings, as they were given, are complete and have no ties."""
        return self.given.complete and not self.given.has_ties

    @property
    def lost_ties(self) -> bool:
        """Whether ties were broken before saving, by a release or a format that kept no record."""
        return not self.broken and any(note.startswith(ties.BROKEN) for note in self.notes)

    @cached_property
    def endowment(self) -> Mapping[str, str] | None:
        if (owned := self.given.endowment) is None:
            return None
        return FrozenDict((agent, item) for agent, item in self.assignment(owned).items() if item)

    @property
    def real_endowment(self) -> Mapping[str, str] | None:
        """What people really have, whatever --endowment has put in its place."""
        return self.endowment if self.tenancy.replaced is None else self.tenancy.held or None

    @cached_property
    def placeable(self) -> int | None:
        from crawlerlab.solver.optimal.best import placeable

        return placeable(self.given)

    @cached_property
    def without_addresses(self) -> WithoutAddresses:
        agents = self.given.agents
        everyone = self.source.everyone if self.source else agents
        return WithoutAddresses(everyone, agents, self.given.objects)

    def judging(self, prepared: Instance) -> Instance:
        """The problem as a rule saw it, but with the ties that people gave."""
        if not self.broken:
            return prepared
        rankings = zip(prepared.rankings, map(ties_of, self.given.rankings))
        return replace(prepared, rankings=tuple(starmap(with_ties, rankings)))

    def names(self, objects: Iterable[int]) -> tuple[str, ...]:
        return tuple(map(self.given.objects.__getitem__, objects))

    def ranking(self, ranking: Order, tie: Callable[[Iterable[str]], object] = tuple) -> Ranking:
        if not ties_of(ranking):
            return self.names(ranking)
        tiers = map(self.names, classes(ranking))
        return tuple(tie(tier) if tier[1:] else tier[0] for tier in tiers)

    def assignment(self, allocation: Allocation) -> Mapping[str, str | None]:
        objects = (None if item == NOTHING else self.given.objects[item] for item in allocation)
        return FrozenDict(zip(self.given.agents, objects))

    def numbered(self, allocation: Mapping[str, str | None]) -> Allocation:
        number = {None: NOTHING} | {name: k for k, name in enumerate(self.given.objects)}
        return tuple(number[item] for item in allocation.values())
