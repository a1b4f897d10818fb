"""The fairness report on one lottery, and the comparison of two."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from crawlerlab.models.errors import InputError
from crawlerlab.models.lotteries.axioms import FAIRNESS
from crawlerlab.models.lotteries.axioms.comparisons import by_class, dominance
from crawlerlab.models.lotteries.axioms.efficiency import improving_exchange
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import NOTHING, Instance
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal
from crawlerlab.reports.wording import Spell, any_long, first_column, percent, with_percentages
from crawlerlab.results.common.base import FrozenDict, Json, Printable
from crawlerlab.results.common.probabilities import spell, to_sympy
from crawlerlab.results.problem import Problem, facts_of

_MOST_RANKS = 5
_MEANINGS = {
    "sd-efficient": "no trade of chances could help someone without hurting another",
    "envy-free": "everyone's own chances are at least as good for them as anyone else's",
    "equal-treatment": "people with the same ranking are as likely to get each of its ranks",
}
_BY_CLASS = (
    "Equal treatment is by class: choices that someone finds equally good count as one. Two "
    "people with the same ranking may still have different chances of a single object."
)

if TYPE_CHECKING:
    import sympy


def _numeric(chances: Chances) -> Chances | None:
    """The chances as Fractions, or None if some are formulas."""
    values = (p for row in chances for p in row.values())
    if not all(isinstance(p, Fraction) or p.is_Rational for p in values):
        return None
    return [{o: Fraction(p.numerator, p.denominator) for o, p in row.items()} for row in chances]


def _two_places(rank: Any) -> str:
    return f"{float(rank):.2f}"


@dataclass(frozen=True, repr=False)
class FairnessReport(Printable):
    """The three properties are None for an estimate, which cannot settle them."""

    rule: str
    sd_efficient: bool | None
    envy_free: bool | None
    equal_treatment: bool | None
    witnesses: Mapping[str, str]
    """For each property that fails, why."""
    improving_trade: tuple[tuple[str, str | None, str], ...]
    """(agent, gives up, receives), if the lottery is not sd-efficient."""
    _ranks: Mapping[str, tuple[Fraction, ...]]
    _samples: int | None
    _has_ties: bool = False

    @property
    def ranks(self) -> Mapping[str, tuple["sympy.Expr", ...]]:
        """Each agent's chance of her first choice, her second, and so on."""
        return FrozenDict((a, tuple(map(self._value, row))) for a, row in self._ranks.items())

    @property
    def expected_rank(self) -> Mapping[str, "sympy.Expr | None"]:
        """From 1, given that the agent gets something. None if she never does."""
        return FrozenDict((a, rank and self._value(rank)) for a, rank in self._expected().items())

    def _value(self, chance: Fraction) -> Any:
        return to_sympy(chance) if self._samples is None else to_sympy(chance).evalf()

    def _expected(self) -> dict[str, Fraction | None]:
        return {
            agent: Fraction(sum(k * p for k, p in enumerate(row, 1)), sum(row))
            if any(row)
            else None
            for agent, row in self._ranks.items()
        }

    def to_json(self) -> Json:
        return {
            "ranks": {a: [spell(p, self._samples) for p in row] for a, row in self._ranks.items()},
            "expected_rank": {
                a: r and spell(r, self._samples) for a, r in self._expected().items()
            },
            "sd_efficient": self.sd_efficient,
            "envy_free": self.envy_free,
            "equal_treatment": self.equal_treatment,
            "witnesses": dict(self.witnesses),
            "improving_trade": [
                dict(zip(("agent", "gives", "receives"), move)) for move in self.improving_trade
            ],
        }

    def _rank_table(self) -> Table:
        depth = max(
            (k for row in self._ranks.values() for k, p in enumerate(row, 1) if p), default=0
        )
        expected, whole = self._expected(), partial(spell, samples=self._samples)

        def table(first: str, mean: Spell, chance: Spell, shown: int) -> Table:
            rows = []
            for agent, rank in expected.items():
                row: tuple[Any, ...] = (*self._ranks[agent], *[0] * depth)
                chances = *row[:shown], *[sum(row[shown:])] * (shown < depth)
                rows.append([agent, "" if rank is None else mean(rank), *map(chance, chances)])
            ranks = *map(ordinal, range(1, shown + 1)), *["lower"] * (shown < depth)
            return Table([first, "expected rank", *ranks], rows)

        values = chain(filter(None, expected.values()), *self._ranks.values())
        rounded = self._samples is not None or any_long(values)
        mean: Spell = _two_places if rounded else whole
        chance: Spell = percent if rounded else whole
        shown = _MOST_RANKS if depth > _MOST_RANKS + 1 else depth
        brief_table = table(first_column(expected), mean, chance, shown)
        data = table("agent", whole, whole, depth)
        return replace(brief_table, data=data, rounded=rounded or shown < depth)

    def _blocks(self) -> list[Block]:
        title = "Ranks" if self._samples is None else "Estimated ranks"
        blocks: list[Block] = [Heading(f"{title} under {self.rule}"), self._rank_table()]
        if any(sum(row) < 1 for row in self._ranks.values()):
            blocks.append(Paragraph("An expected rank counts only the draws that give something."))
        if self._samples is not None:
            return [*blocks, Paragraph("An estimate cannot settle efficiency or envy.")]
        for name in FAIRNESS:
            why = self.witnesses.get(name)
            verdict = f"no; {with_percentages(why)}" if why else f"yes; {_MEANINGS[name]}"
            blocks.append(Paragraph(f"{name}: {verdict}."))
        if self._has_ties and self.equal_treatment:
            blocks.append(Paragraph(_BY_CLASS))
        if self.rule.startswith("ttc") and self.witnesses.keys() - {"sd-efficient"}:
            blocks.append(Paragraph("Tenancy and priorities are meant to give unequal chances."))
        return blocks


def fairness_report(
    instance: Instance, rule: str, given: Chances, samples: int | None
) -> FairnessReport:
    chances = _numeric(given)
    if chances is None:
        raise InputError("the report needs numbers: give the weights' symbols values first")
    exact = samples is None
    # A tenant would rather keep what she has than get nothing, whether she lists it or not.
    trading = instance.with_own_objects()
    tests = {
        name: fairness.test(trading if name == "sd-efficient" else instance, chances)
        for name, fairness in FAIRNESS.items()
        if exact
    }
    holds = {name: violation is None for name, violation in tests.items()}
    return FairnessReport(
        rule,
        holds.get("sd-efficient"),
        holds.get("envy-free"),
        holds.get("equal-treatment"),
        FrozenDict((name, violation.text) for name, violation in tests.items() if violation),
        tuple(
            (instance.agents[i], None if a == NOTHING else instance.name(a), instance.name(b))
            for i, a, b in (improving_exchange(trading, chances) if exact else ())
        ),
        {
            agent: tuple(map(Fraction, by_class(row, ranking)))
            for agent, ranking, row in zip(instance.agents, instance.rankings, chances)
        },
        samples,
        instance.has_ties,
    )


@dataclass(frozen=True, repr=False)
class Comparison(Printable):
    problem: Problem
    rules: tuple[str, str]
    dominance: Mapping[str, str] | None
    """For each agent, whose chances stochastically dominate: "first", "second", "equal" or
    "incomparable". None if the chances are formulas."""
    _cells: Mapping[tuple[int, int], tuple[Any, Any, Any]]

    @property
    def difference(self) -> "sympy.Matrix":
        """The first matrix minus the second."""
        import sympy

        matrix = sympy.zeros(len(self.problem.agents), len(self.problem.objects))
        for cell, (_, _, gap) in self._cells.items():
            matrix[cell] = to_sympy(gap)
        return matrix

    def to_json(self) -> Json:
        agents, objects = self.problem.agents, self.problem.objects
        keys: Json = {k: {a: {} for a in agents} for k in ("first", "second", "difference")}
        for (i, item), values in self._cells.items():
            for matrix, value in zip(keys.values(), values):
                matrix[agents[i]][objects[item]] = str(value)
        return {
            "rules": list(self.rules),
            **keys,
            "dominance": self.dominance and dict(self.dominance),
        }

    def _blocks(self) -> list[Block]:
        agents, objects = self.problem.agents, self.problem.objects
        cells, who = self._cells, first_column(agents)

        def table(first: str, chance: Spell) -> Table:
            rows = [
                [agents[i], objects[o], *map(chance, values)] for (i, o), values in cells.items()
            ]
            return Table([first, "object", *self.rules, "difference"], rows)

        rounded = any_long(chain(*cells.values()))
        blocks: list[Block] = [
            Heading(" against ".join(self.rules)),
            replace(
                table(who, percent if rounded else str), data=table("agent", str), rounded=rounded
            ),
        ]
        if self.dominance:
            words = dict(zip(("first", "second"), self.rules))
            rows = [[agent, words.get(word, word)] for agent, word in self.dominance.items()]
            blocks.append(Table([who, "stochastically dominant"], rows))
        return blocks


def compare(problem: Problem, rules: tuple[str, str], both: tuple[Chances, Chances]) -> Comparison:
    cells = {}
    for i, (mine, theirs) in enumerate(zip(*both)):
        for item in sorted(mine.keys() | theirs.keys()):
            a, b = mine.get(item, Fraction(0)), theirs.get(item, Fraction(0))
            cells[i, item] = a, b, a - b if isinstance(a - b, Fraction) else (a - b).factor()
    first, second = map(_numeric, both)
    if first is None or second is None:
        return Comparison(problem, rules, None, cells)
    words = map(dominance, first, second, facts_of(problem).given.with_own_objects().rankings)
    return Comparison(problem, rules, FrozenDict(zip(problem.agents, words)), cells)
