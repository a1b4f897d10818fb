"""The formulas by which older resume files know a user's axiom.

Those of versions 1 and 2 call the function once for each allocation. Such a file holds digests of
their clauses, so nothing here may change the order of the gates.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.claim import Case, Claim
from crawlerlab.models.claims.properties.user import UserClaim, UserProperty
from crawlerlab.models.claims.properties.user_pairs import UserPair
from crawlerlab.models.logic.symbolic import SymbolicOutcome, possibilities, unknown_reports
from crawlerlab.models.problems.instance import blank
from crawlerlab.models.rules.base import AnyRule


class _OfOne(UserProperty):
    def model(self, c: Circuit, outcome: SymbolicOutcome) -> Lit:
        problem, identity = outcome.instance, tuple(range(outcome.instance.n))
        return c.any(
            c.and_(owned, selected, -self.function.model(c, problem, blank(endowment, identity), x))
            for endowment, owned in possibilities(c, problem.endowment)
            for x, selected in possibilities(c, outcome.allocation)
        )


class _OfTwo(UserPair):
    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem, function, identity = a.instance, self.function, tuple(range(a.instance.n))
        reports = unknown_reports(c, problem) if function.own_reports else []
        both = replace(problem, profile=[*problem.profile, *reports])
        firsts = list(possibilities(c, a.allocation))
        for endowment, owned in possibilities(c, problem.endowment):
            instance = function.blank(endowment, identity)
            for change in function.changes(endowment):
                variant, differs = self.seconds(c, problem, reports, change)
                thens = list(possibilities(c, rule.model(c, variant)))
                fails = c.any(
                    c.and_(
                        first,
                        then,
                        -function.model(c, both, instance, function.argument(change, x, y)),
                    )
                    for x, first in firsts
                    for y, then in thens
                )
                yield Case(c.and_(owned, *differs, fails), variant)


def as_stored(claim: Claim, version: int) -> Claim:
    """The claim with the formula that it has in a resume file of this version."""
    if version < 4 and isinstance(claim, UserClaim):
        claim.function.try_stand_ins()
    if version < 3 and isinstance(claim, UserProperty | UserPair):
        claim = copy(claim)
        claim.__class__ = _OfOne if isinstance(claim, UserProperty) else _OfTwo
    return claim
