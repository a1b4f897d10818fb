"""Each axiom as a constraint on the allocations that are left, which means not yet ruled out.

An axiom's direct test judges one outcome, or one pair. An axiom is computed on arrays if it can be,
and these are compared with its direct test on seeded cases.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from random import Random
from typing import NamedTuple

import numpy as np

from crawlerlab.models import limits
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.base import PairProperty, PointProperty, Property
from crawlerlab.models.claims.properties.group_strategy_proof import GroupStrategyProof
from crawlerlab.models.claims.properties.lies import LieProperty
from crawlerlab.models.claims.properties.non_bossy import NonBossy
from crawlerlab.models.claims.properties.smaller_markets import OfSmallerMarkets
from crawlerlab.models.claims.properties.strategy_proof import StrategyProof
from crawlerlab.models.claims.properties.user import UserClaim
from crawlerlab.models.claims.variation import ALL_REPORTS
from crawlerlab.models.errors import Bug, TooLarge, ensure
from crawlerlab.models.graphs import members
from crawlerlab.models.synthesis.bundles import Bundle, Lies, Source, bundles_of
from crawlerlab.models.synthesis.circuit_bundles import FromCircuits, group_lies
from crawlerlab.models.synthesis.grid import (
    Flags,
    Grid,
    Grids,
    RuleTable,
    Sets,
    as_mask,
    as_row,
    sizes,
)
from crawlerlab.models.synthesis.rule_space import Requirement, RuleSpace
from crawlerlab.models.synthesis.user_bundles import FromDiagrams
from crawlerlab.solver.job import Job

SPOT_CHECKS = 40
_FEW_PATHS = 100_000


class Link(NamedTuple):
    """What some axioms allow at two problems together."""

    a: int
    b: int
    allowed: Sequence[int] | Mapping[int, int]
    """For each allocation left at a, those allowed at b, as bits."""
    axioms: tuple[Property, ...]
    mutual: bool
    """Whether the axioms' instances from b to a are included."""

    def requirements(self) -> Iterator[Requirement]:
        for axiom in self.axioms:
            yield Requirement(axiom, self.a, self.b)
            if self.mutual:
                yield Requirement(axiom, self.b, self.a)


class Constraint:
    """An axiom about one problem has `narrow`. One about two has `bundles`, `links` or both."""

    has_arrays = True

    def __init__(self, axiom: Property, grids: Grids, job: Job) -> None:
        self.axiom, self.grids, self.space, self.job = axiom, grids, grids.space, job
        self._contradiction = f"the arrays for {axiom.name} contradict its direct test"

    def narrow(self, left: Sets) -> Sets:
        return left

    @cached_property
    def bundles(self) -> list[Bundle]:
        return []

    def links(self, left: Sets) -> Iterator[Link]:
        """The instances outside the bundles that rule out something that is left."""
        return iter(())

    def suspects(self, table: RuleTable) -> Iterator[Link]:
        """Links at which the rule seems to violate the axiom. `violation` confirms them."""
        for _, a, b, allowed, _ in self.bundles:
            self.job.check_time()
            for k in np.flatnonzero(~allowed[table[a], table[b]])[:1]:
                yield Link(int(a[k]), int(b[k]), (), (self.axiom,), True)
        yield from self.links(self.grids.only(table))

    def violation(self, table: RuleTable) -> Requirement | None:
        """An instance that the rule violates, by the direct test."""
        for link in self.suspects(table):
            for r in link.requirements():
                if not self._allows(r.problem, r.other, table[r.problem], table[r.other]):
                    return r
            raise Bug(self._contradiction)
        return None

    def _allows(self, a: int, b: int, x: int, y: int) -> bool:
        at = self.space.allocations_at
        return self.space.allows(Requirement(self.axiom, a, b), at(a)[x], at(b)[y])

    def _problems(self) -> Iterator[int]:
        return self.job.track(range(self.space.size), f"testing {self.axiom.name}", self.space.size)

    def _agree(self, arrays: object, direct: bool) -> None:
        ensure(bool(arrays) == direct, self._contradiction)


class _DirectPoint(Constraint):
    has_arrays = False

    def narrow(self, left: Sets) -> Sets:
        left = left.copy()
        for k in self._problems():
            kept = sum(1 << x for x in members(as_mask(left[k])) if self._allows(k, k, x, x))
            left[k] = as_row(kept, left.shape[1])
        return left

    def suspects(self, table: RuleTable) -> Iterator[Link]:
        bad = (k for k in self._problems() if not self._allows(k, k, table[k], table[k]))
        return (Link(k, k, (), (self.axiom,), False) for k in bad)


class _ModelledPoint(Constraint):
    axiom: PointProperty

    def _seeded(self) -> Iterator[tuple[int, int]]:
        random = Random(0)
        for _ in range(SPOT_CHECKS):
            k = random.randrange(self.space.size)
            yield k, random.randrange(len(self.space.allocations_at(k)))

    @cached_property
    def _acceptable(self) -> Sets:
        every = self.job.track(
            self.grids, f"listing what {self.axiom.name} allows", len(self.grids)
        )
        sets = np.concatenate([grid.acceptable(self.axiom) for grid in every])
        for k, x in self._seeded():
            self._agree(as_mask(sets[k]) >> x & 1, self._allows(k, k, x, x))
        return sets

    def narrow(self, left: Sets) -> Sets:
        return left & self._acceptable

    def suspects(self, table: RuleTable) -> Iterator[Link]:
        bad = np.concatenate([g.violations(self.axiom, table[g.span]) for g in self.grids])
        for k, _ in self._seeded():
            self._agree(not bad[k], self._allows(k, k, table[k], table[k]))
        return (Link(int(k), int(k), (), (self.axiom,), False) for k in np.flatnonzero(bad))


class _DirectPair(Constraint):
    axiom: PairProperty
    has_arrays = False

    def links(self, left: Sets) -> Iterator[Link]:
        space, masks = self.space, list(map(as_mask, left))
        for a in self._problems():
            for _, _, b in space.pair_requirements(self.axiom, a):
                self.job.check_time()
                # A problem that is compared with itself has the same allocation on both sides.
                allowed = {
                    x: sum(
                        1 << y
                        for y in members(masks[b])
                        if self._allows(a, b, x, x if a == b else y)
                    )
                    for x in members(masks[a])
                }
                if any(ys != masks[b] for ys in allowed.values()):
                    yield Link(a, b, allowed, (self.axiom,), False)


class _Bundled(Constraint):
    @property
    def _are_exact(self) -> bool:
        """Whether the bundles rule out all that the axiom does at their pairs of problems."""
        return True

    def _source(self, grid: Grid) -> Source:
        assert isinstance(self.axiom, PairProperty)
        return FromCircuits([self.axiom], grid)

    def _in_space(self) -> Iterator[Bundle]:
        for grid in self.grids:
            for key, a, b, allowed, to in bundles_of(grid, self._source(grid)):
                first = self.space.first[to or grid.block]
                # Several bundles share a list, and a sum would copy it.
                a, b = (a + grid.first if grid.first else a), (b + first if first else b)
                yield Bundle((grid.first, key), a, b, allowed)

    @cached_property
    def bundles(self) -> list[Bundle]:
        activity, size = f"listing the instances of {self.axiom.name}", len(self.space.allocations)
        bundles, random = list(self.job.track(self._in_space(), activity, None)), Random(0)
        for _, a, b, allowed, _ in random.choices(bundles, k=SPOT_CHECKS) if bundles else ():
            k, x, y = map(random.randrange, (len(a), *allowed.shape))
            p, q = int(a[k]), int(b[k])
            if self._are_exact or not allowed[x, y]:
                self._agree(allowed[x, y], self._allows(p, q, x, y) and self._allows(q, p, y, x))
        return [bundle._replace(allowed=_padded(bundle.allowed, size)) for bundle in bundles]

    def _of_groups(
        self, left: Sets, lies_of: Callable[[Grid, dict[int, int]], Lies]
    ) -> Iterator[Link]:
        """The links in which several reports change. Each endowment is taken by itself."""
        for grid in self.grids:
            for first in range(0, grid.block.size, profiles := grid.block.profiles):
                sets = left[grid.span][first : first + profiles]
                if (total := sizes(sets).sum()) > limits.GROUP_OUTCOMES:
                    raise _too_many_outcomes(self.axiom, total)
                masks = dict(enumerate(map(as_mask, sets), first))
                for a, lies in groupby(
                    lies_of(grid, masks) if total else (), key=lambda lie: lie[0]
                ):
                    allowed: dict[int, dict[int, int]] = {}
                    for _, x, b, y in lies:
                        if b not in allowed:
                            allowed[b] = dict.fromkeys(members(masks[a]), masks[b])
                        allowed[b][x] &= ~(1 << y)
                    for b, rows in allowed.items():
                        yield Link(grid.first + a, grid.first + b, rows, (self.axiom,), False)


def _padded(allowed: Flags, size: int) -> Flags:
    """A smaller market has fewer allocations, and all sets have the same width."""
    missing = [(0, size - length) for length in allowed.shape]
    return allowed if allowed.shape == (size, size) else np.pad(allowed, missing)


class _Groups(_Bundled):
    @property
    def _are_exact(self) -> bool:
        return not self.space.domain.has_ties

    def _source(self, grid: Grid) -> Source:
        # If a liar keeps her object and another agent does not, he gains in one direction or the
        # other, unless he ties the two.
        return FromCircuits([StrategyProof(), *[NonBossy()] * self._are_exact], grid)

    def links(self, left: Sets) -> Iterator[Link]:
        return self._of_groups(left, group_lies)


class _Traced(_Bundled):
    axiom: UserClaim

    def _source(self, grid: Grid) -> FromDiagrams:
        return FromDiagrams(self.axiom.function, grid)

    def links(self, left: Sets) -> Iterator[Link]:
        if self.axiom.variation is not ALL_REPORTS:
            return iter(())
        self.job.count(f"testing {self.axiom.name} on groups", int(sizes(left).sum()))
        return self._of_groups(left, lambda g, masks: self._source(g).group_lies(masks))


_KINDS: dict[type, type[Constraint]] = {
    **{type(p): _ModelledPoint for p in PROPERTIES.values() if isinstance(p, PointProperty)},
    **{
        type(p): _Bundled
        for p in PROPERTIES.values()
        if isinstance(p, LieProperty | OfSmallerMarkets) or "endowment" in p.variation.changes
    },
    GroupStrategyProof: _Groups,
}
"""An axiom is looked up by its exact class, since a subclass may test something else."""


def is_bundled(axiom: Property) -> bool:
    return issubclass(_KINDS.get(type(axiom), Constraint), _Bundled)


def _too_many_outcomes(axiom: Property, total: int) -> TooLarge:
    return TooLarge(
        f"{axiom.name} would compare {total:,} outcomes with one another, and the limit is "
        f"{limits.GROUP_OUTCOMES:,}"
    )


def _paths(axiom: UserClaim, space: RuleSpace) -> int:
    paths = axiom.paths(space.n, space.domain)
    return paths * (len(space.whole.endowments) if axiom.function.reads_endowment else 1)


def kind_of(axiom: Property, space: RuleSpace) -> type[Constraint]:
    """How the axiom is computed. Raises at once if it is past a limit."""
    pair, instances = isinstance(axiom, PairProperty), space.size
    instances *= axiom.variation.count(space.n, space.domain)
    kind = _KINDS.get(type(axiom), _DirectPair if pair else _DirectPoint)
    # A function that reads everything is quicker to call on the few allocations that are left.
    if isinstance(axiom, UserClaim) and _paths(axiom, space) <= min(
        limits.TRACED_PATHS, max(_FEW_PATHS, 8 * instances)
    ):
        kind = _Traced if pair else _ModelledPoint
    if kind is _DirectPair and instances > limits.DIRECT_INSTANCES:
        raise TooLarge(
            f"{axiom.name} has {instances:,} instances to test one by one, and the limit is "
            f"{limits.DIRECT_INSTANCES:,}"
        )
    groups = kind is _Groups or axiom.variation is ALL_REPORTS
    if groups and space.whole.profiles > limits.GROUP_OUTCOMES:
        raise _too_many_outcomes(axiom, space.whole.profiles)
    return kind


def constraint_of(axiom: Property, grids: Grids, job: Job) -> Constraint:
    space, kind = grids.space, kind_of(axiom, grids.space)
    if isinstance(axiom, UserClaim) and kind.has_arrays:
        job.count(f"following {axiom.name} at n={space.n}", _paths(axiom, space))
        for endowment in space.whole.endowments:
            for change in axiom.function.changes(endowment):
                axiom.function.diagram(space.domain, endowment, change)
    return kind(axiom, grids, job)
