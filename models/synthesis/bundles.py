"""An axiom about two problems, as arrays.

Take strategy-proofness, agent 1, and her rankings r and s. Whatever the others report, the same
pairs of allocations are allowed at r and at s: those in which neither report tempts her away from
the other. All these pairs of problems, with that one table of allowed pairs, are a *bundle*.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from crawlerlab.models.problems.changes import widened
from crawlerlab.models.problems.instance import NOTHING, Allocation, Order
from crawlerlab.models.synthesis.block import Block
from crawlerlab.models.synthesis.grid import Flags, Grid, Numbers
from crawlerlab.models.time_limit import check_time


class Bundle(NamedTuple):
    key: Hashable
    """Bundles with one key have the same pairs of problems."""
    a: Numbers
    b: Numbers
    allowed: Flags
    """Entry [x, y] says whether x at a and y at b meet the axiom, in both directions."""
    to: Block | None = None
    """The block whose problems b numbers, if it is not that of a."""


Lies = Iterator[tuple[int, int, int, int]]
"""Violations, each as (problem, allocation, second problem, allocation)."""


@dataclass(eq=False)
class Relations:
    """Which allocations may go together at a first and a second problem, for every profile."""

    allowed: Sequence[Flags]
    """Tables whose entry [x, y] says whether x at the first problem and y at the second will do."""
    which: Numbers
    """The number of the table. It has an axis for each agent's ranking and one for a liar's report.
    The axis of a ranking that makes no difference has a single entry."""

    def when(self, liar: int, truth: int, report: int) -> "Relations":
        r, s = truth % self.which.shape[liar], report % self.which.shape[-1]
        at = [slice(None)] * self.which.ndim
        at[liar], at[-1] = slice(r, r + 1), slice(s, s + 1)
        return Relations(self.allowed, self.which[tuple(at)])

    def backwards(self, rankings: Order | None = None) -> "Relations":
        """As seen from the second problem, where agent i has the ranking of agent rankings[i]."""
        which = self.which if rankings is None else self.which.transpose(*rankings, -1)
        return Relations([table.T for table in self.allowed], which)


class Instances(NamedTuple):
    """What an axiom asks of one change to the problems of one endowment."""

    relations: Relations
    endowment: Allocation
    """That of the second problem. An agent who has left owns NOTHING."""
    liar: int | None = None
    rankings: Order | None = None
    """If two agents exchange their rankings too, whose ranking each agent then has."""


Source = Callable[[Allocation], Iterable[Instances]]
"""Gives an axiom's instances at an endowment."""


def second_allocations(endowment: Allocation) -> Numbers:
    """The allocations of a second problem with this endowment, in the numbers of the first."""
    size = len(endowment) - endowment.count(NOTHING)
    return np.array([widened(y, endowment) for y in permutations(range(size))])


def _together(parts: Sequence[Relations], shape: Order) -> Iterator[tuple[Flags, Numbers | None]]:
    """Each table that all the parts allow together, with its profiles, or None if that is all."""
    if all(part.which.size == 1 for part in parts):
        table = reduce(np.logical_and, (part.allowed[part.which.item()] for part in parts))
        return iter([] if table.all() else [(table, None)])
    numbers = np.stack(np.broadcast_arrays(*(part.which[..., 0] for part in parts)), -1)
    found: dict[bytes, tuple[int, Flags]] = {}

    @cache
    def number(*tables: int) -> int:
        allowed = reduce(np.logical_and, (part.allowed[k] for part, k in zip(parts, tables)))
        return found.setdefault(allowed.tobytes(), (len(found), allowed))[0]

    kinds = np.array([number(*each) for each in numbers.reshape(-1, len(parts)).tolist()])
    places: Sequence[Numbers | None] = [None]
    if len(found) > 1:
        kinds = np.broadcast_to(kinds.reshape(numbers.shape[:-1]), shape).ravel()
        places = np.split(kinds.argsort(kind="stable"), np.bincount(kinds).cumsum())
    return ((table, at) for (_, table), at in zip(found.values(), places) if not table.all())


def _of_lies(grid: Grid, source: Source) -> Iterator[Bundle]:
    """Endowments at which the axiom asks the same are taken together."""
    alike: dict[tuple[int, tuple[Relations, ...]], list[int]] = {}
    for k, endowment in enumerate(grid.block.endowments):
        for liar in range(grid.n):
            if own := tuple(each.relations for each in source(endowment) if each.liar == liar):
                alike.setdefault((liar, own), []).append(k)
    for (liar, own), endowments in alike.items():
        reporting, shape = grid.reporting[liar], [len(grid.rank)] * grid.n
        shape[liar] = 1
        back = [relations.backwards() for relations in own]
        for r, s in combinations(range(len(reporting)), 2):
            check_time()
            parts = [*(R.when(liar, r, s) for R in own), *(R.when(liar, s, r) for R in back)]
            for allowed, at in _together(parts, tuple(shape)):
                if at is None and len(endowments) == len(grid.owns):
                    # This bundle is joined with those of other axioms about the same lie.
                    yield Bundle((liar, r, s), reporting[r], reporting[s], allowed)
                else:
                    a, b = (reporting[k].reshape(len(grid.owns), -1)[endowments] for k in (r, s))
                    yield Bundle(object(), _at(a, at), _at(b, at), allowed)


def _at(problems: Numbers, places: Numbers | None) -> Numbers:
    return (problems if places is None else problems[..., places]).ravel()


def _of_other_changes(grid: Grid, source: Source) -> Iterator[Bundle]:
    """Pairs of problems with the same table make one bundle, whatever the change."""
    shape = (len(grid.rank),) * grid.n
    profiles = np.arange(grid.block.profiles)
    pairs: dict[tuple[Block | None, bytes], list[tuple[Numbers, Numbers, Flags]]] = {}
    for endowment in grid.block.endowments:
        leading_to: dict[Allocation, list[Instances]] = {}
        for each in source(endowment):
            if each.liar is None:
                leading_to.setdefault(each.endowment, []).append(each)
        for other, instances in leading_to.items():
            check_time()
            parts, to, rankings = [i.relations for i in instances], None, instances[0].rankings
            if NOTHING in other:
                to, b = grid.smaller(other)
            elif endowment < other:
                back = (each for each in source(other) if each.endowment == endowment)
                parts += (each.relations.backwards(rankings) for each in back)
                b = profiles.reshape(shape).transpose(rankings or range(grid.n)).ravel()
                b = grid.block.start(other) + b
            else:
                continue
            a = grid.block.start(endowment) + profiles
            for table, at in _together(parts, shape):
                pairs.setdefault((to, table.tobytes()), []).append((_at(a, at), _at(b, at), table))
    for (to, _), found in pairs.items():
        firsts, seconds, tables = zip(*found)
        yield Bundle(object(), np.concatenate(firsts), np.concatenate(seconds), tables[0], to)


def bundles_of(grid: Grid, source: Source) -> Iterator[Bundle]:
    listed = cache(lambda endowment: list(source(endowment)))
    yield from _of_lies(grid, listed)
    yield from _of_other_changes(grid, listed)
