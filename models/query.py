"""A claim about given rules at one size: what is searched, and what that assumes."""

from dataclasses import dataclass

from crawlerlab.models.circuit import MAX_GATES, Circuit
from crawlerlab.models.claim import Case, Claim
from crawlerlab.models.domains import UNRESTRICTED, Domain
from crawlerlab.models.errors import InputError, TooLarge
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.symbolic import Symbolic, unknown_problem


@dataclass(frozen=True)
class Query:
    claim: Claim
    rules: tuple[AnyRule, ...]
    n: int
    domain: Domain

    def __post_init__(self) -> None:
        parts: list[AnyRule | Claim] = [*self.rules, self.claim]
        for part in parts:
            if part.domain is not None and part.domain is not self.domain:
                raise InputError(
                    f"{part.name} is defined only on the {part.domain.name} domain, "
                    f"not on the {self.domain.name} one"
                )
        for rule in self.rules:
            rule.admit(self.n)

    @property
    def fixes_endowment(self) -> bool:
        """Naming agents after their endowments loses nothing if names matter to nobody."""
        return self.claim.symmetric and all(rule.anonymous for rule in self.rules)

    def scope(self) -> tuple[str, ...]:
        axis = "" if self.domain is UNRESTRICTED else " on the axis o1 < o2 < ..."
        return (
            f"all {self.domain.name} profiles{axis}",
            self.claim.naming if self.fixes_endowment else "all endowments; no symmetry assumed",
            *self.claim.scope(self.rules),
        )

    def require_encodable(self) -> None:
        # A crawler's circuit has close to 4 n^3 gates, and TTC's more.
        gates = self.claim.copies(self.n) * 4 * self.n**3
        if gates > MAX_GATES:
            raise TooLarge(
                f"{self.claim.name} at n={self.n} is too large to encode in memory: about "
                f"{gates:.2g} gates, and the limit is {MAX_GATES:,}; try a smaller n"
            )

    def encode(self, c: Circuit) -> tuple[Symbolic, list[Case]]:
        self.require_encodable()
        problem = unknown_problem(c, self.n, self.domain, any_endowment=not self.fixes_endowment)
        return problem, list(self.claim.cases(c, problem, self.rules))
