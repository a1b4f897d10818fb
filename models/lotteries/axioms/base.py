"""What every axiom about chances has."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from crawlerlab.models.circuit import Circuit, Lit, Matrix
from crawlerlab.models.logic.linear import Row
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.models.problems.violation import Violation

Profile = tuple[Order, ...]

Cases = Iterable[tuple[Row, ...]]
"""A condition: all rows of at least one of these cases hold."""

Implied = Literal["efficiency", "equal treatment", "strategy-proofness"]


class LotteryAxiom(ABC):
    name: str
    summary: str
    phrase: str
    negation: str
    implies: tuple[Implied, ...] = ()
    only_implies = False
    """Whether it asks no more than these three of a rule close to random priority."""
    of_random_priority = False
    """Whether random priority is known to have it at every size."""


class OfOneMatrix(LotteryAxiom):
    @abstractmethod
    def conditions(self, profile: Profile) -> Iterator[Cases]:
        """The axiom at a strict profile. The variable (profile, agent, object) is a chance."""

    @abstractmethod
    def test(self, instance: Instance, chances: Chances) -> Violation | None: ...

    def model(self, c: Circuit, problem: Symbolic, draws: Sequence[Matrix]) -> Iterator[Lit]:
        """For a SAT solver: the ways in which the uniform lottery over these draws violates it."""
        raise NotImplementedError
