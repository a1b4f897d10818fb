"""A problem with named agents and objects."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import starmap
from os import PathLike
from pathlib import Path
from typing import Any, Self

from crawlerlab.arguments.seeds import seed_or_fresh
from crawlerlab.files import ties
from crawlerlab.files.atomic import write_atomically
from crawlerlab.files.draft import BrokenTies, build
from crawlerlab.files.formats import WRITERS, problem_writer
from crawlerlab.files.market.selection import Tenancy
from crawlerlab.files.points import Points
from crawlerlab.files.structured import from_keys
from crawlerlab.models.errors import InputError, listing
from crawlerlab.models.lotteries.random_rules import LotteryRule
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order
from crawlerlab.models.problems.ties import classes, ties_of, with_ties
from crawlerlab.models.rules.base import AnyRule, Moves
from crawlerlab.models.user.market import Market
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks
from crawlerlab.reports.formats import RENDERERS
from crawlerlab.reports.pictures.problems import MOST, curves_figure, drawable
from crawlerlab.reports.wording import first_column
from crawlerlab.results.common.addresses import WithoutAddresses
from crawlerlab.results.common.base import FrozenDict, Json, Printable
from crawlerlab.results.common.provenance import Source
from crawlerlab.results.common.set_aside import SetAside, explanation

Name = str | int

Ranking = tuple[Any, ...]
"""Names, best first. A tuple among them is a tie."""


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
    """What a rule is given, with any ties broken if that was asked for."""
    notes: tuple[str, ...] = field(compare=False)
    """What was decided in reading the problem. Results repeat these."""

    _source: Source | None = field(compare=False)
    _given: Instance = field(compare=False)
    """With the ties as people gave them. Results are judged by this."""
    _broken: BrokenTies | None = field(compare=False)
    _points: Points | None = field(compare=False)
    _tenancy: Tenancy = field(compare=False)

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
        vars(problem).update(
            _instance=instance.ties_broken() if broken else instance,
            notes=tuple(notes),
            _source=source,
            _given=instance,
            _broken=broken,
            _points=points,
            _tenancy=tenancy or Tenancy(),
        )
        return problem

    @property
    def _is_strict(self) -> bool:
        """Whether the rankings, as they were given, are complete and have no ties."""
        return self._given.complete and not self._given.has_ties

    @property
    def _lost_ties(self) -> bool:
        """Whether ties were broken before saving, by a release or a format that kept no record."""
        return not self._broken and any(note.startswith(ties.BROKEN) for note in self.notes)

    def _judging(self, prepared: Instance) -> Instance:
        """The problem as a rule saw it, but with the ties that people gave."""
        if not self._broken:
            return prepared
        rankings = zip(prepared.rankings, map(ties_of, self._given.rankings))
        return replace(prepared, rankings=tuple(starmap(with_ties, rankings)))

    def _explanation(self, rule: AnyRule | LotteryRule, aside: SetAside | None) -> str:
        text = explanation(rule, aside, self._real_endowment)
        if text and (self._broken or self._lost_ties):
            text += (
                " All this goes by the rankings after their ties were broken. By the ties as "
                "given, a trade may still help someone and hurt nobody."
            )
        if text and self._broken and self._broken.seed is not None:
            text += " Someone who knew the seed beforehand might have gained by a false ranking."
        return text

    @cached_property
    def _without_addresses(self) -> WithoutAddresses:
        everyone = self._source.everyone if self._source else self.agents
        return WithoutAddresses(everyone, self.agents, self.objects)

    def _public_notes(self, rule: str, reads_priorities: bool) -> tuple[str, ...]:
        """The notes that reveal no ranking, and that a public report must have."""
        said = (note.partition(", for ")[0] for note in self.notes if note.startswith(ties.BROKEN))
        hows = [f"{ties.BROKEN} {self._broken.how}"] if self._broken else dict.fromkeys(said)
        return *(f"{how}, before the rule was run." for how in hows), *self._unused(
            rule, reads_priorities
        )

    @property
    def agents(self) -> tuple[str, ...]:
        return self._instance.agents

    @property
    def objects(self) -> tuple[str, ...]:
        return self._instance.objects

    @cached_property
    def preferences(self) -> Mapping[str, Ranking]:
        """Each agent's objects, best first. A tuple among them is a tie that was kept."""
        return FrozenDict(zip(self.agents, map(self._ranking, self._instance.rankings)))

    @cached_property
    def endowment(self) -> Mapping[str, str] | None:
        """Newcomers are left out."""
        if (owned := self._instance.endowment) is None:
            return None
        return FrozenDict((a, self.objects[o]) for a, o in zip(self.agents, owned) if o != NOTHING)

    @cached_property
    def capacities(self) -> Mapping[str, int]:
        """Every object's places."""
        return FrozenDict(zip(self.objects, self._instance.places))

    @cached_property
    def minimums(self) -> Mapping[str, int]:
        """For the objects that have one: the fewest that each takes, unless it stays empty."""
        return FrozenDict((o, k) for o, k in zip(self.objects, self._instance.minimums or ()) if k)

    @cached_property
    def _placeable(self) -> int | None:
        from crawlerlab.solver.optimal.best import placeable

        return placeable(self._given)

    @cached_property
    def priorities(self) -> Mapping[str, tuple[str, ...]]:
        """For the objects that have priorities: some agents, the first served first."""
        queues = zip(self.objects, self._instance.priorities or ())
        return FrozenDict((o, tuple(self.agents[i] for i in q)) for o, q in queues if q)

    @property
    def axis(self) -> tuple[str, ...] | None:
        return None if self._instance.axis is None else self._names(self._instance.axis)

    @property
    def columns(self) -> Mapping[str, str]:
        """The role of each column, by its heading, if the problem was read from a table."""
        return FrozenDict(self._source.columns if self._source else {})

    def to_json(self) -> Json:
        """The keys of a problem file."""
        keys: Json = {"notes": list(self.notes)} if self.notes else {}
        mentioned = dict.fromkeys(o for ranking in self._instance.rankings for o in ranking)
        folded = {name.casefold() for name in self.objects}
        if self.objects != (self.axis or self._names(mentioned)) or len(folded) < len(self.objects):
            keys["objects"] = list(self.objects)
        if self.axis is not None:
            keys["axis"] = list(self.axis)
        rankings = zip(self.agents, self._instance.rankings)
        keys["preferences"] = {agent: list(self._ranking(r, list)) for agent, r in rankings}
        if self._broken:
            keys["broken_ties"] = {
                agent: [list(self._names(tier)) for tier in classes(ranking) if tier[1:]]
                for agent, ranking in zip(self.agents, self._given.rankings)
                if ties_of(ranking)
            }
            if self._broken.seed is not None:
                keys["broken_ties_seed"] = int(self._broken.seed)
        if self._points:
            keys |= self._points.keys(self.agents)
        if self.endowment is not None:
            keys["endowment"] = dict(self.endowment)
        if self._tenancy.held:
            keys["real_endowment"] = dict(self._tenancy.held)
        if self._tenancy.absent:
            keys["absent_tenants"] = list(self._tenancy.absent)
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

    @property
    def _real_endowment(self) -> Mapping[str, str] | None:
        return self.endowment if self._tenancy.replaced is None else self._tenancy.held or None

    def _unused(self, rule: str, reads_priorities: bool) -> tuple[str, ...]:
        """A note that reveals no ranking, if the rule ignores the priorities."""
        if reads_priorities or not self.priorities:
            return ()
        return (f"The objects' priorities play no part in {rule}; ttc uses them.",)

    def _run_notes(self, rule: str, reads_priorities: bool) -> tuple[str, ...]:
        return *self.notes, *self._unused(rule, reads_priorities)

    def _names(self, objects: Iterable[int]) -> tuple[str, ...]:
        return tuple(map(self.objects.__getitem__, objects))

    def _ranking(self, ranking: Order, tie: Callable[[Iterable[str]], object] = tuple) -> Ranking:
        if not ties_of(ranking):
            return self._names(ranking)
        tiers = map(self._names, classes(ranking))
        return tuple(tie(tier) if tier[1:] else tier[0] for tier in tiers)

    def _assignment(self, allocation: Allocation) -> Mapping[str, str | None]:
        objects = (None if item == NOTHING else self.objects[item] for item in allocation)
        return FrozenDict(zip(self.agents, objects))

    def _preference_table(self, marks: Moves = ()) -> Table:
        instance = self._instance
        lists = [[instance.spell(tier, " = ") for tier in classes(r)] for r in instance.rankings]
        longest = max(map(len, lists))
        owns = [] if self.endowment is None else ["owns"]
        header = [first_column(self.agents), *owns, *map(ordinal, range(1, longest + 1))]
        rows = []
        for agent, ranking in zip(self.agents, lists):
            owned = [] if self.endowment is None else [self.endowment.get(agent, "")]
            rows.append([agent, *owned, *ranking, *[""] * (longest - len(ranking))])
        marked = {(i, len(owns) + instance.rank(i, item)) for i, item in marks}
        return Table(header, rows, marked)

    def _market_facts(self, most: int = MOST) -> list[Block]:
        """The capacities and the priorities, if there are any."""
        blocks: list[Block] = []
        if self._instance.capacities is not None:
            places = (f"{item} ({count})" for item, count in self.capacities.items())
            blocks.append(Paragraph(f"Places: {listing(places, most)}"))
        if self.minimums:
            sizes = (f"{item} ({count})" for item, count in self.minimums.items())
            blocks.append(Paragraph(f"Minimums: {listing(sizes, most)}"))
        for item, queue in list(self.priorities.items())[:most]:
            blocks.append(Paragraph(f"Priority at {item}: {listing(queue, most)}"))
        if len(self.priorities) > most:
            blocks.append(Paragraph(f"{len(self.priorities) - most} more objects have priorities."))
        return blocks

    def _blocks(self) -> list[Block]:
        axis = [Paragraph(f"Axis: {' < '.join(self.axis)}")] if self.axis else []
        return [self._preference_table(), *axis, *self._market_facts(), *remarks(self.notes)]

    def _preference_pictures(
        self, instance: Instance | None = None, gets: Allocation | None = None
    ) -> list[Block]:
        """The preferences as curves and as a table, if they are few enough to look at."""
        if not drawable(self._instance):
            return [Paragraph(f"Pictures are drawn for up to {MOST} rankings and objects.")]
        figure = curves_figure(instance or self._instance, gets)
        return [Heading(figure.title), replace(self._preference_table(), picture=figure)]

    def _report(self) -> list[Block]:
        return (
            self._preference_pictures() + self._blocks()[1:]
            if drawable(self._instance)
            else self._blocks()
        )


def instance_of(problem: Problem) -> Instance:
    if isinstance(problem, Market):
        raise InputError('a market is no Problem; to run a rule on it, write rule("ttc")(market)')
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a Problem, from read(FILE) or Problem(...), not {type(problem).__name__}"
        )
    return problem._instance
