"""Testing that a user's function is anonymous, and saying in the scope how far that went."""

from crawlerlab.models.claims.variation import NO_SECOND_PROBLEM, Variation
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError, TooLarge, spell_sizes
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.tracing.explore import Unrepeatable
from crawlerlab.models.user.anonymity import (
    Breach,
    confirmed,
    full_breach,
    full_cost,
    seeded_breach,
)
from crawlerlab.models.user.axiom import Axiom
from crawlerlab.models.user.function import AnyFunction
from crawlerlab.solver.audit import axiom_anonymity
from crawlerlab.solver.audit.shared_runs import SharedRuns
from crawlerlab.solver.job import Job

CHEAP = 30_000
"""A declaration is tested in full if that takes about this many calls at most."""
_SMALL = (2, 3, 4)


class Anonymity:
    def __init__(
        self, function: AnyFunction, domain: Domain, job: Job, workers: SharedRuns
    ) -> None:
        self._find = workers.mismatches
        self._function, self._domain, self._job = function, domain, job
        self._in_full: set[int] = set()
        self._tested: dict[tuple[Order, Order], Breach | None] = {}
        self.assumed: list[int] = []
        """The sizes at which a search relied on the declaration, with seeded tests only."""

    def seeded(self, n: int) -> Breach | None:
        return seeded_breach(self._function, n, self._domain)

    def full(self, n: int, variation: Variation) -> Breach | None:
        """Test every problem on which a search for such a claim runs the function."""
        self._job.report(f"testing that {self._function.name} is anonymous at n={n}")
        for axes in self._axes(n, variation):
            if axes not in self._tested:
                self._tested[axes] = self._breach(*axes)
            if breach := self._tested[axes]:
                return breach
        self._in_full.add(n)
        return None

    def _breach(self, axis: Order, also_on: Order) -> Breach | None:
        if isinstance(axiom := self._function, Axiom):
            found = axiom_anonymity.mismatches(axiom, len(axis), self._domain, self._job)
            return confirmed(axiom, found)
        return full_breach(self._function, self._domain, axis, also_on, self._find)

    def _axes(self, n: int, variation: Variation) -> list[tuple[Order, Order]]:
        """Each axis that the rule runs on, with another one that the profile fits as well."""
        line = tuple(range(n))
        lies = "reports" in variation.changes
        return [(axis, axis if lies else line) for axis in variation.axes(line)]

    def _is_cheap(self, n: int, variation: Variation, searched: bool = True) -> bool:
        try:
            if isinstance(self._function, Axiom):
                return axiom_anonymity.cost(self._function, n, self._domain, searched) <= CHEAP
            cost = full_cost(self._function, n, self._domain)
        except TooLarge:
            return False
        # Few profiles fit two axes, unless one is the reverse of the other.
        return (
            cost <= CHEAP
            and cost * sum(axis in (other, other[::-1]) for axis, other in self._axes(n, variation))
            <= CHEAP
        )

    def refuse(self, breach: Breach | None) -> None:
        if breach:
            raise InputError(
                f"{self._function.code} is declared anonymous, but is not: {breach.text}. "
                f"Remove anonymous=True.\nProblem: {breach.instance.spell_profile()}"
            )

    def test_declaration(self, n: int, variation: Variation) -> None:
        """Raise if the declaration turns out to be false."""
        self.refuse(self.seeded(n))
        if self._is_cheap(n, variation):
            return self.refuse(self.full(n, variation))
        self.assumed.append(n)
        for small in (k for k in _SMALL if k < n and k not in self._in_full):
            try:
                cheap = self._is_cheap(small, NO_SECOND_PROBLEM, searched=False)
                breach = self.full(small, NO_SECOND_PROBLEM) if cheap else None
            except Unrepeatable:
                raise
            except InputError:
                continue  # The function may be written for one size only.
            self.refuse(breach)
        return None

    def scope(self) -> str:
        name, whole = self._function.name, sorted(self._in_full - {*self.assumed})
        tests = [f"in full at {spell_sizes(whole)}"] if whole else []
        if tests and not self.assumed:
            return f"{name} is anonymous, which was tested {tests[0]}"
        tests += [f"on seeded cases only at {spell_sizes(self.assumed)}"] if self.assumed else []
        tested = f"was tested {', but '.join(tests)}" if tests else "is untested"
        return f"{name} is assumed to be anonymous, as declared, which {tested}"
