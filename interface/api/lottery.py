"""The verb `lottery`: exact probabilities."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from math import factorial
from typing import Any, Self

from crawlerlab.api.loading import names_a_file
from crawlerlab.api.problem import Problem, instance_of
from crawlerlab.api.result import Json, Result, Summary
from crawlerlab.api.rules import RuleLike, resolve_rule
from crawlerlab.models.errors import lookup
from crawlerlab.models.rules import CRAWLER, PRIORITY, TTC
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.theorems.random_endowments import from_endowment, from_order
from crawlerlab.reports.document import Block, Heading, Table
from crawlerlab.reports.progress import watched_job
from crawlerlab.solver.lotteries.enumeration import count_outcomes

LOTTERIES: dict[str, AnyRule] = {
    "random-priority": PRIORITY,
    "random-crawler": CRAWLER,
    "random-ttc": TTC,
}


@dataclass(frozen=True, repr=False)
class Lottery(Result):
    problem: Problem
    rule: str
    matrix: Any
    lottery: tuple[tuple[Mapping[str, str | None], Any], ...] | None
    _seconds: float = field(compare=False)
    exact = True
    method = "enumeration"

    def expect(self, lottery: Mapping[tuple[Any, ...], Any]) -> Self:
        found = {tuple(x.values()): Fraction(str(p)) for x, p in self.lottery or ()}
        wanted = {tuple(map(str, x)): Fraction(str(p)) for x, p in lottery.items()}
        return self._expect_value(f"{self.rule} gives the lottery listed", found == wanted, found)

    def _rows(self) -> dict[str, dict[str, str]]:
        rows = zip(self.problem.agents, self.matrix.tolist())
        return {agent: dict(zip(self.problem.objects, map(str, row))) for agent, row in rows}

    def to_json(self) -> Json:
        keys: Json = {"exact": self.exact, "method": self.method, "matrix": self._rows()}
        if self.lottery is not None:
            keys["lottery"] = [{"allocation": x, "probability": str(p)} for x, p in self.lottery]
        return keys

    def _summary(self) -> Summary:
        return Summary(self.rule, "one problem", self.method, "answered", self._seconds)

    def _blocks(self) -> list[Block]:
        rows = [[agent, *row.values()] for agent, row in self._rows().items()]
        blocks: list[Block] = [Heading(self.rule), Table(["agent", *self.problem.objects], rows)]
        if self.lottery is not None:
            rows = [[str(p), *map(str, x.values())] for x, p in self.lottery]
            blocks.append(Table(["probability", *self.problem.agents], rows))
        return blocks


def lottery(problem: Problem, rule: RuleLike = "random-priority", *, full: bool = False) -> Lottery:
    """Each agent's exact chance of each object; with `full`, each allocation's as well."""
    import sympy

    instance, base = (
        instance_of(problem),
        (
            resolve_rule(rule)
            if callable(rule) or names_a_file(rule)
            else lookup("lottery", rule, LOTTERIES)
        ),
    )
    n = len(instance.agents)
    instance = base.prepare(replace(instance, endowment=tuple(range(n))))
    run = partial(from_order) if base is PRIORITY else partial(from_endowment, base)
    with watched_job() as job:
        counts = count_outcomes(partial(run, instance), n, job)
    whole = [(x, sympy.Rational(count, factorial(n))) for x, count in counts.most_common()]
    matrix = sympy.Matrix(
        n, len(instance.objects), lambda i, o: sum(p for x, p in whole if x[i] == o)
    )
    listed = tuple((problem._assignment(x), p) for x, p in whole) if full else None
    return Lottery(problem, f"random-{base.name}", matrix, listed, job.elapsed)._recorded()
