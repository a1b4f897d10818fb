"""A claim about given rules at one size: what is searched, and what that assumes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, permutations
from math import factorial

from crawlerlab.models.circuit import MAX_GATES, TRUE, Circuit, Lit, matrix_of
from crawlerlab.models.claim import Case, Claim
from crawlerlab.models.domains import UNRESTRICTED, Domain
from crawlerlab.models.errors import InputError, TooLarge
from crawlerlab.models.given import Given
from crawlerlab.models.instance import Allocation
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.symbolic import Symbolic, unknown_problem


def unchecked(name: str) -> str:
    return f"{name} is declared anonymous, unchecked"


@dataclass(frozen=True)
class Query:
    claim: Claim
    rules: tuple[AnyRule, ...]
    n: int
    domain: Domain
    given: Given | None = None

    def __post_init__(self) -> None:
        if self.given and self.claim.by_chains:
            raise InputError(
                f"--given does not apply to {self.claim.name}: it is tested one small change at a "
                "time, and a chain of changes may pass through problems that are left out"
            )
        parts: list[AnyRule | Claim] = [*self.rules, self.claim]
        for part in parts:
            if part.domain is not None and part.domain is not self.domain:
                raise InputError(
                    f"{part.name} is defined only on the {part.domain.name} domain, "
                    f"not on the {self.domain.name} one"
                )
            part.admit(self.n)

    @property
    def fixes_endowment(self) -> bool:
        """Naming agents after their endowments loses nothing if names matter to nobody."""
        anonymous = all(rule.anonymous for rule in self.rules)
        return anonymous and self.claim.symmetric and self.given is None

    @property
    def caveats(self) -> tuple[str, ...]:
        """The parts of the scope without which a one-line summary would be false."""
        trusted = any(r.declared for r in self.rules) or (
            self.claim.declared and self.fixes_endowment
        )
        return (*([f"given {self.given.text}"] if self.given else []), *["if anonymous"] * trusted)

    def scope(self) -> tuple[str, ...]:
        axis = "" if self.domain is UNRESTRICTED else " on the axis o1 < o2 < ..."
        given = f" given {self.given.text}" if self.given else ""
        declared = [unchecked(rule.name) for rule in self.rules if rule.declared]
        if self.fixes_endowment:
            declared += [unchecked(self.claim.name)] * self.claim.declared
            endowments = self.claim.naming
        else:
            endowments = "all endowments" + (
                ", but a declared rule's by renaming agents"
                if declared
                else ", no symmetry assumed"
            )
        profiles = f"all {self.domain.name} profiles{axis}{given}"
        return (profiles, endowments, *declared, *self.claim.scope(self.rules))

    @cached_property
    def paths(self) -> int:
        """About how many runs it takes to follow users' functions at one endowment."""
        own = sum(rule.paths(self.n, self.domain) for rule in self.rules)
        unknowns = self.claim.any_axis + self.claim.any_endowment
        return own * int(factorial(self.n) ** unknowns) + self.claim.paths(self.n, self.domain)

    @property
    def _by_endowment(self) -> bool:
        """A function is followed for one endowment at a time, so each gets a formula of its own."""
        return self.claim.has_endowment and bool(self.paths or self.claim.follows_rules)

    @property
    def endowment_count(self) -> int:
        return 1 if self.fixes_endowment else factorial(self.n)

    def endowments(self) -> Iterator[Allocation]:
        return islice(permutations(range(self.n)), 1 if self.fixes_endowment else None)

    @property
    def part_count(self) -> int:
        return self.endowment_count if self._by_endowment else 1

    def parts(self) -> Iterator[Allocation | None]:
        """The endowment of each formula to solve. None leaves it unknown."""
        yield from self.endowments() if self.fixes_endowment or self._by_endowment else [None]

    def require_encodable(self) -> None:
        # A crawler's circuit has about 1.5 n^4 gates, and a function's about 3 for each path.
        copies = self.claim.copies(self.n)
        gates = copies * 3 * self.n**4 // 2
        if gates <= MAX_GATES:
            gates += copies * 3 * self.paths
        if gates > MAX_GATES:
            raise TooLarge(
                f"{self.claim.name} at n={self.n} is too large to encode in memory: about "
                f"{gates:.2g} gates, and the limit is {MAX_GATES:,}; try a smaller n"
            )

    def encode(self, c: Circuit, endowment: Allocation | None) -> tuple[Symbolic, Lit, list[Case]]:
        """The unknown problem, the literal for `given`, and the cases."""
        problem = unknown_problem(c, self.n, self.domain, any_endowment=endowment is None)
        if endowment is not None:
            problem = replace(problem, endowment=matrix_of(endowment))
        given = self.given.model(c, problem) if self.given else TRUE
        return problem, given, list(self.claim.cases(c, problem, self.rules))
