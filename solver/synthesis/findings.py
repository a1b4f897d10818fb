"""What searches over all rules find. After a time-out, what was settled by then stands."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

from crawlerlab.models.errors import TooLarge, Undecided
from crawlerlab.models.logic.linear import Certificate, Condition
from crawlerlab.models.problems.instance import Allocation, Instance
from crawlerlab.models.synthesis.random_space import Profile, RandomRule
from crawlerlab.models.synthesis.rule_space import Options, Requirement, RuleSpace
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.proof import Proof

Existence = Literal["exists", "impossible", "unknown"]

MOST_DIFFERENCES = 20
"""How many of the problems at which rules differ are reported."""
MOST_COMPARED = 8
"""Up to this many rules are shown side by side, so they are listed as soon as they are counted."""


class Amendment(NamedTuple):
    """A rule as the nearest known one, with exceptions."""

    base: str
    known: str
    """The known rule's name, which says if it is `base` with the agents renamed."""
    changes: dict[int, tuple[Allocation, Allocation]]
    """At each problem where the two differ, the known rule's allocation and this one's."""


class FoundRule(NamedTuple):
    """Few of the rules listed are ever looked at, so each is worked out when it is asked for."""

    at: Callable[[int], Allocation]
    """The allocation at a problem."""
    amendment: Callable[[], Amendment]
    names: tuple[str, ...] = ()
    """The known rules that it is equal to."""


class Witness(NamedTuple):
    """A rule that meets all axioms but one."""

    rule: FoundRule
    violates: Requirement


@dataclass
class Answer:
    reason: str | None = None
    """Why the answer is incomplete."""
    verdict: Existence = "unknown"

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """If time or memory runs out in the block, leave it and note the reason."""
        try:
            with memory_as_unknown():
                yield
        except (Undecided, TooLarge) as error:
            self.reason = str(error)

    def audited(self, audit: Audit) -> Self:
        """Repeat the calls to users' functions. If that cannot be finished, nothing is known."""
        blank = type(self)()
        with blank.until_stopped():
            audit.finish()
        return blank if blank.reason else self


@dataclass
class Findings(Answer):
    method: str | None = None
    rules: list[FoundRule] = field(default_factory=list)
    list_the_rest: Callable[[Job], None] | None = None
    """Extends `rules` up to the cap, if they were counted and are not listed yet."""
    count: int | None = None
    """The exact number of rules."""
    undecided: int | None = None
    differences: dict[Instance, Options] = field(default_factory=dict)
    """The first few problems at which the rules differ, with all that some rule picks there."""
    matches: tuple[str, ...] | None = None
    proof: Proof | None = None
    distance: int | None = None
    witnesses: dict[str, Witness | None] = field(default_factory=dict)
    """For each axiom that was dropped in turn. None if the others imply it."""


@dataclass
class Characterizations(Answer):
    satisfied: dict[str, bool] = field(default_factory=dict)
    minimal: list[tuple[str, ...]] = field(default_factory=list)
    rival: FoundRule | None = None
    """Another rule that has all the axioms which this one satisfies."""
    undecided: int = 0
    """At how many problems the two differ, over all endowments."""
    differences: dict[Instance, Options] = field(default_factory=dict)
    """The first few of those problems, with the rule's choice and the rival's."""
    space: RuleSpace | None = None
    """How the rival's problems are numbered."""


class Refutation(NamedTuple):
    conditions: Sequence[Condition]
    certificate: Certificate


@dataclass
class RandomFindings(Answer):
    unique: bool | None = None
    matches: tuple[str, ...] | None = None
    rules: dict[str, RandomRule] = field(default_factory=dict)
    """One rule, or two that differ at `differ_at`. The solver's are named rule_1 and rule_2."""
    differ_at: Profile | None = None
    proof: Refutation | None = None
    by_theorem: bool = False
    """Whether random priority was taken to have the axioms without a test."""
