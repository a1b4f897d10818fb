"""The proof that no rule satisfies some axioms, about named profiles."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.problems.instance import Outcome
from crawlerlab.models.synthesis.rule_space import Requirement, RuleSpace
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.results.common.base import FrozenDict, Json, Printable
from crawlerlab.results.problem import Problem, instance_of
from crawlerlab.results.synthesis.base import all_agents, ranking_cells
from crawlerlab.solver.synthesis.proof import Inference, Proof


@dataclass(frozen=True, repr=False)
class Impossibility(Printable):
    profiles: Mapping[str, Problem]
    instances: tuple[tuple[str, tuple[str, ...]], ...]
    """Each is an axiom at some profiles. Without any one of them there is no contradiction."""
    steps: tuple[str, ...]

    def to_json(self) -> Json:
        return {
            "profiles": {name: problem.to_json() for name, problem in self.profiles.items()},
            "instances": [{"axiom": a, "profiles": list(names)} for a, names in self.instances],
            "steps": list(self.steps),
        }

    def _outline(self, notes: Iterable[str]) -> list[Block]:
        problems = {name: instance_of(problem) for name, problem in self.profiles.items()}
        agents = all_agents(problems.values())
        headings = ["profile", *(f"agent {agent}" for agent in agents)]
        rows = [[name, *ranking_cells(p, agents)] for name, p in problems.items()]
        if next(iter(problems.values())).endowment:
            headings.append("endowment")
            rows = [[*row, p.spell_allocation(p.owns)] for row, p in zip(rows, problems.values())]
        return [
            Heading(f"Proof, from a minimal set of {len(self.instances)} axiom instances"),
            Table(headings, rows),
            *map(Paragraph, (*notes, *self.steps, "So no such rule exists.")),
        ]

    def _blocks(self) -> list[Block]:
        note = "Suppose that a rule f satisfies them. Allocations list agent 1's object first."
        return self._outline([note])


class _Writer:
    def __init__(self, space: RuleSpace, proof: Proof) -> None:
        self.space, self.proof = space, proof
        used = [step.problem for step in proof.steps]
        used += (k for r in proof.conflict for k in (r.problem, r.other))
        self.name = {k: f"P{at}" for at, k in enumerate(dict.fromkeys(used), 1)}

    def why(self, step: Inference, link: Requirement) -> str:
        """What would go wrong with one of the allocations that the step rules out."""
        options = {k: self.space.allocations_at(k) for k in (link.problem, link.other)}
        options |= {self.proof.steps[k].problem: self.proof.steps[k].left for k in step.uses}
        options[step.problem] = tuple(x for x in options[step.problem] if x not in step.left)
        a, b = (Outcome(self.space.problem(k), options[k][0]) for k in (link.problem, link.other))
        assert isinstance(link.axiom, PairProperty)
        x, y = (outcome.instance.spell_allocation(outcome.allocation) for outcome in (a, b))
        return (
            f"For example, f({self.name[link.problem]}) = {x} with "
            f"f({self.name[link.other]}) = {y} would mean that at "
            f"{self.name[link.problem]}, {link.axiom.explain(a, b).text}."
        )

    def sentence(self, step: Inference) -> str:
        f = f"f({self.name[step.problem]})"
        left = " or ".join(map(self.space.problem(step.problem).spell_allocation, step.left))
        uses = " and ".join(str(k + 1) for k in step.uses)
        uses = uses and f"step{'s' * (len(step.uses) > 1)} {uses}"
        if not step.by:
            return f"Case {f} = {left}" + (f", from {uses}." if uses else ".")
        result = f"{f} is {left}" if left else f"nothing is left for {f}: a contradiction"
        link = step.by[0]
        if link.problem == link.other:
            return f"By {' and '.join(r.axiom.name for r in step.by)}, {result}."
        reason = f"{link.axiom.name} from {self.name[link.problem]} to {self.name[link.other]}"
        return f"By {reason}{uses and ' with '}{uses}, {result}. {self.why(step, link)}"


def impossibility(space: RuleSpace, proof: Proof) -> Impossibility:
    writer = _Writer(space, proof)
    name = writer.name
    return Impossibility(
        FrozenDict((name[k], Problem._of(space.problem(k))) for k in name),
        tuple(
            (axiom.name, tuple(dict.fromkeys((name[a], name[b])))) for axiom, a, b in proof.conflict
        ),
        tuple(
            f"{number}. {'| ' * (step.depth - (not step.by))}{writer.sentence(step)}"
            for number, step in enumerate(proof.steps, 1)
        ),
    )
