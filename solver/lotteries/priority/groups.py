"""Splitting a profile into groups that never compete, with lists cut to what can be reached."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crawlerlab.models.graphs import components, members
from crawlerlab.models.problems.instance import Order
from crawlerlab.solver.job import Job


class Kind(NamedTuple):
    """A kind of agent: `size` agents with the same ranking, as far down as they can get."""

    ranking: Order
    size: int


def _reachable(kinds: Sequence[Kind], job: Job) -> tuple[list[int], dict[int, int]]:
    """How deep each kind may have to go, and for each object the kinds that may take it.

    An agent goes past a prefix of her list only if others can take all of it. That needs a rival
    for its last object, and as many rivals in all as it has objects.
    """
    depth = [0] * len(kinds)
    claims: dict[int, int] = {}
    growing = True
    while growing:
        growing = False
        for k, (ranking, size) in enumerate(kinds):
            job.check_time()
            seen, rivals = 1 << k, size - 1
            for at, item in enumerate(ranking):
                if at == depth[k]:
                    depth[k], growing = at + 1, True
                    claims[item] = claims.get(item, 0) | 1 << k
                rivals += sum(kinds[j].size for j in members(claims[item] & ~seen))
                seen |= claims[item]
                if rivals <= at or (size == 1 and claims[item] == 1 << k):
                    break
    return depth, claims


def independent_groups(
    rankings: Sequence[Order], job: Job
) -> tuple[list[list[Kind]], dict[Order, Order]]:
    """The groups, and each ranking cut to the objects that an agent with it might get."""
    kinds = [Kind(*entry) for entry in Counter(rankings).items()]
    depth, claims = _reachable(kinds, job)
    cut = {kind.ranking: kind.ranking[:d] for kind, d in zip(kinds, depth)}
    rivals = [0] * len(kinds)
    for k, kind in enumerate(kinds):
        for item in cut[kind.ranking]:
            rivals[k] |= claims[item]
    groups = []
    for part in components((1 << len(kinds)) - 1, rivals):
        sizes: Counter[Order] = Counter()
        for k in members(part):
            sizes[cut[kinds[k].ranking]] += kinds[k].size
        groups.append([Kind(*entry) for entry in sizes.items()])
    return groups, cut


def influences(kinds: Sequence[Kind], most: int, job: Job) -> Iterator[list[Kind]]:
    """For each kind, a smaller problem in which it comes first and has the same chances.

    Lists are cut to the objects that matter: those that this kind lists, and those that anyone
    lists before one that matters. A kind is left out if more than `most` kinds can influence it.
    """
    listing: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for k, kind in enumerate(kinds):
        for length, item in enumerate(kind.ranking, 1):
            listing[item].append((k, length))
    for own in job.track(kinds, "finding who can influence whom", len(kinds)):
        waiting, matter, depth = list(own.ranking), set(own.ranking), Counter[int]()
        while waiting and len(depth) <= most:
            for k, length in listing[waiting.pop()]:
                if length > depth[k]:
                    new = [o for o in kinds[k].ranking[depth[k] : length] if o not in matter]
                    depth[k] = length
                    waiting += new
                    matter.update(new)
        if len(depth) > most:
            continue
        sizes = Counter({own.ranking: 0})
        for k in sorted(depth):
            sizes[kinds[k].ranking[: depth[k]]] += kinds[k].size
        yield [Kind(*entry) for entry in sizes.items()]
