"""The verb `solve`: one rule on one problem."""

from collections.abc import Sequence
from typing import Annotated

from crawlerlab.arguments.flags import Flag, Timeout
from crawlerlab.arguments.rules import RuleLike, resolve_rule
from crawlerlab.files.names import Names
from crawlerlab.models.problems.instance import Instance, Outcome
from crawlerlab.models.problems.preconditions import require_complete, require_fit
from crawlerlab.models.rules import RULES
from crawlerlab.models.rules.base import Run, allocation_of
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.common.run_notes import problem_notes, rule_notes
from crawlerlab.results.problem import Name, Problem, facts_of, instance_of
from crawlerlab.results.solution import Solution
from crawlerlab.results.totals import minimum_notes
from crawlerlab.solver.optimal import OPTIMAL
from crawlerlab.verbs.base import verb


def on_axis(instance: Instance, axis: Sequence[Name] | None) -> Instance:
    """The instance on an axis that the user names, which must fit."""
    if axis is not None:
        line = Names("object", instance.objects).permutation(axis, "--axis")
        instance = instance.on_axis(line)
        require_complete(instance, "--axis")
        require_fit(instance, "--axis")
    return instance


@verb
def solve(
    problem: Problem,
    rule: Annotated[
        RuleLike, Flag(f"{', '.join(RULES | OPTIMAL)}, trading-cycles:RIGHTS, or FILE.py:NAME.")
    ] = "crawler",
    *,
    order: Annotated[
        Sequence[Name] | None, Flag("The common order: A,B,C.", lists_names=True)
    ] = None,
    axis: Annotated[
        Sequence[Name] | None, Flag("The objects from left to right: X,Y,Z.", lists_names=True)
    ] = None,
    trace: Annotated[bool, Flag("Show each step.")] = False,
    timeout: Timeout = None,
) -> Solution:
    """Run a rule. `order` is the common order of agents, and `trace` prints the steps too.

    >>> rooms = Problem({"A": ["y", "x"], "B": ["x", "y"]}, endowment={"A": "x", "B": "y"})
    >>> solve(rooms).allocation
    {'A': 'y', 'B': 'x'}
    """
    instance, chosen = instance_of(problem), resolve_rule(rule)
    if order is not None:
        chosen = chosen.in_order(Names("agent", instance.agents).permutation(order, "--order"))
    with watched_job(timeout) as job:
        instance = on_axis(instance, axis)
        prepared = chosen.prepare(instance)
        chosen = chosen.algorithm(Run.on(prepared))
        moves = tuple(moves for _, moves in chosen.steps(KnownOracle(prepared)))
    outcome = Outcome(prepared, allocation_of(moves, len(prepared.agents)))
    notes = (
        *problem_notes(facts_of(problem), chosen),
        *rule_notes(chosen, instance, prepared),
        *minimum_notes(*outcome),
    )
    times = job.elapsed, job.rest()
    return Solution(problem, chosen.name, notes, outcome, chosen, moves, trace, *times)
