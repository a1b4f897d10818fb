"""Does a random rule with these axioms exist, and are its matrices unique?"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain

from crawlerlab.models import limits
from crawlerlab.models.errors import Bug, TooLarge, ensure
from crawlerlab.models.graphs import components, members
from crawlerlab.models.logic.linear import Condition, Number, Point, Row, Variable
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.synthesis.amended import Amended
from crawlerlab.models.synthesis.random_space import Profile, RandomRule, RandomSpace
from crawlerlab.models.synthesis.rule_space import spell_count
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.chances import second_rule
from crawlerlab.solver.synthesis.chances.arithmetic import Arithmetic
from crawlerlab.solver.synthesis.chances.candidates import Tester
from crawlerlab.solver.synthesis.chances.certificate import certify
from crawlerlab.solver.synthesis.chances.conflict import local_conflict, minimal_profiles, refute
from crawlerlab.solver.synthesis.chances.elimination import Elimination
from crawlerlab.solver.synthesis.chances.implied_equations import implied_equations
from crawlerlab.solver.synthesis.findings import RandomFindings


def _variables(condition: Condition) -> set[Variable]:
    return {variable for case in condition.cases for row in case for variable, _ in row.terms}


def _independent(conditions: Sequence[Condition]) -> list[list[Condition]]:
    """Groups of conditions that share no variable, the smallest first."""
    number: dict[Variable, int] = {}
    masks = [sum(1 << number.setdefault(v, len(number)) for v in _variables(c)) for c in conditions]
    neighbours = [0] * len(number)
    for mask in masks:
        for k in members(mask):
            neighbours[k] |= mask
    parts = enumerate(components((1 << len(number)) - 1, neighbours))
    home, groups = {k: at for at, part in parts for k in members(part)}, defaultdict(list)
    for condition, mask in zip(conditions, masks):
        groups[home[mask.bit_length() - 1]].append(condition)
    return sorted(groups.values(), key=len)


class _Search:
    def __init__(self, space: RandomSpace, job: Job, findings: RandomFindings) -> None:
        self.space, self.job, self.findings = space, job, findings
        self.arithmetic = Arithmetic(job)
        self.tester = Tester(space, job)

    @cached_property
    def reduced(self) -> Elimination:
        space = self.space
        if space.size > limits.SOLVED_PROFILES:
            hint = "" if space.anonymous else "; with the axiom anonymous there are fewer"
            raise TooLarge(
                f"{spell_count(space.size)} profiles are too many to solve for together, and the "
                f"limit is {limits.SOLVED_PROFILES:,}{hint}"
            )
        return Elimination(space.conditions(space.profiles(), set(space.profiles())), self.job)

    @cached_property
    def cells(self) -> list[Variable]:
        return [cell for profile in self.space.profiles() for cell in self.space.cells(profile)]

    def confirmed(self, chances: Point) -> RandomRule:
        rule = partial(self.space.matrix, chances)
        passes = self.tester.passes("the rule found", rule, self.space.profiles())
        ensure(passes, "a solution of the conditions fails the direct tests")
        return rule

    def some_rule(self) -> RandomRule | None:
        if self.reduced.contradicted:
            return None
        free: dict[Variable, Number] = {}
        for group in _independent(self.reduced.conditions):
            if (point := self.arithmetic.solve(group)) is None:
                return None
            free |= point
        return self.confirmed(self.reduced.values(free, self.cells))

    def exceeding(self, known: Point) -> Iterator[tuple[Variable, Row]]:
        """Each chance that is still open, with the row that says it is above the known one."""
        for cell in self.job.track(self.cells, "comparing chances", len(self.cells)):
            row = self.reduced.express(Row(((cell, 1),), ">", known[cell]))
            ensure(row.terms or row.constant == 0, "elimination lost a rule")
            if row.terms:
                yield cell, row

    def other_than(self, rule: RandomRule) -> RandomRule | None:
        """Chances add up to 1, so any other rule has a larger one somewhere."""
        reduced = self.reduced  # First, since it refuses more profiles than can be listed.
        known = self.space.values(rule, self.space.profiles())
        ensure(not reduced.contradicted, "elimination lost a rule")
        if any(self.exceeding(known)):
            reduced.impose(implied_equations(reduced.inequalities, self.arithmetic))
        above = defaultdict(list)
        for cell, row in self.exceeding(known):
            above[row.terms[0][0]].append((cell, row))
        for group in _independent(reduced.conditions):
            variables = sorted({v for condition in group for v in _variables(condition)})
            if not (own := [pair for variable in variables for pair in above.pop(variable, ())]):
                continue
            group.append(Condition(tuple(dict.fromkeys((row,) for _, row in own))))
            if (point := self.arithmetic.solve(group)) is not None:
                changes = reduced.values(point, (cell for cell, _ in own))
                return self.confirmed({**known, **changes})
            certify(group, self.arithmetic)
        ensure(not above, "an open chance is bounded by no condition")
        return None

    def add(self, name: str, rule: RandomRule, profiles: Iterable[Profile]) -> None:
        """Keep the first rule, and a second one that differs from it on these profiles."""
        findings = self.findings
        for first in findings.rules.values():
            findings.differ_at = self.tester.difference(first, rule, profiles)
            if findings.differ_at is None:
                return
            findings.unique = False
        findings.verdict, findings.rules[name] = "exists", rule

    def try_known_rules(self) -> None:
        built_in = list(self.tester.built_in())
        self.findings.matches = tuple(name for name, *_ in built_in)
        for candidate in chain(built_in, self.tester.simple()):
            self.add(*candidate)
            if self.findings.differ_at:
                return

    def require_trust(self) -> None:
        """A rule that is found is tested on real chances. That there is none needs more."""
        for axiom in self.space.axioms:
            axiom.require_trust()

    def run(self) -> None:
        space, findings = self.space, self.findings
        for axiom in space.axioms:
            axiom.admit(space)
        if self.tester.within_reach:
            self.try_known_rules()
        elif all(axiom.of_random_priority for axiom in space.axioms):
            findings.by_theorem = True
            self.add(RANDOM_PRIORITY.name, Amended(RANDOM_PRIORITY), ())
        if findings.differ_at:
            return
        if not findings.rules:
            conflict = local_conflict(space, self.arithmetic)
            if conflict or (rule := self.some_rule()) is None:
                self.require_trust()
                conflict = conflict or minimal_profiles(space, [*space.profiles()], self.arithmetic)
                findings.proof = refute(space, conflict, self.arithmetic)
                findings.verdict, findings.matches = "impossible", ()
                return
            self.add("rule_1", rule, ())
        other: RandomRule | None
        if RANDOM_PRIORITY.name in findings.rules and second_rule.applies(space):
            if other := second_rule.second_rule(space, self.tester, self.arithmetic):
                self.add("rule_2", other, sorted(other.changed))
        elif other := self.other_than(*findings.rules.values()):
            self.add("rule_2", other, space.profiles())
        ensure(other is None or "rule_2" in findings.rules, "the second rule is the first")
        if other is None:
            self.require_trust()
        findings.unique = other is None


def find_random_rules(space: RandomSpace, audit: Audit, job: Job) -> RandomFindings:
    findings = RandomFindings()
    with findings.until_stopped():
        audit.begin(space.n, ())
        search = _Search(space, job, findings)
        try:
            search.run()
        except Bug:
            search.require_trust()
            raise
    return findings.audited(audit)
