"""How the rules that satisfy some axioms are shown."""

from crawlerlab.reports.document import Block, Heading, Paragraph
from crawlerlab.reports.views.dispatch import brief
from crawlerlab.reports.views.synthesis.base import choices, opening
from crawlerlab.results.synthesis import Synthesis

_MOST_COMPARED = 8


def _differences(found: Synthesis, total: int) -> list[Block]:
    problem, picks, listed = found._space.problem, found._findings.differences, found._listed()
    if found.count == len(listed) <= _MOST_COMPARED:
        tables = [rule.table() for rule in listed.values()]
        rows = ((problem(k), [[table[k]] for table in tables]) for k in picks)
        return choices("These rules", total, list(listed), rows)
    together = ((problem(k), [options]) for k, options in picks.items())
    return choices("These rules", total, ["allocations"], together)


def _independence(found: Synthesis, axiom: str, independent: bool | None) -> Block:
    if independent is None:
        return Paragraph(f"{axiom}: unknown.")
    if not independent:
        return Paragraph(f"{axiom} is not needed: dropping it admits no further rule.")
    rule, problem, text = found.examples[axiom]
    known = "".join(f", which is {name}," for name in found.identities.get(rule.name, ())[:1])
    return Paragraph(
        f"{axiom} is needed: the rule {rule.name}{known} meets the others and not this one. "
        f"At [{problem._instance.spell_profile()}], {text}."
    )


@brief.register
def _brief(found: Synthesis) -> list[Block]:
    blocks = opening(found, found.method)
    if found.verdict == "exists":
        blocks.append(Paragraph(f"Rules: {found._counted()}."))
        if found.matches is not None:
            blocks.append(Paragraph(f"Built-in among them: {', '.join(found.matches) or 'none'}."))
        listed = found._listed().items()
        if known := [f"{name} is {' and '.join(r.names)}" for name, r in listed if r.names]:
            blocks.append(Paragraph(f"{'; '.join(known)}."))
        if found.undecided:
            blocks += _differences(found, found.undecided)
    if found.proof:
        blocks += brief(found.proof)
    if found.independence:
        blocks.append(Heading("Independence of the axioms"))
        blocks += (_independence(found, *entry) for entry in found.independence.items())
    return blocks
