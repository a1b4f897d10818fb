"""Which rules satisfy some axioms, and whether each axiom is needed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import MAX_EMAX, Context
from functools import cached_property
from itertools import islice
from typing import NamedTuple, Self

from crawlerlab.arguments.rules import Rule
from crawlerlab.models.claims.properties.base import PairProperty, PointProperty
from crawlerlab.models.errors import Bug
from crawlerlab.models.problems.instance import Instance, Outcome
from crawlerlab.models.synthesis.rule_space import Options, RuleSpace
from crawlerlab.reports.document import Block, Heading, Paragraph
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.common.base import FrozenDict, Json
from crawlerlab.results.problem import Problem, instance_of
from crawlerlab.results.synthesis.base import Difference, Search, difference_table, differences
from crawlerlab.results.synthesis.impossibility import Impossibility
from crawlerlab.results.synthesis.table_rules import in_words, python_source, table_rule
from crawlerlab.solver.synthesis.findings import (
    MOST_COMPARED,
    MOST_DIFFERENCES,
    Findings,
    FoundRule,
    Witness,
)


def _spell(count: int) -> str:
    if count < 10**60:
        return f"{count:,}"
    rounded = f"{Context(prec=3, Emax=MAX_EMAX).create_decimal(count):e}".replace("e+", "·10^")
    return f"a number near {rounded} (`count` has every digit)"


def _without(axiom: str) -> str:
    return "without_" + re.sub(r"\W", "_", axiom, flags=re.ASCII)


def _either(problem: Instance, options: Options) -> str:
    first = list(map(problem.spell_allocation, options[:2]))
    return " or ".join([*first, *[f"{len(options) - 2} more"] * (len(options) > 2)])


class Example(NamedTuple):
    """A rule that meets all axioms but one, and where it violates that one."""

    rule: Rule
    problem: Problem
    text: str


@dataclass(frozen=True, repr=False)
class Synthesis(Search):
    """What `synthesize` found: whether some rule has the axioms, and which rules do.

    >>> from crawlerlab import synthesize
    >>> found = synthesize("core", n=3, count=True)
    >>> found.verdict, found.count, found.matches
    ('exists', 1, ('ttc',))
    """

    method: str | None
    """How the verdict was reached. The engine is called only if something stays open."""
    count: int | None
    """How many rules there are, or at least how many. None if they were not counted."""
    count_is_exact: bool
    """False if only the rules listed were counted, so that there may be more."""
    undecided: int | None
    """At how many problems the rules differ, at the endowments searched. None if not known."""
    matches: tuple[str, ...] | None
    """The built-in rules that satisfy the axioms. None after a time-out."""
    proof: Impossibility | None
    independence: Mapping[str, bool | None] | None
    """Whether dropping each axiom admits more rules, if that was asked. None where unknown."""
    _space: RuleSpace = field(compare=False)
    _findings: Findings = field(compare=False)
    _timeout: float = field(compare=False)

    def _list_the_rest(self) -> None:
        if self._findings.list_the_rest:
            with watched_job(self._timeout) as job:
                self._findings.list_the_rest(job)

    def _listed(self) -> dict[str, FoundRule]:
        return {f"rule_{k}": rule for k, rule in enumerate(self._findings.rules, 1)}

    def _named(self) -> dict[str, FoundRule]:
        witnesses = self._findings.witnesses.items()
        return self._listed() | {_without(axiom): w.rule for axiom, w in witnesses if w}

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """Up to `cap` of the rules, known ones first. They are listed when first asked for."""
        self._list_the_rest()
        return tuple(table_rule(self._space, r, name) for name, r in self._listed().items())

    @property
    def identities(self) -> Mapping[str, tuple[str, ...]]:
        """For each rule listed that is a known one, the names by which it is known."""
        return FrozenDict((name, rule.names) for name, rule in self._named().items() if rule.names)

    @property
    def differences(self) -> tuple[Difference, ...]:
        """The first few problems at which the rules differ."""
        return differences(self._findings.differences)

    def _example(self, witness: Witness) -> Example:
        axiom, *problems = witness.violates
        a, b = (Outcome(self._space.problem(k), witness.rule.at(k)) for k in problems)
        assert isinstance(axiom, PointProperty | PairProperty)
        violation = axiom.test(a) if isinstance(axiom, PointProperty) else axiom.explain(a, b)
        if violation is None:
            raise Bug("a rule that should lack an axiom passes its direct test")
        rule = table_rule(self._space, witness.rule, _without(axiom.name))
        return Example(rule, Problem._of(a.instance), violation.text)

    @cached_property
    def examples(self) -> Mapping[str, Example]:
        """For each axiom that is independent, a rule that meets the others and not it."""
        witnesses = self._findings.witnesses.items()
        return FrozenDict((axiom, self._example(w)) for axiom, w in witnesses if w)

    def _can_be_saved(self) -> bool:
        return bool(self._named())

    def _source(self) -> str:
        self._list_the_rest()
        return python_source(self._space, self.axioms, self._named())

    def expect(self, verdict: str, *, count: int | None = None) -> Self:
        """Raise ExpectationError unless this is the verdict and, if given, the exact count."""
        if count is None or verdict != self.verdict:
            return super().expect(verdict)
        claim = f"the rules that are {', '.join(self.axioms)} number {_spell(count)}"
        met = self.count_is_exact and self.count == count
        return self._expect_value(claim, met, self._counted())

    def _json(self) -> Json:
        examples = {
            axiom: {"rule": rule.name, "problem": problem.to_json(), "text": text}
            for axiom, (rule, problem, text) in self.examples.items()
        }
        dropped = {"independence": dict(self.independence or {}), "examples": examples}
        return super()._json() | {
            "method": self.method,
            "count": self.count,
            "count_is_exact": self.count_is_exact,
            "undecided": self.undecided,
            "differences": [difference.to_json() for difference in self.differences],
            "matches": None if self.matches is None else list(self.matches),
            "identities": {name: list(names) for name, names in self.identities.items()},
            "descriptions": {name: in_words(rule) for name, rule in self._shown().items()},
            **(dropped if self.independence else {}),
            **({"proof": self.proof.to_json()} if self.proof else {}),
        }

    def _sought(self) -> str:
        return f"a rule that is {', '.join(self.axioms)}"

    def _counted(self) -> str:
        if self.count is None:
            return "not counted" + " (--count)" * (not self.reason)
        if self.count_is_exact:
            return "exactly " * (self.count < 10**60) + _spell(self.count)
        if self.reason:
            return f"at least {self.count:,}"
        return f"more than the cap of {self.count:,}; the exact number is too hard to compute"

    def _difference_table(self, total: int) -> list[Block]:
        space, picks, listed = self._space, self._findings.differences, self._listed()
        who = "When agent k owns object k, these rules" if space.one_endowment else "These rules"
        if self.count == len(listed) <= MOST_COMPARED:
            rows = {
                p: [p.spell_allocation(rule.at(space.number(p))) for rule in listed.values()]
                for p in picks
            }
            return difference_table(who, total, list(listed), rows)
        rows = {p: [_either(p, options)] for p, options in picks.items()}
        return difference_table(who, total, ["allocations"], rows)

    def _is_needed(self, axiom: str, independent: bool | None) -> Block:
        if independent is None:
            return Paragraph(f"{axiom}: unknown.")
        if not independent:
            return Paragraph(f"{axiom} is not needed: dropping it admits no further rule.")
        rule, problem, text = self.examples[axiom]
        known = f", which is {in_words(self._named()[rule.name])},"
        return Paragraph(
            f"{axiom} is needed: the rule {rule.name}{known} meets the others and not this one. "
            f"At [{instance_of(problem).spell_profile()}], {text}."
        )

    def _shown(self) -> dict[str, FoundRule]:
        """The rules that are put in words: all if they are few, and else the known ones."""
        listed = self._listed()
        return {name: r for name, r in listed.items() if r.names or len(listed) <= MOST_COMPARED}

    def _exceptions(self, name: str, rule: FoundRule) -> list[Block]:
        _, known, changes = rule.amendment()
        first = {self._space.problem(k): changes[k] for k in islice(changes, MOST_DIFFERENCES)}
        rows = {p: list(map(p.spell_allocation, pair)) for p, pair in first.items()}
        return difference_table(f"{known} and {name}", len(changes), [known, name], rows)

    def _answer(self) -> list[Block]:
        blocks: list[Block] = [Paragraph(f"Rules: {self._counted()}.")]
        if self.matches is not None:
            matches = ", ".join(self.matches) or "none"
            blocks.append(Paragraph(f"Built-in rules with these axioms: {matches}."))
        if shown := self._shown():
            said = (f"{name} is {in_words(rule)}" for name, rule in shown.items())
            blocks.append(Paragraph(f"{'; '.join(said)}."))
        if self.undecided:
            return blocks + self._difference_table(self.undecided)
        unknown = ((name, rule) for name, rule in shown.items() if not rule.names)
        return blocks + [block for each in islice(unknown, 1) for block in self._exceptions(*each)]

    def _how(self) -> str:
        return f"Method: {self.method}" if self.method else super()._how()

    def _in_short(self) -> str:
        return f"rules: {self._counted()}" if self.verdict == "exists" else ""

    def _details(self, full: bool) -> list[Block]:
        blocks = self._answer() if self.verdict == "exists" else []
        if self.proof:
            blocks += self.proof._blocks()
        if self.independence:
            blocks.append(Heading("Independence of the axioms"))
            blocks += (self._is_needed(*entry) for entry in self.independence.items())
        return blocks
