"""What the results of `synthesize` share."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple, NoReturn, Self

from crawlerlab.files.atomic import write_atomically
from crawlerlab.models.errors import lookup, spell_sizes
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.synthesis.rule_space import Options
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.results.common.base import WHOLE_SCOPE, FrozenDict, Json, Result, Summary
from crawlerlab.results.problem import Problem
from crawlerlab.solver.synthesis.findings import Existence

EXIT_STATUS = {"exists": 0, "impossible": 0, "unknown": 3}


class Difference(NamedTuple):
    """A problem, and the allocations that different rules pick there."""

    problem: Problem
    allocations: tuple[Mapping[str, str], ...]

    def to_json(self) -> Json:
        return {"problem": self.problem.to_json(), "allocations": list(map(dict, self.allocations))}


def differences(picks: Mapping[Instance, Options]) -> tuple[Difference, ...]:
    return tuple(
        Difference(Problem._of(p), tuple(FrozenDict(zip(p.agents, map(p.name, x))) for x in xs))
        for p, xs in picks.items()
    )


def all_agents(problems: Iterable[Instance]) -> list[str]:
    return sorted({agent for problem in problems for agent in problem.agents})


def ranking_cells(problem: Instance, agents: Sequence[str]) -> list[str]:
    rankings = dict(zip(problem.agents, map(problem.spell, problem.rankings)))
    return [rankings.get(agent, "(has left)") for agent in agents]


def difference_table(
    who: str, total: int, headings: Sequence[str], rows: Mapping[Instance, Sequence[str]]
) -> list[Block]:
    """Show the first few of the `total` problems at which some rules differ."""
    everyone = all_agents(rows)
    cells = [[*ranking_cells(p, everyone), p.spell_allocation(p.owns), *rows[p]] for p in rows]
    shown = f" The first {len(cells)} are shown." if total > len(cells) else ""
    agents = (f"agent {agent}" for agent in everyone)
    return [
        Paragraph(f"{who} differ at {total:,} problem{'s' * (total > 1)} only.{shown}"),
        Table([*agents, "endowment", *headings], cells),
    ]


@dataclass(frozen=True, repr=False)
class Search(Result):
    axioms: tuple[str, ...]
    verdict: Existence
    n: int
    domain: str
    engine: str
    scope: tuple[str, ...]
    reason: str | None
    """Why the answer is incomplete."""
    seconds: float = field(compare=False)
    _brief_scope: tuple[str, ...] | None
    """What a terminal gets, if a user's function makes the scope long."""
    _others: tuple[Self, ...] = field(compare=False)

    @property
    def by_size(self) -> Mapping[int, Self]:
        """The answer at each size of a range. This one is the first without a rule, or the last."""
        return FrozenDict(sorted((each.n, each) for each in (self, *self._others)))

    def _in_short(self) -> str:
        """What the table of sizes says besides the verdict."""
        return ""

    @abstractmethod
    def _details(self, full: bool) -> list[Block]:
        """What follows the verdict and its scope. A file or a notebook gets it in `full`."""

    @abstractmethod
    def _sought(self) -> str:
        """What was looked for, such as "a rule that is efficient"."""

    @abstractmethod
    def _can_be_saved(self) -> bool: ...

    @abstractmethod
    def _source(self) -> str:
        """The rules found, as a Python file."""

    def save(self, path: str | PathLike[str]) -> None:
        """Write a report. If the path ends in .py, write the rules that were found."""
        if Path(path).suffix != ".py":
            super().save(path)
            return
        self._require_new(Path(path))
        write_atomically(Path(path), self._source())

    def expect(self, verdict: str) -> Self:
        """Raise ExpectationError unless this is the verdict."""
        lookup("verdict", verdict, EXIT_STATUS)
        return self._expect(self._summary(), verdict)

    def __bool__(self) -> NoReturn:
        raise TypeError("compare .verdict with exists, impossible or unknown, or call .expect")

    def _json(self) -> Json:
        return {
            "axioms": list(self.axioms),
            "verdict": self.verdict,
            "n": self.n,
            "domain": self.domain,
            "engine": self.engine,
            "scope": list(self.scope),
            "seconds": round(self.seconds, 3),
            **({"reason": self.reason} if self.reason else {}),
            **(
                {
                    "by_size": {
                        str(n): replace(r, _others=())._json() for n, r in self.by_size.items()
                    }
                }
                if self._others
                else {}
            ),
        }

    def _exit_status(self) -> int:
        return EXIT_STATUS[
            "unknown" if any(r.reason for r in self.by_size.values()) else self.verdict
        ]

    def _summary(self) -> Summary:
        alike = [n for n, each in self.by_size.items() if each.verdict == self.verdict]
        whole = alike == list(range(alike[0], alike[-1] + 1))
        scope = f"{spell_sizes(alike if whole else [self.n])} {self.domain}"
        return Summary(self._sought(), scope, self.engine, self.verdict, self.seconds)

    def _headline(self) -> str:
        if self.verdict == "impossible":
            return f"there is no {self._sought().removeprefix('a ')}"
        return self._sought()

    def _how(self) -> str:
        return f"Engine: {self.engine}"

    def _shown_as(self, full: bool) -> list[Block]:
        brief = None if full else self._brief_scope
        rows = [[str(n), each.verdict, each._in_short()] for n, each in self.by_size.items()]
        sizes: list[Block] = [Table(["n", "verdict", "found"], rows), Paragraph(f"At n={self.n}:")]
        return [
            Heading(f"{self.verdict}: {self._headline()}"),
            Paragraph(f"Scope: n={self.n}; {'; '.join(brief or self.scope)}."),
            Paragraph(f"{self._how()}, {self.seconds:.1f} s.{WHOLE_SCOPE * bool(brief)}"),
            *([Paragraph(f"Stopped early: {self.reason}")] if self.reason else []),
            *sizes * bool(self._others),
            *self._details(full),
        ]

    def _blocks(self) -> list[Block]:
        return self._shown_as(full=False)

    def _report(self) -> list[Block]:
        return self._shown_as(full=True)
