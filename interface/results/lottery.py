"""The result of `lottery`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from crawlerlab.models.errors import InputError
from crawlerlab.models.lotteries.random_rules import Drawn, LotteryRule
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Outcome
from crawlerlab.models.rules.base import Moves, Run
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.reports.document import Block, Heading, Paragraph, Sheet, Table, ordinal, remarks
from crawlerlab.reports.wording import (
    Spell,
    allocation_table,
    any_long,
    is_number,
    leading_percent,
    percent,
)
from crawlerlab.results.announcement import Announcement
from crawlerlab.results.chances import ChanceMatrix
from crawlerlab.results.common.base import FrozenDict, Json, Printable, Result, Summary
from crawlerlab.results.common.probabilities import spell, to_sympy
from crawlerlab.results.common.reasons import reasons
from crawlerlab.results.common.set_aside import (
    SetAside,
    explained,
    set_aside,
    set_aside_json,
    set_aside_notice,
)
from crawlerlab.results.common.typed_seed import seed_notes
from crawlerlab.results.draw_verification import DrawVerification
from crawlerlab.results.fairness import Comparison, FairnessReport, compare, fairness_report
from crawlerlab.results.problem import Problem
from crawlerlab.results.record import record_sheets
from crawlerlab.results.totals import Totals, expected_totals, minimum_notes, totals, totals_blocks
from crawlerlab.results.verdict import EXIT_STATUS
from crawlerlab.solver.job import TimeLeft
from crawlerlab.solver.lotteries.exact import Answer
from crawlerlab.solver.lotteries.sampling import CONFIDENCE

if TYPE_CHECKING:
    import sympy


def _two_places(value: Any) -> str:
    return f"{float(value):.2f}"


class Draw(NamedTuple):
    allocation: Mapping[str, str | None]
    order: tuple[str, ...] | None = None
    endowment: Mapping[str, str | None] | None = None


@dataclass(frozen=True, repr=False)
class Lottery(Result):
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
        problem, x = self.problem, self.draw and self._numbered(self.draw.allocation)
        ignored_by = None if self._rule.reads_endowment else self.rule
        chances = self._answer.chances
        found = set_aside(problem._given, problem._tenancy, ignored_by, x or self._asked, chances)
        if found is None or not self._matrix.partial:
            return found
        # An empty row gives a risk of 1, so nobody whose row is missing is left out here.
        number = {agent: i for i, agent in enumerate(problem.agents)}
        risks = {
            agent: self._matrix.entry(number[agent], risk) for agent, risk in found._risks.items()
        }
        return replace(found, _risks=FrozenDict(risks))

    def _numbered(self, allocation: Mapping[str, str | None]) -> Allocation:
        number = {None: NOTHING} | {name: k for k, name in enumerate(self.problem.objects)}
        return tuple(number[item] for item in allocation.values())

    @cached_property
    def expected_totals(self) -> Totals | None:
        """None unless there is a whole matrix of numbers."""
        chances = self._answer.chances
        numbers = all(is_number(p) for row in chances or () for p in row.values())
        if chances is None or self._answer.missing or not numbers:
            return None
        return expected_totals(self.problem, chances, self._answer.whole, self._time_left)

    @cached_property
    def totals(self) -> Totals | None:
        """Those of the allocation drawn. Without a draw, these are the expected totals."""
        if self.draw is None:
            return self.expected_totals
        return totals(self.problem, self._numbered(self.draw.allocation), self._time_left)

    @cached_property
    def reasons(self) -> Mapping[str, str] | None:
        """With a draw: for each agent, her lot and how her object came about."""
        if (draw := self.draw) is None:
            return None
        agents, steps, stepwise = self.problem.agents, list[Moves](), False
        lots = {agent: f"Drawn {ordinal(k)}. " for k, agent in enumerate(draw.order or (), 1)}
        lots |= {agent: f"Started from {item}. " for agent, item in (draw.endowment or {}).items()}
        if isinstance(self._rule, Drawn):
            number = {agent: i for i, agent in enumerate(agents)}
            order = tuple(map(number.__getitem__, draw.order or ()))
            rule, instance = self._rule.run(
                self._instance, order or self._numbered(draw.endowment or {})
            )
            if stepwise := rule.stepwise:
                steps = [
                    moves
                    for _, moves in rule.algorithm(Run.on(instance)).steps(KnownOracle(instance))
                ]
        said = reasons(
            Outcome(self.problem._given, self._numbered(draw.allocation)), steps, stepwise
        )
        return FrozenDict((agent, lots.get(agent, "") + text) for agent, text in zip(agents, said))

    def _sheets(self) -> list[Sheet]:
        if self.draw is None or self.reasons is None:
            return []
        turns = {agent: k for k, agent in enumerate(self.draw.order or (), 1)}
        return record_sheets(
            self.problem, self._numbered(self.draw.allocation), self.reasons, turns
        )

    def _minimum_notes(self) -> list[str]:
        if self.draw is None:
            return []
        return minimum_notes(self._instance, self._numbered(self.draw.allocation))

    def report(self) -> FairnessReport:
        """Ranks, sd-efficiency, envy-freeness and equal treatment of equals."""
        chances = self._matrix.whole("a report")
        return fairness_report(
            self.problem._judging(self._instance), self.rule, chances, self.samples
        )

    @cached_property
    def _asked_report(self) -> FairnessReport | None:
        with self._time_left.job():
            return self.report() if self._with_report else None

    def compare(self, other: "Lottery") -> Comparison:
        """This lottery beside another one on the same problem."""
        mine, theirs = self.problem._instance, other.problem._instance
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

    def _verification(self, public: bool = False) -> DrawVerification:
        assert self.draw is not None and self.seed is not None
        if self.draw.order:
            return DrawVerification.of(self.seed, "order", self.problem.agents)
        if not self.draw.endowment:
            return DrawVerification.of(self.seed, "allocation", ["the draw"])
        # Objects are listed as they are first mentioned, which is the first agent's ranking.
        unnamed = [f"object {k}" for k, _ in enumerate(self.problem.objects, 1)]
        return DrawVerification.of(
            self.seed, "endowment", unnamed if public else self.problem.objects
        )

    def _public(self) -> Printable:
        if self.draw is None:
            return super()._public()
        return Announcement(
            self.rule,
            self._rule.title,
            self.problem._explanation(self._rule, self.set_aside),
            self.draw.allocation,
            self.problem._real_endowment,
            self.set_aside.cause if self.set_aside else None,
            (
                *self.problem._public_notes(self.rule, self._rule.reads_priorities),
                *self._minimum_notes(),
                *seed_notes(self.seed),
            ),
            self._verification(public=True),
            self._origin and self._origin.public(),
        ).without_addresses(self.problem)

    def _listed(self) -> list[tuple[Mapping[str, str | None], Any]]:
        whole = sorted((self._answer.whole or {}).items())
        if all(isinstance(p, Fraction) or p.is_number for _, p in whole):
            whole.sort(key=lambda entry: -entry[1])
        return [(self.problem._assignment(x), p) for x, p in whole]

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
            keys["allocation"] = dict(self.problem._assignment(self._asked))
            keys["probability"] = spell(self._answer.probability, self.samples)
        if self.draw is not None:
            keys["allocation"] = dict(self.draw.allocation)
            keys["draw"] = {key: v for key, v in self.draw._asdict().items() if v is not None}
            keys["verification"] = self._verification().to_json()
            keys["reasons"] = dict(self.reasons or {})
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
        return keys | {"notes": [*self.notes, *self._minimum_notes()]}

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

    def _draw_blocks(self, draw: Draw) -> list[Block]:
        more = {"had": self.problem._real_endowment, "started from": draw.endowment}
        blocks: list[Block] = [
            Heading(f"Drawn with seed {self.seed}"),
            allocation_table(draw.allocation, more),
        ]
        assert self.totals is not None
        blocks += totals_blocks(self.problem, self.totals, "--rule optimal --draw")
        blocks += map(Paragraph, self._minimum_notes())
        if draw.order:
            blocks.append(Paragraph(f"The order drawn: {', '.join(draw.order)}."))
        return blocks + self._verification()._blocks(self._origin)

    def _shown(self, page: bool) -> list[Block]:
        def risk(chance: Any) -> str:
            if self._spell_risk(chance) is None:
                return "unknown"
            estimated = chance.is_Float if self._matrix.partial else not self.exact
            return "about " * estimated + (percent if is_number(chance) else str)(chance)

        blocks = set_aside_notice(self.set_aside, risk)
        blocks += self._draw_blocks(self.draw) if self.draw else []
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
            spelled = self.problem._instance.spell_allocation(self._asked)
            shown = leading_percent if self.exact else self._matrix.with_interval
            blocks.append(Paragraph(f"Probability of {spelled}: {shown(self._answer.probability)}"))
        if self._answer.chances is not None:
            blocks += self._matrix.blocks(title, page)
        if expected := self.expected_totals:
            shown_totals = totals_blocks(self.problem, expected, "--rule optimal", _two_places)
            blocks += shown_totals[: 1 if self.draw else None]
        blocks += self._allocations()
        if page and self.reasons:
            blocks += Heading("The reason for each result"), *map(Paragraph, self.reasons.values())
        if page:
            blocks += explained(self.problem._explanation(self._rule, self.set_aside))
            blocks += self.problem._market_facts()
        if self._asked_report:
            blocks += self._asked_report._blocks()
        if self._beside:
            blocks += self.compare(self._beside)._blocks()
        return blocks + remarks(self.notes)

    def _report(self) -> list[Block]:
        return self._shown(page=True) + self.problem._preference_pictures()

    def _blocks(self) -> list[Block]:
        return self._shown(page=False)
