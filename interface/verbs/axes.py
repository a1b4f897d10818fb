"""The verb `axes`: is the profile single-peaked, and on which axes?"""

from typing import Annotated

from crawlerlab.arguments.flags import Flag, Timeout
from crawlerlab.files.ties import BROKEN
from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.axes import AxisFamily, find_axes
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.problems.no_axis import (
    explain,
    explain_weak,
    find_weak_witness,
    find_witness,
)
from crawlerlab.models.problems.ties import sorted_classes
from crawlerlab.models.problems.weak_axes import AxisTree, find_axis_tree
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.axes import Axes
from crawlerlab.results.problem import Problem, facts_of, instance_of
from crawlerlab.solver import engines
from crawlerlab.solver.axis_search import axes_by_engine
from crawlerlab.verbs.base import verb


def _witness(problem: Problem) -> tuple[Problem, str]:
    if facts_of(problem).is_strict:
        part = find_witness(instance_of(problem))
        return Problem._of(part), explain(part)
    part = find_weak_witness(facts_of(problem).given)
    return Problem._of(part), explain_weak(part)


def _notes(problem: Problem) -> tuple[str, ...]:
    if facts_of(problem).is_strict:
        return problem.notes
    return (
        *(note for note in problem.notes if not note.startswith(BROKEN)),
        "The rankings have ties or leave objects out. An axis fits if the ties can be broken, and "
        "the missing objects added at the end, so that every ranking is single-peaked on it.",
        *["To keep ties, the crawlers need an axis that fits however the ties are broken."]
        * facts_of(problem).given.has_ties,
    )


@verb
def axes(
    problem: Problem,
    *,
    limit: Annotated[int, Flag("How many axes to list.")] = 10,
    engine: Annotated[str, Flag("auto, or z3 or cpsat for a constraint model.")] = "auto",
    timeout: Timeout = None,
) -> Axes:
    """Find the axes on which a profile is single-peaked, whatever axis the problem declares.

    With ties or short lists, these are the axes that some way of completing the rankings fits.

    >>> list(axes(Problem({"A": ["x", "y", "z"], "B": ["z", "y", "x"]})))
    [('x', 'y', 'z'), ('z', 'y', 'x')]
    """
    instance, used = instance_of(problem), engines.choose(engine, auto="direct")
    if not isinstance(limit, int) or limit < 0:
        raise InputError(f"--limit must be a whole number from 0 up, not {limit!r}")
    found: AxisFamily | AxisTree | tuple[Order, ...]
    with watched_job(timeout) as job:
        job.report("looking for axes")
        if used != "direct":
            tiers = list(map(sorted_classes, facts_of(problem).given.rankings))
            found = tuple(axes_by_engine(tiers, len(instance.objects), used, job))
        elif facts_of(problem).is_strict:
            found = find_axes(instance.rankings) or ()
        else:
            found = find_axis_tree(facts_of(problem).given) or ()
        count = len(found) if isinstance(found, tuple) else found.count
        witness, why = (None, None) if count else _witness(problem)
    return Axes(problem, count, witness, used, _notes(problem), why, found, limit, job.elapsed)
