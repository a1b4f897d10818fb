"""Do rules with these axioms exist, and how many?"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from crawlerlab.models.errors import TooLarge, ensure
from crawlerlab.models.graphs import members
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.synthesis.grid import RuleTable, as_mask, changed, sizes
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.conflict import minimal_conflict
from crawlerlab.solver.synthesis.constraints import Link
from crawlerlab.solver.synthesis.counting import count_rules
from crawlerlab.solver.synthesis.findings import (
    MOST_COMPARED,
    MOST_DIFFERENCES,
    Findings,
)
from crawlerlab.solver.synthesis.independence import witness
from crawlerlab.solver.synthesis.nearest import nearest_rules
from crawlerlab.solver.synthesis.open_part import Component, OpenPart
from crawlerlab.solver.synthesis.proof import prove
from crawlerlab.solver.synthesis.propagation import Propagation
from crawlerlab.solver.synthesis.workspace import Workspace

_MOST_CHANGES = 1000


class _Search:
    def __init__(self, work: Workspace, cap: int | None, findings: Findings) -> None:
        self.work, self.space, self.cap, self.findings = work, work.space, cap, findings
        self.known: list[RuleTable] = []
        self.open_part: OpenPart | None = None

    def refute(self, propagation: Propagation, problems: list[int], links: list[Link]) -> None:
        findings, work = self.findings, self.work
        every = (*links, *propagation.causes(problems))
        instances = list(dict.fromkeys(r for link in every for r in link.requirements()))
        conflict = minimal_conflict(self.space, problems, instances, work.engine, work.job)
        findings.proof = prove(self.space, conflict, work.job)
        findings.verdict, findings.count, findings.matches = "impossible", 0, ()
        findings.method = f"propagation and {work.engine}, and a proof from the axioms' definitions"

    def accept(self, tables: list[RuleTable], method: str) -> None:
        findings, work, self.known = self.findings, self.work, tables
        findings.verdict, findings.method = "exists", method
        findings.rules = [work.found(table) for table in tables[: self.cap or 1]]
        matches = (r.name for r in work.built_in if work.always_meets(r, self.space.axioms))
        findings.matches = tuple(matches)

    def decide(self) -> None:
        """Decide whether a rule exists. Counting and listing then call no user's axiom."""
        if known := list(self.work.known_rules(self.space.axioms)):
            self.accept(known, "a known rule, tested on every problem")
        if self.cap is not None or not known:
            self.solve()
        elif len(known) == 1:
            # Nobody asked whether the rule is the only one, so a large search may be left out.
            with suppress(TooLarge):
                self.solve()

    def solve(self) -> None:
        work, axioms = self.work, self.space.axioms
        propagation = work.propagate(axioms, self.known)
        if propagation.stuck:
            self.refute(propagation, propagation.stuck, [])
            return
        open_part = work.open_part(propagation)
        if not self.known:
            if isinstance(first := open_part.some_rule(), Component):
                self.refute(propagation, list(first.left), first.links)
                return
            ensure(work.meets(first, axioms), "the rule found lacks one of the axioms")
            self.accept([first], "propagation" + f" and {work.engine}" * bool(open_part.components))
        self.open_part = open_part

    def count(self, open_part: OpenPart) -> None:
        findings, space, job = self.findings, self.space, self.work.job
        if self.cap is None:
            with suppress(TooLarge):
                if open_part.other_than(self.known[0]) is None:
                    findings.count, findings.undecided = 1, 0
            return
        list_rules = partial(_list_rules, findings, self.work, open_part, self.known, self.cap)
        if counted := count_rules(open_part, job):
            findings.count, picked = counted
            undecided = np.flatnonzero(sizes(picked) > 1)
            findings.method = f"{findings.method}; then a count of what propagation leaves open"
            findings.undecided, findings.list_the_rest = len(undecided), list_rules
            findings.differences = {
                space.problem(k): tuple(
                    space.allocations_at(k)[x] for x in members(as_mask(picked[k]))
                )
                for k in undecided[:MOST_DIFFERENCES].tolist()
            }
        if findings.count is None or findings.count <= MOST_COMPARED:
            list_rules(job)

    def nearest(self, rule: AnyRule, most: int) -> None:
        """Keep only the rules that differ least from this one, once some are known to exist."""
        findings, work, space, open_part = self.findings, self.work, self.space, self.open_part
        assert open_part is not None
        findings.rules, own = [], work.table(rule)
        changes, count = nearest_rules(open_part, own, work.grids.only(own), most, work.job)
        findings.method = "propagation, and a search for the fewest changes"
        if changes:
            first = changed(own, changes[0])
            ensure(work.meets(first, space.axioms), "the nearest rule lacks one of the axioms")
            findings.rules = [work.found(own, picks, rule.name) for picks in changes]
            findings.distance = len(changes[0])
            findings.differences = {
                space.problem(k): tuple(space.allocations_at(k)[x[k]] for x in (own, first))
                for k in sorted(changes[0])[:_MOST_CHANGES]
            }
        findings.verdict, findings.count = "exists" if changes else "impossible", count


def _list_rules(
    findings: Findings,
    work: Workspace,
    open_part: OpenPart,
    known: Sequence[RuleTable],
    cap: int,
    job: Job,
) -> None:
    """List up to `cap` rules. That confirms their count, or stands in for one that gave up."""
    rules, complete = findings.rules, len(known) <= cap
    del rules[len(known) :]  # An earlier listing may have been interrupted.
    for picks in open_part.other_rules(known, cap + 1, job):
        if len(rules) == cap:
            complete = False
            break
        rules.append(work.found(known[0], picks))
    if findings.count is not None:
        agree = findings.count == len(rules) if complete else findings.count > cap
        ensure(agree, "the list of rules contradicts their count")
    elif complete:
        findings.count = len(rules)
    findings.list_the_rest = None


def find_rules(
    space: RuleSpace,
    cap: int | None,
    engine: str,
    audit: Audit,
    job: Job,
    independence: bool = False,
    nearest: AnyRule | None = None,
) -> Findings:
    """Find one rule. Given a cap on how many may be listed, count the rules as well.

    With `nearest`, both are about the rules that differ least from that one.
    """
    findings, search = Findings(), None
    with findings.until_stopped():
        search = _Search(Workspace(space, engine, job), cap, findings)
        audit.begin(space.n, space.renamed)
        if nearest is None:
            search.decide()
        else:
            search.solve()
            if search.open_part:
                search.nearest(nearest, cap or 1)
        for axiom in space.axioms if independence else ():
            findings.witnesses[axiom.name] = witness(search.work, axiom)
    findings = Findings(findings.reason) if nearest and findings.reason else findings
    findings = findings.audited(audit)
    if findings.verdict == "exists" and search and search.open_part and nearest is None:
        with findings.until_stopped():
            search.count(search.open_part)
    return findings
