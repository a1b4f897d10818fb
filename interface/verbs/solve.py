"""The verb `solve`: one rule on one problem."""

from collections.abc import Sequence

from crawlerlab.arguments.rules import RuleLike, resolve_rule
from crawlerlab.files.names import Names
from crawlerlab.models.problems.instance import Instance, Outcome
from crawlerlab.models.problems.preconditions import require_complete, require_fit
from crawlerlab.models.rules.base import Run, allocation_of
from crawlerlab.models.tracing.oracle import KnownOracle
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.problem import Name, Problem, instance_of
from crawlerlab.results.solution import Solution
from crawlerlab.results.totals import minimum_notes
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
    rule: RuleLike = "crawler",
    *,
    order: Sequence[Name] | None = None,
    axis: Sequence[Name] | None = None,
    trace: bool = False,
    timeout: float | None = None,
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
        *problem._run_notes(chosen.name, chosen.reads_priorities),
        *chosen.remarks(instance, prepared),
        *minimum_notes(*outcome),
    )
    times = job.elapsed, job.rest()
    return Solution(problem, chosen.name, notes, outcome, chosen, moves, trace, *times)
