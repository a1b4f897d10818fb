"""Counting by the leaves of rules' diagrams. A leaf is a box, whose size is a product."""

from collections.abc import Sequence
from math import prod

from crawlerlab.models.domains import PackedDomain
from crawlerlab.models.errors import ensure
from crawlerlab.models.problems.instance import Allocation
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.walk import Node, Packed, Walker, walk


def _size(box: Sequence[int]) -> int:
    return prod(map(int.bit_count, box))


class _Counter(Walker):
    """A piece is a box. Returns on how many of its profiles the claim fails."""

    def __init__(self, domain: PackedDomain, n: int, diagram: Packed) -> None:
        super().__init__(domain, n)
        self.start = self.link(diagram)

    def profiles_that_hold(self, code: int, known: list[int]) -> int:
        """On how many profiles of a leaf the claim holds."""
        raise NotImplementedError

    def search(self, box: Sequence[int], job: Job) -> int:
        known, covered, holding = list(box), 0, 0

        def weigh(code: int) -> bool:
            nonlocal covered, holding
            job.check_time()
            covered += _size(known)
            holding += self.profiles_that_hold(code, known)
            return False

        walk(*self.start, known, weigh)
        ensure(covered == _size(box), "the leaves of a diagram do not cover its profiles")
        return covered - holding


class DisagreementCounter(_Counter):
    def __init__(self, domain: PackedDomain, n: int, first: Packed, second: Packed) -> None:
        super().__init__(domain, n, first)
        self.second = self.link(second)

    def profiles_that_hold(self, code: int, known: list[int]) -> int:
        def agreeing(node: Node, so_far: int) -> int:
            # A walk only adds bits to an allocation, so one wrong bit settles a whole branch.
            if so_far & ~code:
                return 0
            if node is None:
                return _size(known) if so_far == code else 0
            agent, edges = node
            before, total = known[agent], 0
            for orders, child, gain in edges:
                if left := before & orders:
                    known[agent] = left
                    total += agreeing(child, so_far + gain)
            known[agent] = before
            return total

        return agreeing(*self.second)


class LossCounter(_Counter):
    def __init__(self, domain: PackedDomain, n: int, diagram: Packed, owns: Allocation) -> None:
        super().__init__(domain, n, diagram)
        self.owns = owns

    def profiles_that_hold(self, code: int, known: list[int]) -> int:
        each = zip(known, self.owns, self.allocation(code))
        return _size([some & ~self.orders.beats[own][got] for some, own, got in each])
