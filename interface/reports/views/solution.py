"""How the result of `solve` looks."""

from dataclasses import replace

from crawlerlab.reports.document import Block, Heading, Paragraph, Table, remarks, yes_no
from crawlerlab.reports.pictures.problems import drawable
from crawlerlab.reports.pictures.steps import steps_figure
from crawlerlab.reports.views.allocation import allocation_table, explained, set_aside_notice
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.reports.views.problem import market_facts, preference_pictures
from crawlerlab.results.common.reasons import choice
from crawlerlab.results.common.set_aside import explanation
from crawlerlab.results.solution import Solution

_MOST_TOLD = 24
"""With more agents, the steps in words would fill pages, so they wait for --trace."""


def _table(solution: Solution) -> Table:
    problem, (instance, x) = solution.problem, solution._outcome
    choices = {agent: choice(instance, i, x[i]) for i, agent in enumerate(instance.agents)}
    owned, real = problem.endowment, problem._real_endowment
    started = owned if problem._tenancy.replaced else None
    table = allocation_table(
        solution.allocation, {"choice": choices, "had": real, "started from": started}
    )
    rows = [
        [agent, *([owned.get(agent, "")] if owned else []), item or "nothing", choices[agent]]
        for agent, item in solution.allocation.items()
    ]
    return replace(table, data=Table(["agent", *["owns"] * bool(owned), "gets", "choice"], rows))


def _rational(solution: Solution) -> list[Block]:
    """Where the endowment was replaced, the answer is about the one that people really have."""
    rational, aside = solution.individually_rational, solution.set_aside
    if aside is not None and aside.lost_out is not None:
        rational = not aside.lost_out
    if rational is None:
        return []
    drawn = solution.problem._real_endowment is None
    than = "with the endowment that --endowment gave" if drawn else "now"
    meaning = f"{'Nobody' if rational else 'Someone'} is worse off than {than}."
    return [Paragraph(f"Individually rational: {yes_no(rational)}. {meaning}")]


def _facts(solution: Solution) -> list[Block]:
    blocks = set_aside_notice(solution.set_aside)
    blocks += Heading(f"Allocation by {solution.rule}"), _table(solution)
    if solution.axis:
        blocks.append(Paragraph(f"Axis: {' < '.join(solution.axis)}"))
    change = f"{'No' if solution.efficient else 'Some'} change could help someone and hurt nobody."
    blocks.append(Paragraph(f"Efficient: {yes_no(solution.efficient)}. {change}"))
    return blocks + _rational(solution) + remarks(solution.notes)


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
    blocks = _facts(solution) + explained(explanation(solution._rule, solution.set_aside))
    blocks += market_facts(solution.problem)
    blocks += Heading("The reason for each result"), *map(Paragraph, solution.reasons.values())
    if drawable(instance) and solution._rule.stepwise and solution._rule.reads_endowment:
        blocks.append(steps_figure(instance, solution._details))
    if solution._trace or (len(instance.agents) <= _MOST_TOLD and solution._rule.stepwise):
        blocks += (Heading("The steps in words"), *_step_texts(solution))
    return blocks + preference_pictures(solution.problem, instance, x)
