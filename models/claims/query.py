"""A claim about given rules at one size: what is searched, and what that assumes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, permutations
from math import factorial

from crawlerlab.models import limits
from crawlerlab.models.circuit import TRUE, Circuit, Lit, matrix_of
from crawlerlab.models.claims.claim import Case, Claim
from crawlerlab.models.claims.forms import Formula
from crawlerlab.models.domains import Domain, without_ties
from crawlerlab.models.errors import InputError, TooLarge
from crawlerlab.models.logic.symbolic import Symbolic, unknown_problem
from crawlerlab.models.problems.instance import Allocation
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.rules.explored import Diagrams, rule_diagram
from crawlerlab.models.tracing.diagram import Diagram
from crawlerlab.models.user.function import AnyFunction
from crawlerlab.models.user.given import Given


def functions_of(*parts: AnyRule | Claim | Given | None) -> tuple[AnyFunction, ...]:
    return tuple(function for part in parts if part for function in part.functions)


@dataclass(frozen=True)
class Query:
    claim: Claim
    rules: tuple[AnyRule, ...]
    n: int
    domain: Domain
    given: Given | None = None
    guessed: bool = False
    """Whether a user's function is taken to be anonymous although it was not declared so."""
    kept: Mapping[str, Diagrams] | None = field(default=None, compare=False)
    """Each rule's diagrams by its name, where several queries share them."""

    def __post_init__(self) -> None:
        if self.given and self.claim.variation.chained:
            raise InputError(
                f"--given does not apply to {self.claim.name}: it is tested one small change at a "
                "time, and a chain of changes may pass through problems that are left out"
            )
        parts: list[AnyRule | Claim] = [*self.rules, self.claim]
        for part in parts:
            if self.domain.has_ties and not part.takes_ties:
                what = f"the claim that {self.claim.statement(self.rules)}"
                instead = ", or a rule that takes ties: the crawlers, priority or ttc-with-ties"
                what, instead = (what, "") if part is self.claim else (part.name, instead)
                raise InputError(
                    f"{what} is not defined for ties. Use --domain "
                    f"{without_ties(self.domain).name}{instead}"
                )
            if not self._suits(part):
                assert part.domain is not None
                raise InputError(
                    f"{part.name} is defined only on the {part.domain.name} domain, "
                    f"not on the {self.domain.name} one"
                )
            part.admit(self.n)

    def _suits(self, part: AnyRule | Claim) -> bool:
        """Whether the search's domain will do. A part of its own does for a rule, not a claim."""
        strict = without_ties(self.domain)
        if part.domain is None or isinstance(part, Claim):
            return part.domain in (None, strict)
        return without_ties(part.domain).covers(strict, self.n)

    @property
    def _names_settle_ties(self) -> bool:
        """Whether a built-in rule, by the order of the agents, chooses within their ties."""
        built_in = not self.functions or not all(rule.functions for rule in self.rules)
        return self.domain.has_ties and built_in

    @property
    def fixes_endowment(self) -> bool:
        """Whether agent k may be taken to own object k, because no part depends on names."""
        if self._names_settle_ties and (self.functions or not self.claim.by_classes):
            return False
        anonymous = all(rule.anonymous for rule in self.rules)
        return anonymous and self.claim.symmetry.naming is not None and self.given is None

    @property
    def functions(self) -> tuple[AnyFunction, ...]:
        return functions_of(*self.rules, self.claim, self.given)

    @property
    def renamed(self) -> tuple[AnyFunction, ...]:
        """The users' functions whose anonymity the search relies on."""
        anonymous = (rule for rule in self.rules if rule.anonymous)
        return functions_of(*anonymous, self.claim if self.fixes_endowment else None)

    def if_anonymous(self) -> "Query | None":
        """The smaller search that would do if all users' code in it proved to be anonymous."""
        rules = tuple(rule.assuming(self.claim.symmetry.in_rules) for rule in self.rules)
        guess = replace(self, claim=self.claim.assuming(anonymous=True), rules=rules, guessed=True)
        return guess if guess.fixes_endowment and not self.fixes_endowment else None

    def scope(self) -> tuple[str, ...]:
        given = f" given {self.given.text}" if self.given else ""
        if self.fixes_endowment:
            endowments = str(self.claim.symmetry.naming)
            endowments += (
                ", except in choosing among equally good objects" * self._names_settle_ties
            )
        elif self.renamed:
            endowments = "all endowments; an anonymous rule is run at one, with the agents renamed"
        else:
            covered = "endowments" if self.rules or self.claim.has_endowment else "profiles"
            endowments = f"all {covered}, no symmetry among agents assumed"
        return (
            f"{self.domain.describe()}{given}",
            endowments,
            *self.claim.scope(self.rules, self.domain),
            *self._reach_of_given(),
            *self._fixed_axis(),
        )

    def _reach_of_given(self) -> Iterator[str]:
        if self.given and self.claim.variation.changes:
            has_lies = "reports" in self.claim.variation.changes
            lies = ", so lies range over the whole domain" if has_lies else ""
            yield f"what is given restricts the first problem only, and not the second{lies}"

    def _fixed_axis(self) -> Iterator[str]:
        names = dict.fromkeys(rule.name for rule in self.rules if rule.depends_on_axis)
        if names and "axis" not in self.claim.variation.changes:
            yield (
                f"for {' and '.join(names)}, the axis (market.objects) is held fixed, so this does "
                "not cover a problem that declares no axis: there solve infers one from the "
                "reports, and a lie can change it"
            )

    @cached_property
    def paths(self) -> int:
        """About how many calls of users' functions build their diagrams at one endowment."""
        return self._rules_paths + self.claim.paths(self.n, self.domain)

    @cached_property
    def _rules_paths(self) -> int:
        own = sum(rule.paths(self.n, self.domain) for rule in self.rules)
        return own * self.claim.variation.settings(self.n)

    @property
    def _by_endowment(self) -> bool:
        """Whether each endowment needs its own formula, as it does when a diagram is used."""
        traced = self.paths or Formula(traces_rules=True) in self.claim.forms
        return self.claim.has_endowment and bool(traced)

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

    def diagram(self, rule: AnyRule, endowment: Allocation) -> Diagram:
        where = self.domain, endowment, tuple(range(self.n))
        if self.kept:
            return self.kept[rule.name].get(*where)
        return rule_diagram(rule, *where)

    def require_encodable(self) -> None:
        # A crawler's circuit has about 1.5 n^4 gates, and a function's about 3 for each path.
        copies = self.claim.copies(self.n)
        gates = copies * 3 * self.n**4 // 2
        if gates <= limits.GATES:
            gates += 3 * (self.paths + (copies - 1) * self._rules_paths)
        if gates > limits.GATES:
            raise TooLarge(
                f"{self.claim.name} at n={self.n} is too large to encode in memory: about "
                f"{gates:.2g} gates, and the limit is {limits.GATES:,}; try a smaller n"
            )

    def encode(self, c: Circuit, endowment: Allocation | None) -> tuple[Symbolic, Lit, list[Case]]:
        """Return an unknown problem, a literal that says it meets `given`, and the cases."""
        problem = unknown_problem(c, self.n, self.domain, any_endowment=endowment is None)
        if endowment is not None:
            problem = replace(problem, endowment=matrix_of(endowment))
        given = self.given.model(c, problem) if self.given else TRUE
        return problem, given, list(self.claim.cases(c, problem, self.rules))
