"""A user's function of two problems and their allocations, as a property."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from crawlerlab.models.circuit import Circuit, Lit, Matrix, matrix_of
from crawlerlab.models.claims.claim import Case
from crawlerlab.models.claims.forms import (
    AcceptedByDiagram,
    Formula,
)
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.claims.properties.lies import SAME_DOMAIN, liars
from crawlerlab.models.claims.properties.smaller_markets import OfSmallerMarkets, leavers
from crawlerlab.models.claims.properties.swap_invariant import swappers
from crawlerlab.models.claims.properties.user import UserClaim
from crawlerlab.models.claims.variation import (
    ALL_REPORTS,
    ANY_ENDOWMENT,
    FEWER_AGENTS,
    ONE_REPORT,
    Variation,
)
from crawlerlab.models.domains import Preference
from crawlerlab.models.logic.symbolic import (
    Symbolic,
    SymbolicOutcome,
    possibilities,
    same_preference,
    unknown_reports,
)
from crawlerlab.models.problems.changes import Change
from crawlerlab.models.problems.instance import Allocation, Outcome
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.tracing.allocations import accepts
from crawlerlab.models.tracing.diagram import YES
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.models.user import two_markets
from crawlerlab.models.user.function import Supplied
from crawlerlab.models.user.two_markets import OfTwoMarkets


class _OfTwo(UserClaim):
    function: OfTwoMarkets

    def __init__(self, supplied: Supplied, anonymous: bool, second: "SecondProblem") -> None:
        super().__init__(second.function(supplied), anonymous)
        self.variation = second.variation
        reports = [SAME_DOMAIN] * self.function.own_reports
        self.terms = (f"in the second problem, {second.text}", *reports)

    def _violation(self, a: Outcome, b: Outcome, change: str, agents: Sequence[int]) -> Violation:
        problem, x = a
        text = (
            f"the outcome is {problem.spell_allocation(x)}; if {change}, it is "
            f"{b.instance.spell_allocation(b.allocation)}, and together these violate {self.name}"
        )
        return Violation(text, tuple((i, x[i]) for i in agents))


class UserPair(_OfTwo, PairProperty):
    """The second problem has the same agents and objects."""

    variant_label = "after the change"

    def violated(self, a: Outcome, b: Outcome) -> bool:
        first, second = a.instance, b.instance
        if self.function.own_reports:
            first = replace(first, rankings=first.rankings + second.rankings)
        change = Change((*liars(a, b), *swappers(a, b)), second.owns)
        argument = self.function.argument(change, a.allocation, b.allocation)
        return not self.function(KnownOracle(first), argument)

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        problem, second, lying, moved = a.instance, b.instance, liars(a, b), swappers(a, b)
        changes = (
            *(f"{problem.who(i)} reports {problem.spell(second.rankings[i])}" for i in lying),
            *(f"{problem.who(i)} owns {problem.name(second.owns[i])}" for i in moved),
        )
        violation = self._violation(a, b, " and ".join(changes), [*lying, *moved])
        if not lying:
            return violation
        return violation._replace(agent=lying[0], report=second.rankings[lying[0]])

    def seconds(
        self, c: Circuit, problem: Symbolic, reports: Sequence[Preference], change: Change
    ) -> tuple[Symbolic, list[Lit]]:
        """The second problem, and literals that say that each changed report differs."""
        variant, differs = replace(problem, endowment=matrix_of(change.endowment)), []
        for i in change.agents if reports else ():
            variant = variant.with_report(i, reports[i])
            differs.append(-same_preference(c, problem.profile[i], reports[i]))
        return variant, differs

    def model(self, c: Circuit, a: SymbolicOutcome, rule: AnyRule) -> Iterator[Case]:
        problem, x = a
        reports = unknown_reports(c, problem) if self.function.own_reports else []
        for endowment, owned in possibilities(c, problem.endowment):
            for change in self.function.changes(endowment):
                if (diagram := self._diagram(problem, endowment, change)).root != YES:
                    variant, differs = self.seconds(c, problem, reports, change)
                    fine = accepts(c, diagram, problem.profile, x, reports, rule.model(c, variant))
                    yield Case(c.and_(owned, *differs, -fine), variant)


class UserLie(UserPair):
    forms = AcceptedByDiagram(), Formula()


class UserSmallerMarket(_OfTwo, OfSmallerMarkets):
    renames_in_rules = False

    def changes(self, endowment: Allocation) -> Iterator[Change]:
        return self.function.changes(endowment)

    def changes_at(self, endowment: Allocation, x: Allocation) -> Iterator[Change]:
        return self.function.changes_at(endowment, x)

    def accepts(self, a: Outcome, change: Change, y: Allocation) -> bool:
        argument = self.function.argument(change, a.allocation, y)
        return self.function(KnownOracle(a.instance), argument)

    def model_change(
        self, c: Circuit, a: SymbolicOutcome, endowment: Allocation, change: Change, y: Matrix
    ) -> Lit:
        diagram = self._diagram(a.instance, endowment, change)
        return -accepts(c, diagram, a.instance.profile, a.allocation, y=y)

    def explain(self, a: Outcome, b: Outcome) -> Violation:
        gone = leavers(a, b)
        taken = ", ".join(o for o in a.instance.objects if o not in b.instance.objects)
        who = " and ".join(map(a.instance.who, gone))
        return self._violation(a, b, f"{who} leave{'s' * (len(gone) == 1)} with {taken}", gone)


class SecondProblem(NamedTuple):
    """How an axiom declares that its second problem may differ."""

    claim: type[UserPair | UserSmallerMarket]
    function: type[OfTwoMarkets]
    variation: Variation
    text: str


SECOND_PROBLEMS = {
    "one-report": SecondProblem(
        UserLie, two_markets.OneReport, ONE_REPORT, "one agent's report differs"
    ),
    "all-reports": SecondProblem(
        UserPair, two_markets.AllReports, ALL_REPORTS, "any reports may differ"
    ),
    "endowment": SecondProblem(
        UserPair, two_markets.OtherEndowment, ANY_ENDOWMENT, "the endowment is any other one"
    ),
    "departure": SecondProblem(
        UserSmallerMarket,
        two_markets.Departure,
        FEWER_AGENTS,
        "some agents have left with what they get, and whoever owned such an object inherits the "
        "endowment of the agent who took it",
    ),
    "withdrawal": SecondProblem(
        UserSmallerMarket,
        two_markets.Withdrawal,
        FEWER_AGENTS,
        "some agents have left with what they own",
    ),
}
