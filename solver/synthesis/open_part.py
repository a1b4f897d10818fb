"""What propagation leaves open, split into independent components and handed to a solver."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from crawlerlab.models.graphs import members
from crawlerlab.models.synthesis.grid import Grid, Sets, Table, as_mask, sizes
from crawlerlab.solver import engines
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.encoding import Choices
from crawlerlab.solver.synthesis.forms import Link

Pattern = Sequence[tuple[int, int]]
"""Problems, each with a set of allocations. A rule fits if it picks from every one of the sets."""

Picks = dict[int, int]
"""The number of an allocation at each of some problems."""


class Component(NamedTuple):
    left: dict[int, int]
    """The allocations left at each of its problems, as bits."""
    links: list[Link]


def changed(table: Table, picks: Picks) -> Table:
    table = table.copy()
    table[list(picks)] = list(picks.values())
    return table


def _components(left: Sets, links: Sequence[Link], job: Job) -> dict[int, Component]:
    home: dict[int, Component] = {}
    for link in job.track(links, "finding components", len(links)):
        for k in link.a, link.b:
            if k not in home:
                home[k] = Component({k: as_mask(left[k])}, [])
        large, small = home[link.a], home[link.b]
        if len(large.left) < len(small.left):
            large, small = small, large
        if small is not large:
            large.left.update(small.left)
            large.links.extend(small.links)
            home.update(dict.fromkeys(small.left, large))
        large.links.append(link)
    return home


def _distinct(components: Iterable[Component]) -> list[Component]:
    return list({id(component): component for component in components}.values())


class OpenPart:
    def __init__(
        self, grid: Grid, left: Sets, links: Sequence[Link], engine: str, job: Job
    ) -> None:
        self._grid, self.left, self._engine, self._job = grid, left, engine, job
        self._home = _components(left, links, job)
        self.components = sorted(_distinct(self._home.values()), key=lambda c: len(c.left))
        unlinked = sizes(left) > 1
        unlinked[list(self._home)] = False
        self.free = np.flatnonzero(unlinked)
        """The problems with a choice that affects no other."""

    def around(self, problem: int) -> Component:
        if problem not in self._home:
            self._home[problem] = Component({problem: as_mask(self.left[problem])}, [])
        return self._home[problem]

    def solutions(
        self, components: Sequence[Component], one_of: Sequence[Pattern] = ()
    ) -> Iterator[Picks]:
        """All ways to choose in these components. If there are patterns, one of them must fit."""
        space, left = self._grid.space, {k: mask for c in components for k, mask in c.left.items()}
        links = [link for component in components for link in component.links]
        if len(left) == 1 and not links and not one_of:
            yield from ({k: x} for k, mask in left.items() for x in members(mask))
            return
        options = {k: tuple(space.allocations[x] for x in members(left[k])) for k in left}
        choices = Choices(space, options, self._job)
        among, circuit = choices.among, choices.circuit
        for a, b, allowed, *_ in self._job.track(links, "encoding what is open", len(links)):
            alike: dict[int, int] = {}
            for x in members(left[a]):
                if (ys := allowed[x] & left[b]) != left[b]:
                    alike[ys] = alike.get(ys, 0) | 1 << x
            choices.impose((-among(a, xs), among(b, ys)) for ys, xs in alike.items())
        if one_of:
            circuit.require(*(circuit.all(among(*part) for part in each) for each in one_of))
        number = {x: k for k, x in enumerate(space.allocations)}
        for true in engines.load(self._engine, circuit.cnf(), self._job).models([*circuit.inputs]):
            yield {k: number[x] for k, x in zip(left, choices.table(true))}

    def some_rule(self) -> Table | Component:
        """A rule, or else a component that has no solution."""
        suspects = self.components
        picks = next(self.solutions(suspects), None) if suspects else {}
        if picks is not None:
            octets = self.left.view(np.uint8)
            first = (octets != 0).argmax(axis=1)
            octet = octets[np.arange(len(first)), first]
            lowest = 8 * first + np.bitwise_count(~octet & (octet - np.uint8(1)))
            return changed(lowest.astype(np.int16), picks)
        while half := len(suspects) // 2:
            solvable = next(self.solutions(suspects[:half]), None) is not None
            suspects = suspects[half:] if solvable else suspects[:half]
        return suspects[0]

    def fitting(self, base: Table, patterns: Iterator[Pattern]) -> Table | None:
        """A rule that fits one of the patterns. `base` is any rule that meets the axioms."""
        batch = 16
        while some := list(islice(patterns, batch)):
            touched = _distinct(self.around(k) for pattern in some for k, _ in pattern)
            for picks in self.solutions(touched, some):
                return changed(base, picks)
            batch *= 32
        return None

    def other_than(self, table: Table) -> Table | None:
        """Another rule than this one, which must meet the axioms."""
        others = self.left & ~self._grid.only(table)
        for k in map(int, self.free[:1]):
            return changed(table, {k: next(members(as_mask(others[k])))})
        problems = (k for component in self.components for k in component.left)
        return self.fitting(table, ([(k, as_mask(others[k]))] for k in problems))
