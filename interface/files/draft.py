"""A draft is a problem as a reader found it. `build` validates the drafts of all readers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from crawlerlab.files.limits import require_size
from crawlerlab.files.market import entries
from crawlerlab.files.market.entries import Capacity, Holding, PriorityList
from crawlerlab.files.names import Names, clean, normalized
from crawlerlab.files.points import Points
from crawlerlab.files.slips import slips
from crawlerlab.models.errors import InputError, listing
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order
from crawlerlab.models.problems.ties import with_ties


class Row(NamedTuple):
    agent: object
    ranking: Sequence[object]
    """Names, best first. A list among them is a tie."""
    place: str


class BrokenTies(NamedTuple):
    """Says that rules take each tie in the order listed, which a seed may have shuffled."""

    seed: int | None

    @property
    def how(self) -> str:
        return "in the order listed" if self.seed is None else f"at random with seed {self.seed}"


@dataclass
class Draft:
    rows: list[Row]
    endowment: list[Holding] | None = None
    axis: Sequence[object] | None = None
    objects: Sequence[object] | None = None
    notes: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    """The role of each column, if the file is a table."""
    details: dict[str, dict[str, str]] = field(default_factory=dict)
    """A table's other columns, such as ids and addresses, by heading and then by agent."""
    aliases: dict[str, list[str]] = field(default_factory=dict)
    """Each agent's other names, ids and addresses in a table."""
    occupants: list[Holding] | None = None
    """What a list of rooms says, if it has such a column. One cell may name several people."""
    numbers: set[str] = field(default_factory=set)
    """The cells that a spreadsheet holds as numbers, so that they may have lost their zeros."""
    broken: BrokenTies | None = None
    points: Points | None = None
    """The ideal points that the rankings were made from."""
    capacities: list[Capacity] = field(default_factory=list)
    minimums: list[Capacity] = field(default_factory=list)
    places: int = 1
    """The number of places in each object that `capacities` leaves out."""
    priorities: list[PriorityList] = field(default_factory=list)
    replaced: list[Holding] = field(default_factory=list)
    """What people really have, if the problem was saved with another endowment or none."""
    absent: tuple[str, ...] = ()
    """The tenants who were left out when the problem was saved."""
    has_only_ideals: bool = False
    """Whether each row still holds an ideal from a table, in place of a ranking."""

    def note(self, text: str) -> None:
        """Add a note once. A saved problem already has those from when it was first read."""
        if text not in self.notes:
            self.notes.append(text)

    def mentions(self) -> set[str]:
        return {str(name) for row in self.rows for name in untied(row.ranking)}

    def known(self) -> set[str]:
        """The objects that are declared, ranked or held, in folded case."""
        held = (entry.item for entry in self.endowment or ())
        names = *(self.objects or self.axis or self.mentions()), *held
        return {normalized(str(name)).casefold() for name in names}


def untied(ranking: Sequence[object]) -> Sequence[object]:
    """The names in a ranking, in the order listed."""
    if list not in map(type, ranking):
        return ranking
    return [name for entry in ranking for name in (entry if isinstance(entry, list) else [entry])]


def _tied(ranking: Sequence[object]) -> bytes:
    """For each name in a ranking, 1 if it is tied with the one before. Empty if it is strict."""
    if list not in map(type, ranking):
        return b""
    sizes = (len(entry) if isinstance(entry, list) else 1 for entry in ranking)
    return b"".join([b"\0".ljust(size, b"\1") for size in sizes if size])


def in_order(entries: list[tuple[float, Any]], descending: bool = False) -> list[object]:
    """The objects by their numbers. Equal numbers make a tie, in the order given."""
    entries.sort(key=itemgetter(0), reverse=descending)
    if len(set(map(itemgetter(0), entries))) == len(entries):
        return list(map(itemgetter(1), entries))
    levels = ([item for _, item in level] for _, level in groupby(entries, key=itemgetter(0)))
    return [level if len(level) > 1 else level[0] for level in levels]


def _agents(rows: list[Row]) -> Names:
    places: dict[str, str] = {}
    for row in rows:
        name = clean(row.agent, row.place)
        if name in places:
            raise InputError(f"{row.place}: the agent {name!r} appears twice (also {places[name]})")
        places[name] = row.place
    return Names("agent", places)


def _mentioned(rows: list[Row]) -> list[str]:
    """The objects in order of first mention, each in its most common spelling."""
    counts: Counter[object] = Counter()
    for row in rows:
        for name in row.ranking:
            if type(name) is not str or name not in counts:
                clean(name, row.place)
        counts.update(row.ranking)
    spellings: dict[str, Counter[str]] = {}
    for name, count in counts.items():
        text = clean(name, "preferences")
        spellings.setdefault(text.casefold(), Counter())[text] += count
    names: list[str] = []
    for group in spellings.values():
        # Spellings such as "a" and "A" are different objects if everybody ranks them all.
        distinct = min(group.values()) == len(rows)
        names += group if distinct else [group.most_common(1)[0][0]]
    return names


def _objects(draft: Draft) -> Names:
    place, listed = ("axis", draft.axis) if draft.objects is None else ("objects", draft.objects)
    if listed is None:
        return Names("object", _mentioned(draft.rows))
    objects = Names("object", dict.fromkeys(clean(name, place) for name in listed))
    objects.distinct(listed, place)
    return objects


def _with_unranked(draft: Draft, objects: Names) -> Names:
    """Add the objects that nobody ranks, but that have places or a tenant."""
    # The keys `axis` and `objects` declare every object.
    if draft.axis is not None or (draft.objects is not None and not draft.columns):
        return objects
    # Where each object has a column, or all rank them all, a tenant's other object is a slip.
    closed = draft.objects or all(len(row.ranking) == len(objects.names) for row in draft.rows)
    holdings = [] if closed else draft.endowment or []
    if extra := entries.unranked_objects(objects.names, draft.capacities, holdings):
        draft.note(f"Nobody ranks {listing(extra)}. Check that these are not misspelt.")
    return Names("object", (*objects.names, *extra))


def _endowment(
    draft: Draft, agents: Names, objects: Names, capacities: Sequence[int] | None
) -> Allocation | None:
    try:
        owns = entries.endowment_of(draft.endowment or (), agents, objects, capacities)
    except InputError as error:
        raise InputError(
            f"{error}. For a rule that needs no endowment, pass --endowment none"
        ) from None
    if new := [name for name, own in zip(agents.names, owns or ()) if own == NOTHING]:
        draft.note(f"Read as newcomers, who have nothing now: {listing(new)}.")
    return owns


def build(draft: Draft) -> Instance:
    """The problem with its ties, broken or not. What there is to say goes to the draft's notes."""
    if not draft.rows:
        raise InputError("there are no agents")
    # Agents that share one list, as on a PrefLib line, also share one ranking in memory.
    given = {id(row.ranking): row.ranking for row in draft.rows}
    names = {key: untied(ranking) for key, ranking in given.items()}
    tied = {id(names[key]): _tied(ranking) for key, ranking in given.items()}
    draft = replace(
        draft, rows=[row._replace(ranking=names[id(row.ranking)]) for row in draft.rows]
    )
    agents, objects = _agents(draft.rows), _with_unranked(draft, _objects(draft))
    if not objects.names:
        raise InputError("there are no objects")
    require_size(len(agents.names), len(objects.names), sum(len(row.ranking) for row in draft.rows))
    rankings: dict[int, Order] = {}
    for row in draft.rows:
        if (key := id(row.ranking)) not in rankings:
            rankings[key] = with_ties(objects.distinct(row.ranking, row.place), tied[key])
    lengths = {agent: len(row.ranking) for agent, row in zip(agents.names, draft.rows)}
    if short := [agent for agent, length in lengths.items() if length < len(objects.names)]:
        draft.note(f"Some lists are short, and unlisted means unacceptable: {listing(short, 4)}.")
    if empty := [agent for agent, length in lengths.items() if not length]:
        draft.note(f"Read as people who list nothing: {listing(map(repr, empty), 4)}.")
    for agent, item, place in draft.replaced:
        agents.find(agent, place)
        clean(item, place)
    capacities = entries.capacities_of(draft.capacities, objects, draft.places)
    instance = Instance(
        agents.names,
        objects.names,
        tuple(rankings[id(row.ranking)] for row in draft.rows),
        _endowment(draft, agents, objects, capacities),
        None if draft.axis is None else objects.permutation(draft.axis, "axis"),
        capacities,
        entries.priorities_of(draft.priorities, agents, objects),
        entries.minimums_of(draft.minimums, objects, capacities),
    )
    if short and draft.objects is None and draft.axis is None:
        declared = [str(entry.item) for entry in draft.capacities]
        for doubt in slips(instance, declared, bool(draft.columns)):
            draft.note(doubt)
    return instance
