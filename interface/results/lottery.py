"""The result of `lottery`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

from crawlerlab.models.errors import InputError
from crawlerlab.models.lotteries.random_rules import LotteryRule
from crawlerlab.models.problems.instance import Allocation, Instance
from crawlerlab.reports.document import Block, Heading, Paragraph, Sheet, Table, remarks
from crawlerlab.reports.wording import (
    Spell,
    any_long,
    is_number,
    leading_percent,
    percent,
)
from crawlerlab.results.chances import ChanceMatrix
from crawlerlab.results.common.base import FrozenDict, Json, Printable, Result, Summary
from crawlerlab.results.common.facts import Facts
from crawlerlab.results.common.probabilities import spell, to_sympy
from crawlerlab.results.common.problem_blocks import market_facts, preference_pictures
from crawlerlab.results.common.run_notes import how_it_works
from crawlerlab.results.common.set_aside import (
    SetAside,
    explained,
    set_aside,
    set_aside_json,
    set_aside_notice,
)
from crawlerlab.results.draw import Draw, DrawReport
from crawlerlab.results.fairness import Comparison, FairnessReport, compare, fairness_report
from crawlerlab.results.problem import Problem, facts_of, instance_of
from crawlerlab.results.totals import Totals, expected_totals, totals_blocks
from crawlerlab.results.verdict import EXIT_STATUS
from crawlerlab.solver.job import TimeLeft
from crawlerlab.solver.lotteries.exact import Answer
from crawlerlab.solver.lotteries.sampling import CONFIDENCE

if TYPE_CHECKING:
    import sympy


def _two_places(value: Any) -> str:
    return f"{float(value):.2f}"


@dataclass(frozen=True, repr=False)
class Lottery(Result):
    """What `lottery` gives: each agent's chance of each object, or one real draw.

    The chances are exact fractions unless `exact` is False.

    >>> from crawlerlab import Problem, lottery
    >>> lottery(Problem({"A": ["x"], "B": ["x"]})).unassigned
    {'A': 1/2, 'B': 1/2}
    """

    problem: Problem
    rule: str
    samples: int | None
    """None unless some of the figures are estimates."""
    seed: int | None
    draw: Draw | None
    notes: tuple[str, ...] = field(compare=False)
    _rule: LotteryRule = field(compare=False)
    _instance: Instance = field(compare=False)
    """As the rule saw it."""
    _answer: Answer
    _asked: Allocation | None
    _seconds: float = field(compare=False)
    _time_left: TimeLeft = field(compare=False)
    _with_report: bool = False
    _beside: "Lottery | None" = None

    @property
    def _facts(self) -> Facts:
        return facts_of(self.problem)

    @cached_property
    def _drawn(self) -> DrawReport | None:
        if self.draw is None or self.seed is None:
            return None
        return DrawReport(
            self.draw, self.seed, self._facts, self._rule, self._instance, self._time_left
        )

    @cached_property
    def _matrix(self) -> ChanceMatrix:
        return ChanceMatrix(self._instance, self._answer, self.samples)

    @property
    def exact(self) -> bool:
        """Whether every figure is exact, and none is missing."""
        return self._matrix.exact

    @cached_property
    def rows(self) -> Mapping[str, str] | None:
        """With a matrix: whether each agent's row is "exact", "estimated" or "missing"."""
        if self._answer.chances is None:
            return None
        return FrozenDict((a, self._matrix.status(i)) for i, a in enumerate(self.problem.agents))

    @property
    def method(self) -> str:
        return self._answer.method

    @property
    def matrix(self) -> "sympy.Matrix":
        """Agents by objects, in the problem's order. Estimates are Floats; missing rows are nan."""
        import sympy

        objects = range(len(self.problem.objects))
        return sympy.Matrix(
            [
                [self._matrix.entry(i, row.get(o, 0)) for o in objects]
                for i, row in enumerate(self._matrix.rows)
            ]
        )

    @cached_property
    def unassigned(self) -> Mapping[str, "sympy.Expr"]:
        """Each agent's chance of getting nothing."""
        chances = (self._matrix.entry(i, p) for i, p in enumerate(self._matrix.nothing))
        return FrozenDict(zip(self.problem.agents, chances))

    @cached_property
    def lottery(self) -> tuple[tuple[Mapping[str, str | None], "sympy.Expr"], ...] | None:
        """With `full`: (allocation, probability) pairs, the likeliest first."""
        return tuple((x, self._matrix.value(p)) for x, p in self._listed()) or None

    @property
    def probability(self) -> "sympy.Expr | None":
        """With `allocation`: its probability."""
        return None if self._asked is None else self._matrix.value(self._answer.probability)

    @cached_property
    def intervals(self) -> Mapping[str, Mapping[str, tuple[float, float]]] | None:
        """For each estimated row of the matrix: a 95% confidence interval for each entry."""
        if not self._answer.estimated:
            return None
        return FrozenDict((a, FrozenDict(row)) for a, row in self._matrix.intervals().items())

    @property
    def interval(self) -> tuple[float, float] | None:
        """In an estimated probability: its 95% confidence interval."""
        if self.exact or self._asked is None:
            return None
        return self._matrix.interval(self._answer.probability)

    @cached_property
    def set_aside(self) -> SetAside | None:
        """If the lottery does not protect what people have now, this says why and who lost out."""
        x = self._drawn.view.x if self._drawn else None
        ignored_by = None if self._rule.reads_endowment else self.rule
        chances = self._answer.chances
        found = set_aside(
            self._facts.given, self._facts.tenancy, ignored_by, x or self._asked, chances
        )
        if found is None or not self._matrix.partial:
            return found
        # An empty row gives a risk of 1, so nobody whose row is missing is left out here.
        number = {agent: i for i, agent in enumerate(self.problem.agents)}
        risks = {
            agent: self._matrix.entry(number[agent], risk) for agent, risk in found._risks.items()
        }
        return replace(found, _risks=FrozenDict(risks))

    @cached_property
    def expected_totals(self) -> Totals | None:
        """None unless there is a whole matrix of numbers."""
        chances = self._answer.chances
        numbers = all(is_number(p) for row in chances or () for p in row.values())
        if chances is None or self._answer.missing or not numbers:
            return None
        return expected_totals(self._facts, chances, self._answer.whole, self._time_left)

    @property
    def totals(self) -> Totals | None:
        """Those of the allocation drawn. Without a draw, these are the expected totals."""
        return self._drawn.view.totals if self._drawn else self.expected_totals

    @property
    def reasons(self) -> Mapping[str, str] | None:
        """With a draw: for each agent, her lot and how her object came about."""
        return self._drawn.view.reasons if self._drawn else None

    def _sheets(self) -> list[Sheet]:
        return self._drawn.view.sheets() if self._drawn else []

    def report(self) -> FairnessReport:
        """Ranks, sd-efficiency, envy-freeness and equal treatment of equals."""
        chances = self._matrix.whole("a report")
        return fairness_report(
            self._facts.judging(self._instance), self.rule, chances, self.samples
        )

    @cached_property
    def _asked_report(self) -> FairnessReport | None:
        with self._time_left.job():
            return self.report() if self._with_report else None

    def compare(self, other: "Lottery") -> Comparison:
        """This lottery beside another one on the same problem."""
        mine, theirs = self._facts.instance, instance_of(other.problem)
        if (mine.agents, mine.objects, mine.rankings) != (
            theirs.agents,
            theirs.objects,
            theirs.rankings,
        ):
            raise InputError("only lotteries on the same preferences can be compared")
        if mine.capacities != theirs.capacities:
            raise InputError("only lotteries with the same capacities can be compared")
        both = self._matrix.whole("a comparison"), other._matrix.whole("a comparison")
        if not (self.exact and other.exact):
            raise InputError("an exact difference needs exact lotteries; leave out --samples")
        return compare(self.problem, (self.rule, other.rule), both)

    def expect(self, lottery: Mapping[Any, Any]) -> Self:
        """Raise ExpectationError unless the whole lottery is {(objects): probability}."""
        if self.lottery is None:
            raise InputError("expect compares whole lotteries; call lottery(..., full=True)")
        found = {tuple(map(str, x.values())): p for x, p in self.lottery}
        wanted = {tuple(map(str, x)): to_sympy(p) for x, p in lottery.items()}
        met = found.keys() == wanted.keys() and all((found[x] - wanted[x]).equals(0) for x in found)
        return self._expect_value(f"{self.rule} gives the lottery listed", met, found)

    def _exit_status(self) -> int:
        return EXIT_STATUS["unknown"] * bool(self._answer.missing)

    def _public(self) -> Printable:
        if (drawn := self._drawn) is None:
            return super()._public()
        return drawn.view.announcement(self._origin, self.seed, drawn.verification(public=True))

    def _listed(self) -> list[tuple[Mapping[str, str | None], Any]]:
        whole = sorted((self._answer.whole or {}).items())
        if all(isinstance(p, Fraction) or p.is_number for _, p in whole):
            whole.sort(key=lambda entry: -entry[1])
        return [(self._facts.assignment(x), p) for x, p in whole]

    def _spell_risk(self, risk: Any) -> str | None:
        if not self._matrix.partial:
            return spell(risk, self.samples)
        return spell(risk, self.samples if risk.is_Float else None) if risk.is_finite else None

    def _json(self) -> Json:
        keys = set_aside_json(self.set_aside, self._spell_risk)
        keys |= {"rule": self.rule, "exact": self.exact, "method": self.method}
        if self._answer.chances is not None:
            keys |= self._matrix.to_json()
        if listed := self._listed():
            keys["lottery"] = [{"allocation": dict(x), "probability": str(p)} for x, p in listed]
        if self._asked is not None:
            keys["allocation"] = dict(self._facts.assignment(self._asked))
            keys["probability"] = spell(self._answer.probability, self.samples)
        if self._drawn:
            keys |= self._drawn.to_json()
        if self.expected_totals:
            expected = self.expected_totals.to_json(partial(spell, samples=self.samples))
            keys["expected_totals" if self.draw else "totals"] = expected
        if self.draw and self.totals:
            keys["totals"] = self.totals.to_json()
        optional = {
            "samples": self.samples,
            "confidence": self.samples and CONFIDENCE,
            "interval": self.interval and list(self.interval),
            "seed": self.seed,
            "report": self._asked_report and self._asked_report.to_json(),
            "comparison": self._beside and self.compare(self._beside).to_json(),
        }
        keys |= {key: value for key, value in optional.items() if value is not None}
        return keys | {
            "notes": [*self.notes, *(self._drawn.view.minimum_notes() if self._drawn else ())]
        }

    def _summary(self) -> Summary:
        engine = self.method.split()[0]
        verdict = "unknown" if self._answer.missing else "answered"
        return Summary(self.rule, "one problem", engine, verdict, self._seconds)

    def _allocations(self) -> list[Block]:
        if not (listed := self._listed()):
            return []

        def table(shown: Spell) -> Table:
            rows = [[shown(p), *(item or "nothing" for item in x.values())] for x, p in listed]
            return Table(["probability", *self.problem.agents], rows)

        rounded = any_long(p for _, p in listed)
        shown = replace(table(percent), data=table(str), rounded=True) if rounded else table(str)
        return [Heading("Allocations"), shown]

    def _shown(self, page: bool) -> list[Block]:
        def risk(chance: Any) -> str:
            if self._spell_risk(chance) is None:
                return "unknown"
            estimated = chance.is_Float if self._matrix.partial else not self.exact
            return "about " * estimated + (percent if is_number(chance) else str)(chance)

        blocks = set_aside_notice(self.set_aside, risk)
        blocks += self._drawn.blocks(self._origin) if self._drawn else []
        kind = "Exact" if self.exact else "Partial" if self._matrix.partial else "Estimated"
        title = f"{kind} chances under {self.rule}"
        if self._answer.chances is not None or self._asked is not None:
            blocks.append(Heading(title))
        if self._matrix.partial:
            blocks.append(self._matrix.partial_notice())
        blocks.append(Paragraph(f"Method: {self.method}."))
        if self.samples:
            each = "estimate" if self._matrix.partial else "entry"
            blocks.append(
                Paragraph(f"Seed {self.seed}; each {each} has a {CONFIDENCE:.0%} Wilson interval.")
            )
        if self._asked is not None:
            spelled = self._facts.instance.spell_allocation(self._asked)
            shown = leading_percent if self.exact else self._matrix.with_interval
            blocks.append(Paragraph(f"Probability of {spelled}: {shown(self._answer.probability)}"))
        if self._answer.chances is not None:
            blocks += self._matrix.blocks(title, page)
        if expected := self.expected_totals:
            shown_totals = totals_blocks(self._facts, expected, "--rule optimal", _two_places)
            blocks += shown_totals[: 1 if self.draw else None]
        blocks += self._allocations()
        if page and self._drawn:
            blocks += self._drawn.view.reason_blocks()
        if page:
            blocks += explained(how_it_works(self._facts, self._rule, self.set_aside))
            blocks += market_facts(self._instance)
        if self._asked_report:
            blocks += self._asked_report._blocks()
        if self._beside:
            blocks += self.compare(self._beside)._blocks()
        return blocks + remarks(self.notes)

    def _report(self) -> list[Block]:
        return self._shown(page=True) + preference_pictures(self._facts.instance)

    def _blocks(self) -> list[Block]:
        return self._shown(page=False)
