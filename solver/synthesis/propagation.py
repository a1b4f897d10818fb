"""Drop each allocation that conflicts with all that is left at another problem (arc consistency).

Bundles are propagated on arrays, and then all else one link at a time. Each step is
noted, so that an impossibility can be traced back to the few axiom instances behind it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice

import numpy as np

from crawlerlab.models import limits
from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.graphs import members
from crawlerlab.models.synthesis.bundles import Bundle
from crawlerlab.models.synthesis.grid import (
    Flags,
    Grids,
    Numbers,
    Sets,
    as_mask,
    as_row,
    occupied,
    pack,
)
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.constraints import Constraint, Link


class _Image:
    """Maps a set of allocations to all that a relation pairs with its members, a byte at a time."""

    def __init__(self, relation: Flags) -> None:
        rows = pack(np.pad(relation, ((0, -len(relation) % 8), (0, 0))))
        rows = rows.reshape(-1, 8, rows.shape[1])
        self._tables = np.zeros((len(rows), 256, rows.shape[2]), np.uint64)
        for bit in range(8):
            self._tables[:, 1 << bit : 2 << bit] = self._tables[:, : 1 << bit] | rows[:, bit, None]

    def __call__(self, sets: Sets) -> Sets:
        octets, image = sets.view(np.uint8), np.zeros_like(sets)
        for k, table in enumerate(self._tables):
            image |= table.take(octets[:, k], axis=0)
        return image


class _Arcs:
    """The bundles of all axioms on the same pairs of problems."""

    def __init__(self, bundle: Bundle) -> None:
        self.a, self.b, self.allowed = bundle.a, bundle.b, bundle.allowed
        self.axioms: tuple[Property, ...] = ()

    @cached_property
    def _rows(self) -> list[int]:
        return list(map(as_mask, pack(self.allowed)))

    def links(self, places: Numbers) -> Iterator[Link]:
        for a, b in zip(self.a[places].tolist(), self.b[places].tolist()):
            yield Link(a, b, self._rows, self.axioms, True)

    def binding(self, left: Sets) -> Iterator[Link]:
        """The links that rule out some pair of allocations which are left."""
        clash = _Image(~self.allowed)(left.take(self.a, axis=0)) & left.take(self.b, axis=0)
        return self.links(np.flatnonzero(occupied(clash)))


def _merged(constraints: Iterable[Constraint]) -> list[_Arcs]:
    merged: dict[Hashable, _Arcs] = {}
    for constraint in constraints:
        for bundle in constraint.bundles:
            arcs = merged.setdefault(bundle.key, _Arcs(bundle))
            arcs.allowed = arcs.allowed & bundle.allowed
            arcs.axioms += (constraint.axiom,)
    return list(merged.values())


def binding_links(constraints: Sequence[Constraint], left: Sets) -> Iterator[Link]:
    bundled = (link for arcs in _merged(constraints) for link in arcs.binding(left))
    return chain(bundled, *(constraint.links(left) for constraint in constraints))


class Propagation:
    def __init__(self, constraints: Sequence[Constraint], grids: Grids, job: Job) -> None:
        self._job, self.left = job, grids.everything()
        self.links: list[Link] = []
        """All that still constrains the allocations which are left."""
        self._array_steps: list[tuple[_Arcs, Numbers, Numbers, Numbers]] = []
        self._link_steps: list[tuple[Link, int]] = []
        # Direct tests come last, so that they see only what the arrays leave.
        for constraint in sorted(constraints, key=lambda c: not c.has_arrays):
            self.left = constraint.narrow(self.left)
        self.stuck = self._empty() or self._on_arrays(constraints) or self._on_links(constraints)
        """A problem at which nothing is left, if there is one."""

    def _empty(self) -> list[int]:
        return [int(k) for k in np.flatnonzero(~occupied(self.left))[:1]]

    def _on_arrays(self, constraints: Sequence[Constraint]) -> list[int]:
        left, clock = self.left, 0
        images: dict[bytes, _Image] = {}
        directed = []
        for arcs in self._job.track(_merged(constraints), "propagating", None):
            for *ends, relation in (arcs.a, arcs.b, arcs.allowed), (arcs.b, arcs.a, arcs.allowed.T):
                if (key := relation.tobytes()) not in images:
                    images[key] = _Image(relation)
                directed.append((arcs, ends[0], ends[1], images[key]))
        # An arc is revisited only where its source has changed since its last turn.
        changed_at, latest = np.zeros(len(left), np.int32), 0
        while directed and clock < latest + len(directed):
            arcs, source, target, image = directed[clock % len(directed)]
            done, turn = divmod(clock, len(directed))
            self._job.report(f"propagating, round {done + 1}", turn, len(directed))
            clock += 1
            places = np.flatnonzero(changed_at.take(source) >= clock - len(directed))
            if not len(places):
                continue
            before = left.take(target[places], axis=0)
            after = before & image(left.take(source[places], axis=0))
            if len(smaller := np.flatnonzero(occupied(before ^ after))):
                places, latest = places[smaller], clock
                # A problem may be the target of several arcs.
                np.bitwise_and.at(left, narrowed := target[places], after[smaller])
                changed_at[narrowed] = clock
                self._array_steps.append((arcs, source, target, places))
                if not occupied(left.take(narrowed, axis=0)).all():
                    return self._empty()
        return []

    def _on_links(self, constraints: Sequence[Constraint]) -> list[int]:
        every = self._job.track(binding_links(constraints, self.left), "listing what is open", None)
        links = list(islice(every, limits.OPEN_INSTANCES + 1))
        if len(links) > limits.OPEN_INSTANCES:
            raise TooLarge(
                f"over {limits.OPEN_INSTANCES:,} axiom instances stay open, too many for memory"
            )
        # Only links from outside the bundles can narrow anything at first.
        if not (todo := [link for link in links if not link.mutual]):
            self.links = links
            return []
        touching = defaultdict(list)
        for link in links:
            touching[link.a].append(link)
            touching[link.b].append(link)
        left = {k: as_mask(self.left[k]) for k in touching}
        for link in self._job.track(todo, "propagating", None):
            here = there = 0
            for x in members(left[link.a]):
                if ys := link.allowed[x] & left[link.b]:
                    here, there = here | 1 << x, there | ys
            for k, kept in (link.a, here), (link.b, there):
                if left[k] & ~kept:
                    left[k] &= kept
                    self.left[k] = as_row(left[k], self.left.shape[1])
                    self._link_steps.append((link, k))
                    if not left[k]:
                        return [k]
                    todo += touching[k]
        self.links = [
            link
            for link in links
            if any(left[link.b] & ~link.allowed[x] for x in members(left[link.a]))
        ]
        return []

    def causes(self, problems: Sequence[int]) -> list[Link]:
        """The links through which these problems lost allocations, directly or not."""
        needed, found = np.zeros(len(self.left), bool), []
        needed[list(problems)] = True
        for link, narrowed in reversed(self._link_steps):
            if needed[narrowed]:
                found.append(link)
                needed[[link.a, link.b]] = True
        for arcs, source, target, places in reversed(self._array_steps):
            places = places[needed[target[places]]]
            found += arcs.links(places)
            needed[source[places]] = True
        return found
