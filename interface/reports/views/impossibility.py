"""How the proof of an impossibility looks."""

from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.results.impossibility import Impossibility


@brief.register
def _brief(proof: Impossibility) -> list[Block]:
    problems = {name: problem._instance for name, problem in proof.profiles.items()}
    agents = next(iter(problems.values())).agents
    rows = [
        [name, *map(p.spell, p.rankings), p.spell_allocation(p.owns)]
        for name, p in problems.items()
    ]
    return [
        Heading(f"Proof, from a minimal set of {len(proof.instances)} axiom instances"),
        Paragraph("Suppose that a rule f satisfies them. Allocations list agent 1's object first."),
        Table(["profile", *(f"agent {agent}" for agent in agents), "endowment"], rows),
        *map(Paragraph, proof.steps),
        Paragraph("So no such rule exists."),
    ]
