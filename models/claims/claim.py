"""A claim about rules has a formula whose models are its counterexamples.

A counterexample is then *replayed*: the rules' *direct forms*, their plain code, are run on it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, Self

from crawlerlab.models.circuit import Circuit, Lit
from crawlerlab.models.claims.forms import (
    EachProfile,
    Form,
    Formula,
)
from crawlerlab.models.claims.traits import BY_ENDOWMENT, BY_PROFILE, ONE_RULE, Subject, Symmetry
from crawlerlab.models.claims.variation import NO_SECOND_PROBLEM, Variation
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError
from crawlerlab.models.induction.proofs import Proof
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.instance import Instance, Order, Outcome
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.user.function import AnyFunction

Rules = Sequence[AnyRule]


class Case(NamedTuple):
    """One way for a claim to fail. The claim holds when no case can be made true."""

    fails: Lit
    variant: Symbolic
    """The second problem that the claim compares with, or the first one again."""


class Obstacle(NamedTuple):
    """With the ranking `truth` the agent may get `worst`; answering as `lie` may get her `best`.

    She prefers `best`, so the truth is not obviously best at a question that parts the two.
    """

    agent: int
    truth: Order
    worst: int
    lie: Order
    best: int


@dataclass(frozen=True)
class Refutation:
    """A counterexample, confirmed on the rules' direct forms."""

    instance: Instance
    violation: Violation
    outcomes: tuple[tuple[str, Outcome], ...] = ()
    """The outcomes that show the violation, each with a label."""
    sets: tuple[tuple[Order, ...], ...] = ()
    """Some rankings for each agent, if the counterexample is every profile made of these."""
    obstacles: tuple[Obstacle, ...] = ()


class Unconfirmed(Exception):
    """A search's counterexample that the direct forms do not bear out."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance


Judge = Callable[[Instance], Refutation | None]
"""Says what goes wrong at a problem, if anything does."""


class Claim(ABC):
    name: str
    aliases: tuple[str, ...] = ()
    summary: str
    """One sentence that says what is claimed, for `check --list`."""
    phrase: str | None = None
    """The statement without the rule's name, where "is NAME" would not do."""
    negation: str | None = None
    """The same for what is true if the claim fails."""
    terms: tuple[str, ...] = ()
    """What a verdict covers or assumes, beyond the profile and the endowment."""
    subject: Subject = ONE_RULE
    ranges_over: Literal["problems", "profiles"] = "problems"
    """A problem is a profile together with an endowment."""
    domain: Domain | None = None
    """The only domain on which the claim makes sense, if there is one."""
    takes_ties = False
    """Whether it is defined for rankings with ties too."""
    by_classes = False
    """Whether it is enough to know each agent's class, and not which object of it she gets."""
    variation: Variation = NO_SECOND_PROBLEM
    symmetry: Symmetry = BY_ENDOWMENT
    forms: tuple[Form, ...] = (Formula(),)
    """The ways to decide it, the fastest first. The last one always applies."""
    proof: Proof | None = None
    """The proof for every n, for the built-in crawlers."""
    options: ClassVar[Mapping[str, Collection[str]]] = {}
    """The attributes that an option of `check` sets, each with its choices."""
    functions: tuple[AnyFunction, ...] = ()
    """The user's code that the claim runs."""

    def __init_subclass__(cls) -> None:
        # A special form or a proof decides one claim, so it must not be inherited by another.
        cls.forms, cls.proof = vars(cls).get("forms", cls.forms[-1:]), vars(cls).get("proof")
        cls.aliases = vars(cls).get("aliases", ())

    @property
    def has_endowment(self) -> bool:
        return self.ranges_over == "problems"

    def about(self, named: Sequence[Any]) -> tuple["Claim", tuple[AnyRule, ...]]:
        """Apply the claim to these rules or this lottery. Also return the rules that it runs."""
        if self.symmetry.in_rules:
            return self, tuple(named)
        return self, tuple(rule.assuming(anonymous=False) for rule in named)

    def with_option(self, name: str, choice: str) -> Self:
        other = copy(self)
        setattr(other, name, choice)
        return other

    def topic(self, rules: Rules) -> str:
        """The words that `phrase` and `negation` follow."""
        return rules[0].name

    def statement(self, rules: Rules) -> str:
        return f"{self.topic(rules)} {self.phrase or f'is {self.name}'}"

    def denial(self, rules: Rules) -> str:
        """What is true if the claim fails."""
        if self.negation:
            return f"{self.topic(rules)} {self.negation}"
        return f"it is not true that {self.statement(rules)}"

    @abstractmethod
    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]: ...

    @abstractmethod
    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        """Run the direct forms, and say what goes wrong if anything does."""

    def assuming(self, anonymous: bool) -> "Claim":
        """The same claim, with its user's code taken to be anonymous or not."""
        return self

    def counted(self) -> "Claim":
        """The claim in the form that --count needs, which finds every problem where it fails."""
        if self.variation.chained:
            raise InputError(
                f"--count does not apply to {self.name}: it is tested one small change at a time, "
                "which misses problems that only a larger change shows to fail"
            )
        if "axis" in self.variation.changes:
            raise InputError(f"--count does not apply to {self.name}, which ranges over axes too")
        return self

    def admit(self, n: int) -> None:  # noqa: B027
        """Raise if the claim is not defined for n agents."""

    def copies(self, n: int) -> int:
        """About how many runs of a rule the formula holds."""
        return 2

    def paths(self, n: int, domain: Domain) -> int:
        """About how many calls it takes to build the diagrams of a user's axiom."""
        return 0

    def scope(self, rules: Rules, domain: Domain) -> tuple[str, ...]:
        """The `terms`, unless they depend on the rules or the domain."""
        return self.terms

    def judge(self, rules: Rules, domain: Domain, renaming: bool) -> Judge:
        """Make a test of a problem against each second problem. `renaming` assumes anonymity."""

        def refute(instance: Instance) -> Refutation | None:
            variants = self.variation.each(instance, domain.orders(len(instance.objects)))
            return next(filter(None, (self.replay(rules, instance, v) for v in variants)), None)

        return refute

    def search(self, rules: Rules, problems: Iterator[Instance], judge: Judge) -> Refutation | None:
        """Decide the claim by enumeration."""
        return next(filter(None, map(judge, problems)), None)


class ProfileClaim(Claim):
    """A claim that is decided by going through the profiles. It may have a formula too."""

    ranges_over = "profiles"
    symmetry = BY_PROFILE
    forms = (EachProfile(),)

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        claim = f"the claim that {self.statement(rules)}"
        raise InputError(f"{claim} has no Boolean model for a solver; use --engine auto")
