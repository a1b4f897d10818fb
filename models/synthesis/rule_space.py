"""All rules for n agents as a constraint problem, with an unknown allocation at each problem.

An instance of an axiom is what it says about one problem, or about one pair of problems.
"""

from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, combinations, product
from math import factorial, log10
from typing import NamedTuple

from crawlerlab.models import limits
from crawlerlab.models.claims.properties.base import PairProperty, PointProperty, Property
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.instance import Allocation, Instance, Order, Outcome
from crawlerlab.models.problems.ties import ties_of
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.synthesis.block import Block
from crawlerlab.models.synthesis.block import Options as Options


class Requirement(NamedTuple):
    """An instance of an axiom. For an axiom about one problem, `other` is that problem again."""

    axiom: Property
    problem: int
    other: int


def one_endowment_suffices(axioms: Sequence[Property]) -> bool:
    """Whether the axioms tie no two endowments together, and look alike at each."""
    return all(a.symmetry.naming and set(a.variation.changes) <= {"reports"} for a in axioms)


def _require_room(n: int, domain: Domain, one_endowment: bool) -> None:
    size = domain.size(n) ** n * (1 if one_endowment else factorial(n))
    if size * factorial(n) > limits.CHOICES or n > limits.SYNTHESIS_AGENTS:
        limit = (
            f"n={limits.SYNTHESIS_AGENTS}"
            if n > limits.SYNTHESIS_AGENTS
            else f"{limits.CHOICES:,} allocations in all"
        )
        raise TooLarge(
            f"the search over all rules at n={n} is too large for memory: "
            f"{spell_count(size)} problems with {spell_count(factorial(n))} allocations "
            f"each; the limit is {limit}"
        )


def is_defined(rule: AnyRule, rankings: Sequence[Order]) -> bool:
    """Whether the rule accepts all these rankings, whatever their domain is called."""
    if not rule.takes_ties and any(map(ties_of, rankings)):
        return False
    return rule.domain is None or all(map(rule.domain.includes, rankings))


class RuleSpace:
    """The problems are numbered block by block: the whole market, and then any smaller ones."""

    def __init__(
        self,
        axioms: Sequence[Property],
        n: int,
        domain: Domain,
        at: Allocation | None = None,
        smaller_markets: bool = False,
        every_endowment: bool = False,
    ) -> None:
        """`at` is the endowment to take if one suffices. By default agent k owns object k."""
        self.axioms, self.n, self.domain = tuple(axioms), n, domain
        self.points = [axiom for axiom in axioms if isinstance(axiom, PointProperty)]
        self.pairs = [axiom for axiom in axioms if isinstance(axiom, PairProperty)]
        parts = {part for axiom in axioms for part in axiom.variation.changes}
        self.smaller_markets = smaller_markets or "agents" in parts
        self.one_endowment = one_endowment_suffices(axioms) and not (
            smaller_markets or every_endowment
        )
        self.renamed = [f for axiom in axioms if self.one_endowment for f in axiom.functions]
        """The users' functions whose anonymity is relied on."""
        _require_room(n, domain, self.one_endowment)
        line = tuple(range(n))
        self.whole = Block(line, line, n, domain, (at or line) if self.one_endowment else None)
        self.blocks = [self.whole]
        for size in range(n - 1, 0, -1) if self.smaller_markets else ():
            every = product(combinations(line, size), repeat=2)
            self.blocks += (Block(agents, objects, n, domain) for agents, objects in every)
        *self._firsts, self.size = accumulate((block.size for block in self.blocks), initial=0)
        self.first = dict(zip(self.blocks, self._firsts))
        """The number of each block's first problem."""
        self.named = {block.names: block for block in self.blocks}
        self.allocations, self.orders = self.whole.allocations, self.whole.orders
        self.problem = lru_cache(maxsize=1 << 14)(self._problem)

    def _block(self, problem: int) -> Block:
        return self.blocks[bisect(self._firsts, problem) - 1]

    def _problem(self, number: int) -> Instance:
        return (block := self._block(number)).problem(number - self.first[block])

    def allocations_at(self, problem: int) -> Options:
        """An allocation's number is its place in this list."""
        return self._block(problem).allocations

    def number(self, problem: Instance) -> int:
        block = self.named[problem.agents, problem.objects]
        return self.first[block] + block.number(problem.rankings, problem.owns)

    def allows(self, requirement: Requirement, x: Allocation, y: Allocation) -> bool:
        """Whether x at the requirement's problem and y at its other one meet it."""
        axiom, a = requirement.axiom, Outcome(self.problem(requirement.problem), x)
        if isinstance(axiom, PairProperty):
            return not axiom.violated(a, Outcome(self.problem(requirement.other), y))
        assert isinstance(axiom, PointProperty)
        return axiom.test(a) is None

    def point_requirements(self, problems: Iterable[int]) -> list[Requirement]:
        return [Requirement(axiom, k, k) for k in problems for axiom in self.points]

    def options(self, problem: int) -> Options:
        """The allocations that the axioms about a single problem leave there."""
        options = self.allocations_at(problem)
        for requirement in self.point_requirements([problem]):
            options = tuple(x for x in options if self.allows(requirement, x, x))
        return options

    def pair_requirements(self, axiom: PairProperty, problem: int) -> Iterator[Requirement]:
        for variant in axiom.variants(self.problem(problem), self._block(problem).domain):
            yield Requirement(axiom, problem, self.number(variant))


def spell_count(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"about 10^{log10(number):.0f}"
