"""All rules of one size as a constraint problem: a variable for each problem, an allocation each.

An axiom becomes one instance for each problem, or each pair of problems, that it speaks of. The
instances come from the axioms' direct tests.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import permutations, product
from math import factorial, log10
from typing import NamedTuple

from crawlerlab.models.claims.properties.base import PairProperty, PointProperty, Property
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.instance import Allocation, Outcome, standard

Options = tuple[Allocation, ...]

MAX_CLAUSES = 4_000_000


class Requirement(NamedTuple):
    """An instance of an axiom. For an axiom about one problem, `other` is that problem again."""

    axiom: Property
    problem: int
    other: int


class RuleSpace:
    def __init__(self, axioms: Sequence[Property], n: int, domain: Domain) -> None:
        self.n, self.domain = n, domain
        self.points = [axiom for axiom in axioms if isinstance(axiom, PointProperty)]
        self.pairs = [axiom for axiom in axioms if isinstance(axiom, PairProperty)]
        # Such axioms tie no two endowments together, and look alike at each.
        self.one_endowment = all(axiom.symmetry.naming for axiom in axioms) and not any(
            "endowment" in axiom.variation.changes for axiom in self.pairs
        )
        self.renamed = [f for axiom in axioms if self.one_endowment for f in axiom.functions]
        """The users' functions whose anonymity is relied on."""
        size = domain.size(n) ** n * (1 if self.one_endowment else factorial(n))
        links = size * sum(axiom.variation.count(n, domain) for axiom in self.pairs)
        if size * factorial(n) + links > MAX_CLAUSES:
            between = f", and {_count(links)} axiom instances between them" if links else ""
            raise TooLarge(
                f"the search over all rules at n={n} is too large for memory: {_count(size)} "
                f"problems with {_count(factorial(n))} allocations each{between}; the limit is "
                f"{MAX_CLAUSES:,} in all"
            )
        self.allocations: Options = tuple(permutations(range(n)))
        self.problems = [
            standard(profile, endowment)
            for endowment in self.allocations[: 1 if self.one_endowment else None]
            for profile in product(domain.orders(n), repeat=n)
        ]
        self.number = {(p.rankings, p.endowment): k for k, p in enumerate(self.problems)}

    def allows(self, requirement: Requirement, x: Allocation, y: Allocation) -> bool:
        """Whether x at the requirement's problem and y at its other one meet it."""
        axiom, a = requirement.axiom, Outcome(self.problems[requirement.problem], x)
        if isinstance(axiom, PairProperty):
            return not axiom.violated(a, Outcome(self.problems[requirement.other], y))
        assert isinstance(axiom, PointProperty)
        return axiom.test(a) is None

    def point_requirements(self, problems: Iterable[int]) -> list[Requirement]:
        return [Requirement(axiom, k, k) for k in problems for axiom in self.points]

    def options(self, problem: int) -> Options:
        """The allocations that the axioms about a single problem leave there."""
        options = self.allocations
        for requirement in self.point_requirements([problem]):
            options = tuple(x for x in options if self.allows(requirement, x, x))
        return options

    def pair_requirements(self, problem: int) -> Iterator[Requirement]:
        for axiom in self.pairs:
            for variant in axiom.variants(self.problems[problem], self.domain):
                yield Requirement(axiom, problem, self.number[variant.rankings, variant.endowment])

    def watched(self, requirement: Requirement) -> int | None:
        axiom, a, b = requirement
        assert isinstance(axiom, PairProperty)
        return axiom.watched(self.problems[a], self.problems[b])

    def satisfied_by(
        self, table: Callable[[int], Allocation], these: Iterable[Requirement]
    ) -> bool:
        return all(self.allows(r, table(r.problem), table(r.other)) for r in these)


def _count(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"about 10^{log10(number):.0f}"
