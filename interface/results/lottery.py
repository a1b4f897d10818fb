"""The result of `lottery`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from crawlerlab.models.errors import InputError
from crawlerlab.models.lotteries.random_rules import Chances, LotteryRule
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance
from crawlerlab.results.announcement import Announcement
from crawlerlab.results.common.base import FrozenDict, Json, Printable, Result, Summary
from crawlerlab.results.common.probabilities import spell, to_sympy
from crawlerlab.results.common.set_aside import SetAside, explanation, set_aside, set_aside_json
from crawlerlab.results.common.typed_seed import seed_notes
from crawlerlab.results.fairness import Comparison, FairnessReport, compare, fairness_report
from crawlerlab.results.problem import Problem
from crawlerlab.results.tickets import Tickets
from crawlerlab.results.verdict import EXIT_STATUS
from crawlerlab.solver.lotteries.exact import Answer
from crawlerlab.solver.lotteries.sampling import CONFIDENCE, interval

if TYPE_CHECKING:
    import sympy

EXACT, ESTIMATED, MISSING = "exact", "estimated", "missing"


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
    _with_report: bool = False
    _beside: "Lottery | None" = None

    @property
    def exact(self) -> bool:
        """Whether every figure is exact, and none is missing."""
        return self.samples is None and not self._answer.missing

    @cached_property
    def rows(self) -> Mapping[str, str] | None:
        """With a matrix: whether each agent's row is "exact", "estimated" or "missing"."""
        if self._answer.chances is None:
            return None
        return FrozenDict((a, self._status(i)) for i, a in enumerate(self.problem.agents))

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
                [self._entry(i, row.get(o, 0)) for o in objects]
                for i, row in enumerate(self._chances)
            ]
        )

    @cached_property
    def unassigned(self) -> Mapping[str, "sympy.Expr"]:
        """Each agent's chance of getting nothing."""
        chances = (self._entry(i, p) for i, p in enumerate(self._nothing()))
        return FrozenDict(zip(self.problem.agents, chances))

    @cached_property
    def lottery(self) -> tuple[tuple[Mapping[str, str | None], "sympy.Expr"], ...] | None:
        """With `full`: (allocation, probability) pairs, the likeliest first."""
        return tuple((x, self._value(p)) for x, p in self._listed()) or None

    @property
    def probability(self) -> "sympy.Expr | None":
        """With `allocation`: its probability."""
        return None if self._asked is None else self._value(self._answer.probability)

    @cached_property
    def intervals(self) -> Mapping[str, Mapping[str, tuple[float, float]]] | None:
        """For each estimated row of the matrix: a 95% confidence interval for each entry."""
        if not self._answer.estimated:
            return None
        objects = list(enumerate(self.problem.objects))
        return FrozenDict(
            (agent, FrozenDict((name, self._interval(row.get(o, 0))) for o, name in objects))
            for i, (agent, row) in enumerate(zip(self.problem.agents, self._chances))
            if i in self._answer.estimated
        )

    @property
    def interval(self) -> tuple[float, float] | None:
        """In an estimated probability: its 95% confidence interval."""
        return (
            None if self.exact or self._asked is None else self._interval(self._answer.probability)
        )

    @cached_property
    def set_aside(self) -> SetAside | None:
        """Unless the lottery protects what people really have: why not, and who lost out."""
        problem, x = self.problem, None
        if self.draw is not None:
            number = {None: NOTHING} | {name: k for k, name in enumerate(problem.objects)}
            x = tuple(number[item] for item in self.draw.allocation.values())
        ignored_by = None if self._rule.reads_endowment else self.rule
        chances = self._answer.chances
        found = set_aside(
            problem._instance, problem._tenancy, ignored_by, x or self._asked, chances
        )
        if found is None or not self._partial:
            return found
        # An empty row gives a risk of 1, so nobody whose row is missing is left out here.
        number = {agent: i for i, agent in enumerate(problem.agents)}
        risks = {agent: self._entry(number[agent], risk) for agent, risk in found._risks.items()}
        return replace(found, _risks=FrozenDict(risks))

    def report(self) -> FairnessReport:
        """Ranks, sd-efficiency, envy-freeness and equal treatment of equals."""
        self._require_whole("a report")
        return fairness_report(self._instance, self.rule, self._chances, self.samples)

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
        for lottery in (self, other):
            lottery._require_whole("a comparison")
        if not (self.exact and other.exact):
            raise InputError("an exact difference needs exact lotteries; leave out --samples")
        return compare(self.problem, (self.rule, other.rule), (self._chances, other._chances))

    def expect(self, lottery: Mapping[Any, Any]) -> Self:
        """Raise ExpectationError unless the whole lottery is {(objects): probability}."""
        if self.lottery is None:
            raise InputError("expect compares whole lotteries; call lottery(..., full=True)")
        found = {tuple(map(str, x.values())): p for x, p in self.lottery}
        wanted = {tuple(map(str, x)): to_sympy(p) for x, p in lottery.items()}
        met = found.keys() == wanted.keys() and all((found[x] - wanted[x]).equals(0) for x in found)
        return self._expect_value(f"{self.rule} gives the lottery listed", met, found)

    @property
    def _chances(self) -> Chances:
        if self._answer.chances is None:
            raise InputError("this result has no matrix; ask without `allocation` and `draw`")
        return self._answer.chances

    @property
    def _partial(self) -> bool:
        """Whether some rows are exact and others are not."""
        return (
            0 < len(self._answer.missing) + len(self._answer.estimated) < len(self.problem.agents)
        )

    def _require_whole(self, what: str) -> None:
        if self._partial:
            raise InputError(
                f"{what} needs the whole matrix, and only some of these rows are exact"
            )

    def _status(self, agent: int) -> str:
        if agent in self._answer.missing:
            return MISSING
        return ESTIMATED if agent in self._answer.estimated else EXACT

    def _exit_status(self) -> int:
        return EXIT_STATUS["unknown"] * bool(self._answer.missing)

    def _tickets(self, public: bool = False) -> Tickets:
        assert self.draw is not None and self.seed is not None
        if self.draw.order:
            return Tickets.of(self.seed, "order", self.problem.agents)
        if not self.draw.endowment:
            return Tickets.of(self.seed, "allocation", ["the draw"])
        # Objects are listed as they are first mentioned, which is the first agent's ranking.
        unnamed = [f"object {k}" for k, _ in enumerate(self.problem.objects, 1)]
        return Tickets.of(self.seed, "endowment", unnamed if public else self.problem.objects)

    def _public(self) -> Printable:
        if self.draw is None:
            return super()._public()
        return Announcement(
            self.rule,
            explanation(self._rule, self.set_aside, self.problem._real_endowment),
            self.draw.allocation,
            self.problem._real_endowment,
            self.set_aside.cause if self.set_aside else None,
            (*self.problem._unused(self.rule, self._rule.reads_priorities), *seed_notes(self.seed)),
            self._tickets(public=True),
            self._origin and self._origin.public(),
        )

    def _nothing(self) -> list[Any]:
        rest = (1 - sum(row.values()) for row in self._chances)
        return [p if isinstance(p, int | Fraction) else p.factor() for p in rest]

    def _listed(self) -> list[tuple[Mapping[str, str | None], Any]]:
        whole = sorted((self._answer.whole or {}).items())
        if all(isinstance(p, Fraction) or p.is_number for _, p in whole):
            whole.sort(key=lambda entry: -entry[1])
        return [(self.problem._assignment(x), p) for x, p in whole]

    def _value(self, chance: Any) -> Any:
        return to_sympy(chance) if self.exact else to_sympy(chance).evalf()

    def _entry(self, agent: int, chance: Any) -> Any:
        if not self._partial:
            return self._value(chance)
        import sympy

        # Unlike evalf, Float keeps an estimate of 0 apart from an exact 0.
        form = {EXACT: sympy.S, ESTIMATED: sympy.Float, MISSING: lambda _: sympy.nan}
        return form[self._status(agent)](to_sympy(chance))

    def _interval(self, chance: Any) -> tuple[float, float]:
        assert self.samples is not None
        low, high = interval(chance, self.samples)
        scale = 10 ** max(4, len(str(self.samples)) - 1)
        return floor(low * scale) / scale, ceil(high * scale) / scale

    def _spell(self, chance: Any) -> str:
        return spell(chance, self.samples)

    def _spell_in(self, agent: int, chance: Any) -> str:
        return spell(chance, self.samples if agent in self._answer.estimated else None)

    def _spell_risk(self, risk: Any) -> str | None:
        if not self._partial:
            return self._spell(risk)
        return spell(risk, self.samples if risk.is_Float else None) if risk.is_finite else None

    def _matrix_json(self) -> Json:
        agents, objects = self.problem.agents, self.problem.objects
        keys: Json = {key: dict.fromkeys(agents) for key in ("matrix", "unassigned")}
        for i, (a, row, rest) in enumerate(zip(agents, self._chances, self._nothing())):
            if i not in self._answer.missing:
                keys["matrix"][a] = {objects[o]: self._spell_in(i, row[o]) for o in sorted(row)}
                keys["unassigned"][a] = self._spell_in(i, rest)
        keys["rows"] = dict(self.rows or {})
        if self.intervals is not None:
            keys["intervals"] = {
                a: {o: list(i) for o, i in row.items()} for a, row in self.intervals.items()
            }
            keys["unassigned_intervals"] = {
                a: list(self._interval(p))
                for a, p in zip(agents, self._nothing())
                if a in self.intervals
            }
        return keys

    def _json(self) -> Json:
        keys = set_aside_json(self.set_aside, self._spell_risk)
        keys |= {"rule": self.rule, "exact": self.exact, "method": self.method}
        if self._answer.chances is not None:
            keys |= self._matrix_json()
        if listed := self._listed():
            keys["lottery"] = [{"allocation": dict(x), "probability": str(p)} for x, p in listed]
        if self._asked is not None:
            keys["allocation"] = dict(self.problem._assignment(self._asked))
            keys["probability"] = self._spell(self._answer.probability)
        if self.draw is not None:
            keys["allocation"] = dict(self.draw.allocation)
            keys["draw"] = {key: v for key, v in self.draw._asdict().items() if v is not None}
            keys["verification"] = self._tickets().to_json()
        optional = {
            "samples": self.samples,
            "confidence": self.samples and CONFIDENCE,
            "interval": self.interval and list(self.interval),
            "seed": self.seed,
            "report": self.report().to_json() if self._with_report else None,
            "comparison": self._beside and self.compare(self._beside).to_json(),
        }
        keys |= {key: value for key, value in optional.items() if value is not None}
        return keys | {"notes": list(self.notes)}

    def _summary(self) -> Summary:
        engine = self.method.split()[0]
        verdict = "unknown" if self._answer.missing else "answered"
        return Summary(self.rule, "one problem", engine, verdict, self._seconds)
