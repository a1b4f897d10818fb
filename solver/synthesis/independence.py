"""Is an axiom independent of the others? It is if some rule meets the others and not it."""

from collections.abc import Iterator

import numpy as np

from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.errors import Bug
from crawlerlab.models.graphs import members
from crawlerlab.models.synthesis.grid import RuleTable, Sets, as_mask, occupied
from crawlerlab.solver.synthesis.constraints import Constraint
from crawlerlab.solver.synthesis.findings import Witness
from crawlerlab.solver.synthesis.open_part import Component, Pattern
from crawlerlab.solver.synthesis.propagation import binding_links
from crawlerlab.solver.synthesis.workspace import Workspace


def _violations(constraint: Constraint, left: Sets) -> Iterator[Pattern]:
    """Every way to violate the axiom with the allocations that are left."""
    bad = left & ~constraint.narrow(left)
    yield from ([(int(k), as_mask(bad[k]))] for k in np.flatnonzero(occupied(bad)))
    for a, b, allowed, *_ in binding_links([constraint], left):
        for x in members(as_mask(left[a])):
            if ys := as_mask(left[b]) & ~allowed[x]:
                yield [(a, 1 << x), (b, ys)]


def witness(work: Workspace, dropped: Property) -> Witness | None:
    """A rule that meets the other axioms and not this one. None if they imply it."""
    others = [axiom for axiom in work.space.axioms if axiom is not dropped]
    constraint = work.constraint(dropped)
    base: RuleTable | Component | None = None
    for base in work.known_rules(others):
        if violated := constraint.violation(base):
            return Witness(work.found(base), violated)
    propagation = work.propagate(others)
    if propagation.stuck:
        return None
    open_part = work.open_part(propagation)
    if isinstance(base := open_part.some_rule() if base is None else base, Component):
        return None
    if (table := open_part.fitting(base, _violations(constraint, open_part.left))) is None:
        return None
    violated = constraint.violation(table)
    if not violated or not work.meets(table, others):
        raise Bug("the rule that should lack just one axiom does not")
    return Witness(work.found(table), violated)
