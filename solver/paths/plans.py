"""Which claims the engine `paths` can decide, and the batches that it makes of each."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from math import comb, prod
from typing import Any, NoReturn

from crawlerlab.models import limits
from crawlerlab.models.claims.catalogue import CLAIMS
from crawlerlab.models.claims.claim import Claim
from crawlerlab.models.claims.forms import (
    AcceptedByDiagram,
    AsManyEndowmentsAsOrders,
    Form,
    NoOutcomeWith,
    NoReportThat,
    SameOnOtherAxes,
    SameOutcome,
)
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import InputError, TooLarge
from crawlerlab.models.problems.axes import find_axes
from crawlerlab.models.problems.instance import Allocation, Order, standard
from crawlerlab.models.rules import PRIORITY
from crawlerlab.models.rules.base import AxisRule
from crawlerlab.models.rules.explored import rule_diagram
from crawlerlab.models.tracing.allocations import GETS, SAME, AxiomTest
from crawlerlab.models.tracing.boxes import split
from crawlerlab.models.tracing.diagram import Diagram
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.user.axiom import Axiom
from crawlerlab.solver.formula import batch_label
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths import group_lies, searchers
from crawlerlab.solver.paths.axiom_searchers import OutcomeSearcher, ReportSearcher
from crawlerlab.solver.paths.walk import Walker, pack
from crawlerlab.solver.pieces.batch import Batch, Found

PATHS = "paths"

_SMALL_ARRAY = 2**21


class NotByPaths(InputError):
    """The claim needs another engine."""


class Plan:
    """Makes the batches for a query. Each method looks for one kind of counterexample."""

    def __init__(self, query: Query, job: Job) -> None:
        self.query, self.job, self.identity = query, job, tuple(range(query.n))
        self.orders = orders_along(query.domain, self.identity)
        self.common = query.domain.packed(query.n), query.n
        self.pieces = max(1, 2 * 4 ** max(0, query.n - 4) // query.endowment_count)

    def diagrams(self) -> Iterator[tuple[Allocation, list[Diagram]]]:
        query, job = self.query, self.job
        for done, endowment in enumerate(query.endowments()):
            job.report(f"following comparisons at n={query.n}", done, query.endowment_count)
            yield endowment, [query.diagram(rule, endowment) for rule in query.rules]

    def boxes(self, diagram: Diagram, fewer: int = 1, spare: int | None = None) -> list[Any]:
        return [box.known for box in split(diagram, self.orders, self.pieces // fewer, spare)]

    def batch(
        self,
        searcher: type[Any],
        endowment: Allocation,
        data: tuple[Any, ...],
        pieces: Sequence[Any],
        part: str = "",
    ) -> Batch:
        def decode(witness: searchers.Witness) -> Found:
            return standard(witness[0], endowment), standard(witness[1], endowment, witness[2])

        label = batch_label(self.query, endowment, part)
        return Batch(label, searcher, (*self.common, *data), pieces, decode)

    def disagreements(self, searcher: type[Any] | None = None) -> Iterator[Batch]:
        from crawlerlab.solver.paths.array_searchers import DisagreementSearcher

        # The walk on arrays has a slot for each object, and none for a tie.
        default = searchers.SameSearcher if self.orders.has_ties else DisagreementSearcher
        for endowment, diagrams in self.diagrams():
            data, boxes = tuple(map(pack, diagrams)), self.boxes(diagrams[0])
            yield self.batch(searcher or default, endowment, data, boxes)

    def outcomes(self, searcher: type[Any]) -> Iterator[Batch]:
        for endowment, (diagram,) in self.diagrams():
            yield self.batch(searcher, endowment, (pack(diagram), endowment), self.boxes(diagram))

    def flaws(self, form: NoOutcomeWith) -> Iterator[Batch]:
        trades = searchers.TradeSearcher if self.orders.has_ties else searchers.EfficientSearcher
        return self.outcomes(trades if form.flaw == "a trade" else searchers.RationalSearcher)

    def reports(self, form: NoReportThat) -> Iterator[Batch]:
        for endowment, (diagram,) in self.diagrams():
            for agent in self.identity if form.gains else ():
                hers, part = diagram.for_agents([agent]), f"agent {agent + 1}"
                data, boxes = (pack(hers), agent), self.boxes(hers, 4, spare=agent)
                yield self.batch(searchers.LieSearcher, endowment, data, boxes, part)
            if form.bosses:
                from crawlerlab.solver.paths.array_searchers import BossSearcher

                boxes = self.boxes(diagram, 4)
                yield self.batch(BossSearcher, endowment, (pack(diagram),), boxes, "bossiness")

    def rejections(self) -> Iterator[Batch]:
        (axiom,), n, domain = self.query.claim.functions, self.query.n, self.query.domain
        assert isinstance(axiom, Axiom)
        for endowment, (diagram,) in self.diagrams():
            self.job.count(f"following {axiom.name} at n={n}", axiom.paths_at(n, domain))
            for change in axiom.changes(endowment):
                test = AxiomTest(axiom.diagram(domain, endowment, change), self.orders)
                read = {slot % n for slot in test.slots if slot >= GETS * n}
                theirs = diagram if SAME * n in test.slots else diagram.for_agents(read)
                data = pack(theirs), *change.agents, (test.root, test.nodes)
                if not change.agents:
                    yield self.batch(OutcomeSearcher, endowment, data, self.boxes(theirs))
                for agent in change.agents:
                    boxes, part = self.boxes(theirs, 4, spare=agent), f"agent {agent + 1}"
                    yield self.batch(ReportSearcher, endowment, data, boxes, part)

    def axes(self, form: SameOnOtherAxes) -> Iterator[Batch]:
        ((endowment, (diagram,)),) = self.diagrams()
        reverse, whole = self.identity[::-1], (self.orders.everything,) * self.query.n
        # An axis that fits no order of the domain fits no profile.
        fitting = (
            set[Order]()
            if form.reverse_only
            else {a for o in self.orders.orders for a in find_axes([tuple(o)]) or ()}
        )
        pieces = [(reverse, box) for box in self.boxes(diagram)]
        pieces += ((axis, whole) for axis in sorted(fitting - {reverse, self.identity}))
        yield self.batch(searchers.AxisSearcher, endowment, (pack(diagram),), pieces)

    def counts(self, form: AsManyEndowmentsAsOrders) -> Iterator[Batch]:
        from crawlerlab.solver.paths import equal_lotteries as counting

        ((_, (diagram,)),) = self.diagrams()
        n, packed = self.query.n, pack(diagram)
        by_envy = len(self.orders.orders) ** n > _SMALL_ARRAY and not self.orders.has_ties
        classes = (counting.envy_classes if by_envy else counting.single_orders)(self.orders)
        sizes = list(map(len, classes))
        if prod(sizes) > limits.ENVY_PATTERNS:
            raise TooLarge(
                f"{self.query.claim.name} at n={n} is too large: {prod(sizes):.1e} envy patterns"
            )

        def give_up(_: object) -> NoReturn:
            raise NotByPaths(
                f"{self.query.rules[0].name} depends on more than who envies whom, so at this "
                "size the engine paths cannot count; use --engine z3"
            )

        def decode(cell: list[int]) -> Found:
            instance = standard(self.orders.example(some[k]) for some, k in zip(classes, cell))
            return instance, instance

        if by_envy:
            data, boxes = (*self.common, packed), self.boxes(diagram)
            yield Batch(f"n={n}, envy", counting.EnvySearcher, data, boxes, give_up)
        if self.orders.has_ties:
            priority = rule_diagram(PRIORITY, self.query.domain, self.identity, self.identity)
            side = partial(counting.boxes_with_ties, Walker(*self.common), self.job)
            sides = side(packed), side(pack(priority))
        else:
            sides = counting.both_sides(*self.common, packed, classes, self.job)
        fixed = next(k for k in range(n) if prod(sizes[k:]) <= _SMALL_ARRAY // 4)
        pieces = list(product(*map(range, sizes[:fixed])))
        yield Batch(
            f"n={n}, counts", counting.CountSearcher, (sizes, sides, form.exactly), pieces, decode
        )


_TAKES: dict[type[Form], Callable[[Plan, Any], Iterator[Batch]]] = {
    SameOutcome: lambda plan, _: plan.disagreements(),
    NoOutcomeWith: Plan.flaws,
    NoReportThat: Plan.reports,
    AcceptedByDiagram: lambda plan, _: plan.rejections(),
    SameOnOtherAxes: Plan.axes,
    AsManyEndowmentsAsOrders: Plan.counts,
}
"""The forms of claim that this engine takes."""

_BY_GROUPS = NoReportThat(gains=True, bosses=True)
"""This form stands for a claim about groups, by the argument in `group_lies`."""


def _form(claim: Claim) -> Form | None:
    return next((form for form in claim.forms if type(form) in _TAKES), None)


def obstacle(query: Query) -> InputError | None:
    """Why the engine cannot decide this query, if it cannot."""
    claim, name, form = query.claim, query.claim.name, _form(query.claim)
    if form is None or query.given:
        walked = ", ".join(other.name for other in CLAIMS.values() if _form(other))
        return NotByPaths(
            f"the engine paths decides only {walked}, and your axioms about one problem or one "
            "report, all without --given"
        )
    if query.domain.has_ties and isinstance(form, NoReportThat) and form.bosses:
        return NotByPaths(f"the engine paths decides {name} only without ties")
    if "axis" in claim.variation.changes and not isinstance(query.rules[0], AxisRule):
        return NotByPaths(f"the engine paths decides {name} only for the built-in crawlers")
    if not claim.has_endowment and not query.fixes_endowment:
        return NotByPaths(f"the engine paths decides {name} only for anonymous rules")
    if error := too_large(query):
        return error
    if form == _BY_GROUPS and not group_lies.has_common_lifts(
        orders_along(query.domain, tuple(range(query.n)))
    ):
        return NotByPaths(
            f"the engine paths decides {name} through lies of one agent and bossiness, and at "
            f"n={query.n} the domain {query.domain.name} lacks the rankings that this argument "
            "needs; use --engine cubes"
        )
    return None


def too_large(query: Query) -> TooLarge | None:
    """Why the rules cannot be followed at this size, if they cannot."""
    n = query.n
    if query.domain.size(n) > limits.RANKINGS:
        return TooLarge(
            f"n={n} is too large: each agent has {query.domain.size(n):.1e} preferences"
        )
    # A rule's states are about the pairs of a set of agents and as many objects.
    if (size := max(query.paths / limits.WALKED_PATHS, 12 * comb(2 * n, n) / limits.NODES)) > 1:
        return TooLarge(
            f"following the comparisons at n={n} is too large: about {size:.2g} times the limit"
        )
    return None


def assumptions(query: Query) -> tuple[str, ...]:
    if _form(query.claim) == _BY_GROUPS:
        return (group_lies.SHORTCUT,)
    if "axis" in query.claim.variation.changes:
        return ("the rule's paths on the second axis are those on the first, with objects renamed",)
    if not query.claim.has_endowment:
        return ("the rule is followed at one endowment, and the others come by renaming agents",)
    return ()


def path_batches(query: Query, job: Job) -> Iterator[Batch]:
    if error := obstacle(query):
        raise error
    form = _form(query.claim)
    assert form is not None
    return _TAKES[type(form)](Plan(query, job), form)
