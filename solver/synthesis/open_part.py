"""The choices that propagation leaves open, and a solver's search among them.

A component is a set of problems that the axioms still link. Its choices affect no other component.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, product
from typing import NamedTuple

import numpy as np

from crawlerlab.models.graphs import members
from crawlerlab.models.synthesis.grid import Grids, Picks, RuleTable, Sets, as_mask, changed, sizes
from crawlerlab.solver import engines
from crawlerlab.solver.engines.base import Engine
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.constraints import Link
from crawlerlab.solver.synthesis.encoding import Choices

Pattern = Sequence[tuple[int, int]]
"""Problems, each with a set of allocations. A rule fits if it picks from every one of the sets."""


class Component(NamedTuple):
    left: dict[int, int]
    """The allocations left at each of its problems, as bits."""
    links: list[Link]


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
        self, grids: Grids, left: Sets, links: Sequence[Link], engine: str, job: Job
    ) -> None:
        self._grids, self.left, self._engine, self._job = grids, left, engine, job
        self.space, self._home = grids.space, _components(left, links, job)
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
        self,
        components: Sequence[Component],
        job: Job,
        one_of: Sequence[Pattern] = (),
        closest_to: Sequence[int] = (),
    ) -> Iterator[Picks]:
        """All ways to choose in these components. If there are patterns, one of them must fit.

        With a rule to be closest to, only those that differ from it, and at the fewest problems.
        """
        space, left = self.space, {k: mask for c in components for k, mask in c.left.items()}
        links = [link for component in components for link in component.links]
        if len(left) == 1 and not links and not one_of:
            yield from ({k: x} for k, mask in left.items() for x in members(mask))
            return
        options = {k: tuple(space.allocations_at(k)[x] for x in members(left[k])) for k in left}
        choices = Choices(space, options)
        among, circuit = choices.among, choices.circuit
        for a, b, allowed, *_ in job.track(links, "encoding what is open", len(links)):
            alike: dict[int, int] = {}
            for x in members(left[a]):
                if (ys := allowed[x] & left[b]) != left[b]:
                    alike[ys] = alike.get(ys, 0) | 1 << x
            choices.impose((-among(a, xs), among(b, ys)) for ys, xs in alike.items())
        if one_of:
            circuit.require(*(circuit.all(among(*part) for part in each) for each in one_of))
        if closest_to:
            from crawlerlab.solver.engines.cpsat_engine import CpSatEngine

            differs = [among(k, mask & ~(1 << closest_to[k])) for k, mask in left.items()]
            circuit.require(*differs)
            # Each of these literals needs its gates, even where the clause above is trivial.
            circuit.required += ((literal, -literal) for literal in differs)
            job.report("finding the nearest rule")
            solver: Engine = CpSatEngine(circuit.cnf(), job).with_fewest(differs)
        else:
            solver = engines.load(self._engine, circuit.cnf(), job)
        for true in solver.models([*circuit.inputs]):
            yield {k: space.allocations_at(k).index(x) for k, x in zip(left, choices.table(true))}

    def some_rule(self) -> RuleTable | Component:
        """A rule, or else a component that has no solution."""
        suspects = self.components
        picks = next(self.solutions(suspects, self._job), None) if suspects else {}
        if picks is not None:
            octets = self.left.view(np.uint8)
            first = (octets != 0).argmax(axis=1)
            octet = octets[np.arange(len(first)), first]
            lowest = 8 * first + np.bitwise_count(~octet & (octet - np.uint8(1)))
            return changed(lowest.astype(np.int16), picks)
        while half := len(suspects) // 2:
            solvable = next(self.solutions(suspects[:half], self._job), None) is not None
            suspects = suspects[half:] if solvable else suspects[:half]
        return suspects[0]

    def fitting(self, base: RuleTable, patterns: Iterator[Pattern]) -> RuleTable | None:
        """A rule that fits one of the patterns. `base` is any rule that meets the axioms."""
        batch = 16
        while some := list(islice(patterns, batch)):
            touched = _distinct(self.around(k) for pattern in some for k, _ in pattern)
            for picks in self.solutions(touched, self._job, some):
                return changed(base, picks)
            batch *= 32
        return None

    def other_than(self, table: RuleTable) -> RuleTable | None:
        """Another rule than this one, which must meet the axioms."""
        others = self.left & ~self._grids.only(table)
        for k in map(int, self.free[:1]):
            return changed(table, {k: next(members(as_mask(others[k])))})
        problems = (k for component in self.components for k in component.left)
        return self.fitting(table, ([(k, as_mask(others[k]))] for k in problems))

    def other_rules(self, known: Sequence[RuleTable], most: int, job: Job) -> Iterator[Picks]:
        """Further rules, as changes to the first known one, until there are at least `most`."""
        factors: list[list[Picks]] = []
        total = 1
        for component in chain(map(self.around, map(int, self.free)), self.components):
            if total >= most:
                break
            some = islice(self.solutions([component], job), -(-most // total))
            factors.append(list(job.track(some, "listing rules", None)))
            total *= len(factors[-1])
        varied = [k for factor in factors for k in factor[0]]
        inside = (t for t in known if set(np.flatnonzero(t != known[0]).tolist()) <= set(varied))
        seen = [table[varied].tolist() for table in inside]
        for parts in job.track(product(*factors), "listing rules", total):
            picks = {k: x for part in parts for k, x in part.items()}
            if [picks[k] for k in varied] not in seen:
                yield picks
