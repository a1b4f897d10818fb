"""What searches on the same problems share: the axioms' constraints, and the known rules."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from random import Random

import numpy as np

from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.errors import ensure
from crawlerlab.models.rules import NO_TRADE, RULES, TTC_WITH_TIES
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.synthesis.grid import Grids, Picks, RuleTable, changed
from crawlerlab.models.synthesis.rule_space import RuleSpace, is_defined
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.constraints import SPOT_CHECKS, constraint_of, is_bundled, kind_of
from crawlerlab.solver.synthesis.findings import Amendment, FoundRule
from crawlerlab.solver.synthesis.open_part import OpenPart
from crawlerlab.solver.synthesis.propagation import Propagation

_RENAMED = " by endowment"


class Workspace:
    def __init__(self, space: RuleSpace, engine: str, job: Job) -> None:
        self.space, self.engine, self.job = space, engine, job
        for axiom in space.axioms:
            kind_of(axiom, space)
        self.grids = Grids(space)
        self.constraint = cache(partial(constraint_of, grids=self.grids, job=job))
        self.table = cache(self._table)
        self._holds = cache(lambda name, axiom: self.meets(self.known[name], [axiom]))
        # Without ties, ttc-with-ties is ttc once more.
        rules = (r for r in RULES.values() if space.domain.has_ties or r is not TTC_WITH_TIES)
        self.built_in = [r for r in dict.fromkeys(rules) if is_defined(r, space.orders)]

    def _table(self, rule: AnyRule) -> RuleTable:
        def direct(problems: Sequence[int]) -> RuleTable:
            every = self.job.track(problems, f"running {rule.name}", len(problems))
            outcomes = (rule.outcome(self.space.problem(k)).allocation for k in every)
            return np.fromiter(map(number.__getitem__, outcomes), np.int16)

        number = {x: k for block in self.space.blocks for k, x in enumerate(block.allocations)}
        if rule not in self.built_in:
            for size in {block.n for block in self.space.blocks}:
                rule.admit(size)
            return direct(range(self.space.size))
        table = self.grids.joined(lambda grid: grid.tabulate(rule))
        some = Random(0).choices(range(self.space.size), k=SPOT_CHECKS)
        ensure((table[some] == direct(some)).all(), f"{rule.name} contradicts its own model")
        return table

    @cached_property
    def known(self) -> dict[str, RuleTable]:
        """Rules to try before any search, by name."""
        # A table for one endowment extends by renaming, which changes a rule that reads names.
        suffix = _RENAMED * self.space.one_endowment
        named = ((r, not r.is_anonymous(self.space.domain)) for r in self.built_in)
        tables = {r.name + suffix * reads_names: self.table(r) for r, reads_names in named}
        return tables | {NO_TRADE: self.grids.joined(lambda g: g.by_endowment(g.numbered(g.owns)))}

    def known_rules(self, axioms: Sequence[Property]) -> Iterator[RuleTable]:
        """The different known rules that meet the axioms."""
        cheap_first = sorted(axioms, key=lambda axiom: bool(axiom.functions))
        for name, table in self.known.items():
            if name == self.names(table)[0] and all(self._holds(name, a) for a in cheap_first):
                yield table

    def names(self, table: RuleTable) -> tuple[str, ...]:
        return tuple(name for name, known in self.known.items() if np.array_equal(table, known))

    def found(self, table: RuleTable, picks: Picks | None = None, base: str = "") -> FoundRule:
        """A table, perhaps changed by some picks. Of equally near known rules, `base` is named."""
        at, changes, known = self.space.allocations_at, picks or {}, self.known

        @cache
        def amendment() -> Amendment:
            own = changed(table, changes)
            name = min(known, key=lambda k: (np.count_nonzero(known[k] != own), k != base))
            differ = np.flatnonzero(known[name] != own).tolist()
            pairs = {k: (at(k)[known[name][k]], at(k)[own[k]]) for k in differ}
            return Amendment(name.removesuffix(_RENAMED), name, pairs)

        names = self.names(table) if picks is None else ()
        return FoundRule(lambda k: at(k)[changes.get(k, int(table[k]))], amendment, names)

    def meets(self, table: RuleTable, axioms: Sequence[Property]) -> bool:
        return not any(self.constraint(axiom).violation(table) for axiom in axioms)

    def other_endowments(self) -> Iterator["Workspace"]:
        """A workspace for each endowment that this one leaves out."""
        space = self.space
        for endowment in space.allocations[1:] if space.one_endowment else ():
            self.job.check_time()
            there = RuleSpace(space.axioms, space.n, space.domain, endowment)
            yield Workspace(there, self.engine, self.job)

    def always_meets(self, rule: AnyRule, axioms: Sequence[Property]) -> bool:
        """Whether the rule meets the axioms at every endowment, and not only at those searched."""
        names = self.names(table := self.table(rule))
        if not all(self._holds(names[0], a) if names else self.meets(table, [a]) for a in axioms):
            return False
        # The built-in axioms about lies never read the endowment.
        others = [axiom for axiom in axioms if not is_bundled(axiom)]
        for there in () if rule.is_anonymous(self.space.domain) else self.other_endowments():
            same = np.array_equal(table, there.table(rule))
            if not there.meets(there.table(rule), others if same else axioms):
                return False
        return True

    def propagate(self, axioms: Sequence[Property], rules: Sequence[RuleTable] = ()) -> Propagation:
        """`rules` are known to meet the axioms, so none of their allocations may be dropped."""
        propagation = Propagation([self.constraint(a) for a in axioms], self.grids, self.job)
        for table in rules:
            ensure(
                not (self.grids.only(table) & ~propagation.left).any(), "propagation lost a rule"
            )
        return propagation

    def open_part(self, propagation: Propagation) -> OpenPart:
        return OpenPart(self.grids, propagation.left, propagation.links, self.engine, self.job)
