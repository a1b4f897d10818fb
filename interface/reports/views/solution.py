"""How the result of `solve` looks."""

from crawlerlab.models.problems.instance import NOTHING
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks, yes_no
from crawlerlab.reports.pictures.problems import drawable, trace_figure
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.views.problem import preference_pictures
from crawlerlab.results.solution import Solution


def _table(solution: Solution) -> Table:
    instance, x = solution._outcome
    owned = solution.problem.endowment
    rows = [
        [
            agent,
            *([owned[agent]] if owned else []),
            instance.name(x[i]),
            "" if x[i] == NOTHING else ordinal(instance.ranks[i][x[i]] + 1),
        ]
        for i, agent in enumerate(instance.agents)
    ]
    return Table(["agent", *(["owns"] if owned else []), "gets", "choice"], rows)


def _facts(solution: Solution) -> list[Block]:
    blocks: list[Block] = [Heading(f"Allocation by {solution.rule}"), _table(solution)]
    if solution.axis:
        blocks.append(Paragraph(f"Axis: {' < '.join(solution.axis)}"))
    blocks.append(Paragraph(f"Efficient: {yes_no(solution.efficient)}"))
    if (rational := solution.individually_rational) is not None:
        blocks.append(Paragraph(f"Individually rational: {yes_no(rational)}"))
    return blocks + remarks(solution.notes)


def _step_texts(solution: Solution) -> list[Block]:
    return [Paragraph(f"Step {step.step}. {step.text}") for step in solution.steps]


@brief.register
def _brief(solution: Solution) -> list[Block]:
    return _facts(solution) + (
        [Heading("Steps"), *_step_texts(solution)] if solution._trace else []
    )


@full.register
def _full(solution: Solution) -> list[Block]:
    instance, x = solution._outcome
    blocks = [*_facts(solution), Heading("Why each agent got her object")]
    blocks += map(Paragraph, solution.reasons.values())
    if drawable(instance):
        steps = solution._details
        if steps[0][1].holdings:
            blocks.append(trace_figure(instance, steps))
    if solution._trace or (drawable(instance) and solution._rule.stepwise):
        blocks += (Heading("The steps in words"), *_step_texts(solution))
    return blocks + preference_pictures(solution.problem, instance, x)
