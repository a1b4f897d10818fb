"""How random rules that satisfy some axioms are shown, or the proof that there are none."""

from collections.abc import Mapping, Sequence

from crawlerlab.models.problems.instance import standard_names
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.views.synthesis.base import opening
from crawlerlab.results.synthesis import RandomSynthesis
from crawlerlab.results.synthesis.random_proof import RandomImpossibility


def _matrices(found: RandomSynthesis, profile: Mapping[str, Sequence[str]]) -> list[Block]:
    blocks: list[Block] = [Paragraph(f"{' and '.join(found.rules)} differ at this profile.")]
    for rule in found.rules:
        rows = [
            [f"agent {agent}", " > ".join(profile[agent]), *map(str, row.values())]
            for agent, row in found.matrix(rule, profile).items()
        ]
        blocks.append(Table([rule, "ranking", *standard_names(found.n)[1]], rows))
    return blocks


def _answer(found: RandomSynthesis) -> list[Block]:
    blocks = opening(found)
    if found.verdict == "exists":
        unique = {True: "unique", False: "not unique", None: "not known to be unique"}
        blocks.append(Paragraph(f"Its matrices are {unique[found.unique]}."))
        blocks.append(Paragraph(f"Built-in among them: {', '.join(found.matches or ['none'])}."))
    return blocks + (_matrices(found, found.difference) if found.difference else [])


@brief.register
def _brief(found: RandomSynthesis) -> list[Block]:
    return _answer(found) + (brief(found.proof) if found.proof else [])


@full.register
def _full(found: RandomSynthesis) -> list[Block]:
    return _answer(found) + (full(found.proof) if found.proof else [])


def _outline(proof: RandomImpossibility) -> list[Block]:
    problems = {name: problem._instance for name, problem in proof.profiles.items()}
    agents = next(iter(problems.values())).agents
    places: dict[str, list[str]] = {}
    for axiom, names in proof.instances:
        places.setdefault(axiom, []).append(" to ".join(names))
    return [
        Heading(f"Proof, from a minimal set of {len(proof.instances)} axiom instances"),
        Table(
            ["profile", *(f"agent {agent}" for agent in agents)],
            [[name, *map(p.spell, p.rankings)] for name, p in problems.items()],
        ),
        *(Paragraph(f"{axiom}: {', '.join(names)}.") for axiom, names in places.items()),
        Paragraph("P1[2,o3] is the chance that agent 2 gets o3 at the profile P1."),
        *map(Paragraph, proof.steps),
        Paragraph("So no such rule exists."),
    ]


@brief.register
def _brief_proof(proof: RandomImpossibility) -> list[Block]:
    return [*_outline(proof), Paragraph("--json and --output give the rows of each sum.")]


@full.register
def _full_proof(proof: RandomImpossibility) -> list[Block]:
    blocks = _outline(proof)
    for k, lines in enumerate(proof._sums, 1):
        blocks += [Heading(f"Sum {k}"), Table(["multiplier", "row", "reason"], lines)]
    return blocks
