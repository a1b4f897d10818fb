"""A user's function of a market and an allocation, as a property."""

from copy import copy
from typing import Self

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.forms import (
    AcceptedByDiagram,
    Formula,
)
from crawlerlab.models.claims.properties.base import PointProperty, Property
from crawlerlab.models.claims.traits import BY_ENDOWMENT, NAMES_MATTER, Symmetry
from crawlerlab.models.domains import Domain
from crawlerlab.models.logic.symbolic import Symbolic, SymbolicOutcome, possibilities
from crawlerlab.models.problems.changes import Change
from crawlerlab.models.problems.instance import Allocation, Outcome
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.tracing.allocations import accepts
from crawlerlab.models.tracing.diagram import Diagram
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.models.user.axiom import Axiom


class UserClaim(Property):
    """An axiom that a user wrote as a function, of one problem or of two."""

    renames_in_rules = True
    """False if a rule is also run at sizes where its anonymity is not tested."""

    def __init__(self, function: Axiom, anonymous: bool) -> None:
        self.name, self.function, self.functions = function.name, function, (function,)
        self.phrase, self.negation = f"satisfies {self.name}", f"violates {self.name}"
        self.symmetry = self._symmetry(anonymous)

    def _symmetry(self, anonymous: bool) -> Symmetry:
        symmetry = BY_ENDOWMENT if anonymous else NAMES_MATTER
        return symmetry._replace(in_rules=self.renames_in_rules)

    def assuming(self, anonymous: bool) -> Self:
        other = copy(self)
        other.symmetry = self._symmetry(anonymous)
        return other

    def admit(self, n: int) -> None:
        self.function.admit(n)

    def paths(self, n: int, domain: Domain) -> int:
        return self.function.paths_at(n, domain)

    def _diagram(self, problem: Symbolic, endowment: Allocation, change: Change) -> Diagram:
        return self.function.diagram(problem.domain, endowment, change, problem.names)


class UserProperty(UserClaim, PointProperty):
    forms = AcceptedByDiagram(), Formula()

    def test(self, outcome: Outcome) -> Violation | None:
        instance, x = outcome
        if self.function(KnownOracle(instance), x):
            return None
        text = f"the allocation {instance.spell_allocation(x)} violates {self.name}"
        return Violation(text, tuple(enumerate(x)))

    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        problem, x = outcome
        where: dict[Diagram, list[Lit]] = {}
        for endowment, owned in possibilities(c, problem.endowment):
            diagram = self._diagram(problem, endowment, Change((), endowment))
            where.setdefault(diagram, []).append(owned)
        return c.any(
            c.and_(c.any(owned), -accepts(c, diagram, problem.profile, x))
            for diagram, owned in where.items()
        )
