"""Which sets of axioms characterise a rule? A set does if the rule meets it and no other does."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.errors import ensure
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.synthesis.grid import RuleTable
from crawlerlab.models.synthesis.rule_space import Options, RuleSpace, one_endowment_suffices
from crawlerlab.models.user.function import AnyFunction
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.findings import MOST_DIFFERENCES, Characterizations
from crawlerlab.solver.synthesis.workspace import Workspace

Axioms = tuple[Property, ...]


class _Search:
    def __init__(self, rule: AnyRule, whole: RuleSpace, engine: str, job: Job) -> None:
        self._rule, self._whole, self._engine, self._job = rule, whole, engine, job
        self._works: dict[bool, Workspace] = {}
        self._too_weak: list[set[Property]] = []

    def work(self, axioms: Axioms) -> Workspace:
        """Each set of axioms is searched at one endowment if it can be."""
        whole = self._whole
        if (key := one_endowment_suffices(axioms) and not whole.smaller_markets) not in self._works:
            space = RuleSpace(axioms, whole.n, whole.domain, None, whole.smaller_markets)
            self._works[key] = Workspace(space, self._engine, self._job)
        return self._works[key]

    def rival(self, axioms: Axioms) -> RuleTable | None:
        """Another rule that meets the axioms."""
        work = self.work(axioms)
        own = work.table(self._rule)
        for table in work.known_rules(axioms):
            if not np.array_equal(table, own):
                return table
        rival = work.open_part(work.propagate(axioms, [own])).other_than(own)
        ensure(rival is None or work.meets(rival, axioms), "the rival rule lacks one of the axioms")
        return rival

    def suffice(self, axioms: Axioms) -> bool:
        if any(set(axioms) <= weak for weak in self._too_weak):
            return False
        if self.rival(axioms) is None:
            return True
        self._too_weak.append(set(axioms))
        return False

    def minimal(self, axioms: Axioms) -> Iterator[Axioms]:
        """Large sets come first: they are quick to search, and a rival settles their subsets."""
        found: list[set[Property]] = []
        for size in reversed(range(len(axioms) + 1)):
            for subset in self._job.track(combinations(axioms, size), "trying sets", None):
                if not any(smaller <= set(subset) for smaller in found) and self.suffice(subset):
                    for axiom in reversed(subset):
                        if self.suffice(fewer := tuple(a for a in subset if a is not axiom)):
                            subset = fewer
                    found.append(set(subset))
                    yield subset

    def side_by_side(
        self, work: Workspace, rival: RuleTable
    ) -> Iterator[tuple[RuleSpace, RuleTable, RuleTable]]:
        """The rule and its rival at every endowment. A rival for one extends by renaming."""
        rule, own, renamed = self._rule, work.table(self._rule), work.grids[0].renamed
        yield work.space, own, rival
        for there in work.other_endowments():
            (endowment,) = there.space.whole.endowments
            table = (
                renamed(own, endowment)
                if rule.is_anonymous(there.space.domain)
                else there.table(rule)
            )
            yield there.space, table, renamed(rival, endowment)

    def run(self, result: Characterizations) -> None:
        for axiom in self._whole.axioms:
            result.satisfied[axiom.name] = self.work((axiom,)).always_meets(self._rule, [axiom])
        held = tuple(axiom for axiom in self._whole.axioms if result.satisfied[axiom.name])
        if (rival := self.rival(held)) is None:
            result.verdict = "exists"
            for subset in self.minimal(held):
                result.minimal.append(tuple(axiom.name for axiom in subset))
            return
        result.verdict, work, total = "impossible", self.work(held), 0
        shown: dict[Instance, Options] = {}
        for space, own, other in self.side_by_side(work, rival):
            differ = np.flatnonzero(own != other)
            total += len(differ)
            for k in differ[: MOST_DIFFERENCES - len(shown)].tolist():
                shown[space.problem(k)] = tuple(space.allocations_at(k)[x[k]] for x in (own, other))
        result.rival, result.space = work.found(rival), work.space
        result.undecided, result.differences = total, shown


def declared_anonymous(rule: AnyRule, axioms: Axioms) -> list[AnyFunction]:
    """The users' functions that a characterisation may run at one endowment only."""
    own = [f for axiom in axioms if one_endowment_suffices([axiom]) for f in axiom.functions]
    return [*own, *(rule.functions if rule.anonymous else ())]


def find_characterizations(
    rule: AnyRule, whole: RuleSpace, engine: str, audit: Audit, job: Job
) -> Characterizations:
    """Find the minimal sets that characterise the rule, among the axioms of the space."""
    result = Characterizations()
    with result.until_stopped():
        audit.begin(whole.n, declared_anonymous(rule, whole.axioms))
        _Search(rule, whole, engine, job).run(result)
    return result.audited(audit)
