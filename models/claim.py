"""A claim about rules: a formula whose models are counterexamples, and a replay to confirm one."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError
from crawlerlab.models.instance import Instance, Order, Outcome
from crawlerlab.models.rules import CRAWLER
from crawlerlab.models.rules.base import AnyRule, Moves
from crawlerlab.models.symbolic import Symbolic
from crawlerlab.models.user.function import AnyFunction
from crawlerlab.models.variation import NO_SECOND_PROBLEM, Variation


class Case(NamedTuple):
    """One way for a claim to fail. The claim holds when no case can be made true."""

    fails: Lit
    variant: Symbolic
    """The second problem that the claim compares with, or the first one again."""


class Violation(NamedTuple):
    text: str
    marks: Moves = ()
    """The deciding entries of the profile."""
    agent: int | None = None
    report: Order | None = None


@dataclass(frozen=True)
class Refutation:
    """A counterexample, confirmed on the rules' direct forms."""

    instance: Instance
    violation: Violation
    outcomes: tuple[tuple[str, Outcome], ...] = ()
    """The runs that show it, each with a label."""


class Claim(ABC):
    name: str
    defaults: tuple[AnyRule, ...] = (CRAWLER,)
    """The rules that the claim is about when none is named; as many as it takes."""
    domain: Domain | None = None
    """The only domain on which the claim makes sense, if there is one."""
    symmetric = True
    """Whether renaming the agents preserves a counterexample of anonymous rules."""
    naming = "agent k owns object k, which assumes anonymity (agents' names do not matter)"
    """How that symmetry is used."""
    functions: tuple[AnyFunction, ...] = ()
    """The user's code that the claim runs."""
    variation: Variation = NO_SECOND_PROBLEM
    trusts_declarations = True
    """Whether a user's word that her rule is anonymous may be taken."""
    has_endowment = True
    follows_rules = False
    """Whether the formula is built from the direct forms of built-in rules too."""
    any_number_of_rules = False

    @abstractmethod
    def statement(self, rules: Sequence[AnyRule]) -> str: ...

    @abstractmethod
    def cases(self, c: Circuit, problem: Symbolic, rules: Sequence[AnyRule]) -> Iterator[Case]: ...

    @abstractmethod
    def replay(
        self, rules: Sequence[AnyRule], instance: Instance, variant: Instance
    ) -> Refutation | None:
        """Run the direct forms, and say what goes wrong if anything does."""

    def assuming(self, anonymous: bool) -> "Claim":
        """The same claim, with its user's code taken to be anonymous or not."""
        return self

    def admit(self, n: int) -> None:  # noqa: B027
        """Raise if the claim is not defined for n agents."""

    def copies(self, n: int) -> int:
        """About how many runs of a rule the formula holds."""
        return 2

    def paths(self, n: int, domain: Domain) -> int:
        """About how many runs it takes to follow the claim, if it is a user's function."""
        return 0

    def scope(self, rules: Sequence[AnyRule]) -> tuple[str, ...]:
        """What a verdict covers or assumes, beyond the profile and the endowment."""
        return ()


class ProfileClaim(Claim):
    """A claim that is decided by going through the profiles. It may have a formula too."""

    has_endowment = False
    naming = "profiles up to renaming the agents, which assumes anonymity"

    def cases(self, c: Circuit, problem: Symbolic, rules: Sequence[AnyRule]) -> Iterator[Case]:
        raise InputError(f"{self.statement(rules)}: this has no Boolean model; use --engine auto")

    def search(self, rules: Sequence[AnyRule], profiles: Iterator[Instance]) -> Refutation | None:
        return next(filter(None, (self.replay(rules, p, p) for p in profiles)), None)
