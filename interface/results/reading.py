"""How a file was understood: what `crawlerlab read` shows."""

from dataclasses import dataclass
from os import PathLike

from crawlerlab.results.common.base import Json, Printable
from crawlerlab.results.common.provenance import Origin
from crawlerlab.results.problem import Problem


@dataclass(frozen=True, repr=False)
class Reading(Printable):
    problem: Problem

    def to_json(self) -> Json:
        problem = self.problem
        return problem.to_json() | {
            "notes": list(problem.notes),
            "agents": list(problem.agents),
            "objects": list(problem.objects),
            "columns": dict(problem.columns),
            "provenance": Origin("read", source=problem._source).to_json(),
        }

    def save(self, path: str | PathLike[str]) -> None:
        self.problem.save(path)
