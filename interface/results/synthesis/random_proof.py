"""The proof that no random rule satisfies some axioms, about named profiles."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from crawlerlab.models.logic.linear import Certificate, Row, Sum, Variable, add_up
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.synthesis.random_space import CHANCES, Profile
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.results.common.base import FrozenDict, Json
from crawlerlab.results.problem import Problem
from crawlerlab.results.synthesis.impossibility import Impossibility
from crawlerlab.solver.synthesis.findings import Refutation

Line = tuple[str, str, str]
"""A multiplier, a row, and the reason why the row holds."""


def preferences(profile: Profile) -> dict[str, list[str]]:
    problem = standard(profile)
    return {agent: list(map(problem.name, r)) for agent, r in zip(problem.agents, profile)}


@dataclass(frozen=True, repr=False)
class RandomImpossibility(Impossibility):
    certificate: Json
    """The cases, and in each the rows and their multipliers."""
    _sums: tuple[tuple[Line, ...], ...]

    def to_json(self) -> Json:
        return super().to_json() | {"certificate": self.certificate}

    def _notes(self) -> Iterator[str]:
        places: dict[str, list[str]] = {}
        for axiom, names in self.instances:
            places.setdefault(axiom, []).append(" to ".join(names))
        yield from (f"{axiom}: {', '.join(names)}." for axiom, names in places.items())
        yield "P1[2,o3] is the chance that agent 2 gets o3 at the profile P1."

    def _blocks(self) -> list[Block]:
        hint = Paragraph("--json and --output give the rows of each sum.")
        return [*self._outline(self._notes()), hint]

    def _report(self) -> list[Block]:
        blocks = self._outline(self._notes())
        for k, lines in enumerate(self._sums, 1):
            blocks += [Heading(f"Sum {k}"), Table(["multiplier", "row", "reason"], lines)]
        return blocks


class _Writer:
    def __init__(self, names: Mapping[Profile, str]) -> None:
        self.names = names
        self.sums: list[tuple[Line, ...]] = []

    def variable(self, variable: Variable) -> str:
        name, problem = self.names[variable[0]], standard(variable[0])
        if len(variable) == 2:
            return f"{name}({problem.spell(variable[1], ',')})"
        return f"{name}[{problem.agents[variable[1]]},{problem.name(variable[2])}]"

    def text(self, row: Row) -> str:
        return row.spell(self.variable)

    def row(self, row: Row) -> Json:
        terms = {self.variable(variable): coefficient for variable, coefficient in row.terms}
        return {"terms": terms, "relation": row.relation, "constant": row.constant}

    def why(self, axiom: str, profiles: tuple[Profile, ...]) -> str:
        names = [self.names[profile] for profile in profiles]
        return f"{axiom} {'from' if names[1:] else 'at'} {' to '.join(names)}"

    def json(self, certificate: Certificate) -> Json:
        def source(axiom: str, profiles: tuple[Profile, ...]) -> Json:
            return {"axiom": axiom, "profiles": [self.names[profile] for profile in profiles]}

        if isinstance(certificate, Sum):
            return {
                "sum": [
                    {"multiplier": factor, **self.row(row), **source(*condition[1:])}
                    for factor, row, condition in certificate.multiples
                ]
            }
        condition, branches = certificate
        cases = [
            {"suppose": list(map(self.row, case)), **self.json(branch)}
            for case, branch in zip(condition.cases, branches)
        ]
        return {**source(*condition[1:]), "cases": cases}

    def steps(self, certificate: Certificate, depth: int = 0) -> Iterator[str]:
        indent = "| " * depth
        if isinstance(certificate, Sum):
            multiples = certificate.multiples
            total = add_up((factor, row) for factor, row, _ in multiples)
            assert total is not None
            self.sums.append(
                tuple(
                    (str(factor), self.text(row), "case: " * (len(c.cases) > 1) + self.why(*c[1:]))
                    for factor, row, c in multiples
                )
            )
            yield (
                f"{indent}Sum {len(self.sums)} adds up {len(multiples)} rows to "
                f"{self.text(total)}: a contradiction."
            )
            return
        condition, branches = certificate
        yield f"{indent}By {self.why(*condition[1:])}, one of {len(branches)} cases holds."
        for case, branch in zip(condition.cases, branches):
            yield f"{indent}Case {' and '.join(map(self.text, case))}."
            yield from self.steps(branch, depth + 1)


def random_impossibility(proof: Refutation) -> RandomImpossibility:
    profiles = dict.fromkeys(profile for c in proof.conditions for profile in c.profiles)
    name = {profile: f"P{k}" for k, profile in enumerate(profiles, 1)}
    instances = ((c.axiom, tuple(name[p] for p in c.profiles)) for c in proof.conditions)
    writer = _Writer(name)
    steps = tuple(f"{k}. {step}" for k, step in enumerate(writer.steps(proof.certificate), 1))
    return RandomImpossibility(
        FrozenDict((name[p], Problem._of(replace(standard(p), endowment=None))) for p in profiles),
        tuple(instance for instance in dict.fromkeys(instances) if instance[0] != CHANCES),
        steps,
        writer.json(proof.certificate),
        tuple(writer.sums),
    )
