"""The result of `compare --welfare`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Self

from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal
from crawlerlab.reports.wording import percent
from crawlerlab.results.common.base import FrozenDict, Json, Result, Summary
from crawlerlab.results.common.probabilities import to_sympy
from crawlerlab.solver.counts.welfare import Chances, RankChances


def _mean(chances: Chances) -> Fraction:
    return Fraction(sum(rank * chance for rank, chance in enumerate(chances, 1)))


@dataclass(frozen=True, repr=False)
class Welfare(Result):
    """What `compare` gives with `welfare`: each agent's ranks over all profiles."""

    n: int
    domain: str
    scope: tuple[str, ...]
    seconds: float = field(compare=False)
    _found: Mapping[str, RankChances]

    def _values(self, value: Callable[[Fraction], Any]) -> Json:
        return FrozenDict(
            (
                rule,
                FrozenDict(
                    mean_rank={str(k): value(_mean(row)) for k, row in enumerate(agents, 1)},
                    ranks={str(k): list(map(value, row)) for k, row in enumerate(agents, 1)},
                    worst_rank=value(_mean(worst)),
                ),
            )
            for rule, (agents, worst) in self._found.items()
        )

    @property
    def welfare(self) -> Mapping[str, Mapping[str, Any]]:
        """For each rule: `mean_rank` and `ranks` by agent, and the mean `worst_rank`, in sympy."""
        return self._values(to_sympy)

    def expect(self, mean_ranks: Mapping[str, Mapping[Any, Any]]) -> Self:
        """Raise ExpectationError unless these agents have these mean ranks under these rules."""
        found = {
            rule: {i: self.welfare.get(rule, {}).get("mean_rank", {}).get(str(i)) for i in row}
            for rule, row in mean_ranks.items()
        }
        met = all(
            found[r][i] == to_sympy(v) for r, row in mean_ranks.items() for i, v in row.items()
        )
        return self._expect_value(f"the mean ranks under {', '.join(mean_ranks)}", met, found)

    def _json(self) -> Json:
        keys = {"n": self.n, "domain": self.domain, "scope": list(self.scope)}
        return {"welfare": self._values(str), **keys, "seconds": round(self.seconds, 3)}

    def _summary(self) -> Summary:
        claim, scope = f"the welfare of {', '.join(self._found)}", f"n={self.n} {self.domain}"
        return Summary(claim, scope, "paths", "answered", self.seconds)

    def _blocks(self) -> list[Block]:
        names = [*(f"agent {k + 1}" for k in range(self.n)), "the worst off"]
        columns = [[*agents, worst] for agents, worst in self._found.values()]

        def means(spell: Callable[[Fraction], str]) -> list[list[str]]:
            return [[name, *map(spell, map(_mean, row))] for name, *row in zip(names, *columns)]

        header = ["mean rank", *self._found]
        rounded = means(lambda mean: f"{float(mean):.4f}")
        blocks: list[Block] = [
            Heading(f"Welfare, n={self.n}"),
            Table(header, rounded, data=Table(header, means(str)), rounded=True),
            Paragraph(f"Scope: {'; '.join(self.scope)}. --json has the exact values."),
        ]
        for rule, column in zip(self._found, columns):
            rows = [[name, *map(percent, chances)] for name, chances in zip(names, column)]
            blocks.append(Table([rule, *map(ordinal, range(1, self.n + 1))], rows))
        return blocks
