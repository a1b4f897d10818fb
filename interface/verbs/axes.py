"""The verb `axes`: is the profile single-peaked, and on which axes?"""

from crawlerlab.models.errors import InputError
from crawlerlab.models.problems.axes import AxisFamily, find_axes
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.problems.no_axis import find_witness
from crawlerlab.models.problems.preconditions import require_complete
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.axes import Axes
from crawlerlab.results.problem import Problem, instance_of
from crawlerlab.solver import engines
from crawlerlab.solver.axis_search import axes_by_engine
from crawlerlab.verbs.base import verb


@verb
def axes(problem: Problem, *, limit: int = 10, engine: str = "auto") -> Axes:
    """Find the axes on which a profile is single-peaked, whatever axis the problem declares.

    >>> list(axes(Problem({"A": ["x", "y", "z"], "B": ["z", "y", "x"]})))
    [('x', 'y', 'z'), ('z', 'y', 'x')]
    """
    instance, used = instance_of(problem), engines.choose(engine, auto="direct")
    require_complete(instance, "finding axes")
    if not isinstance(limit, int) or limit < 0:
        raise InputError(f"--limit must be a whole number from 0 up, not {limit!r}")
    found: AxisFamily | tuple[Order, ...]
    with watched_job() as job:
        if used == "direct":
            found = find_axes(instance.rankings) or ()
        else:
            found = tuple(axes_by_engine(instance.rankings, used, job))
        count = found.count if isinstance(found, AxisFamily) else len(found)
        witness = None if count else Problem._of(find_witness(instance))
    return Axes(problem, count, witness, used, found, limit, job.elapsed)
