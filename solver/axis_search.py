"""Listing the axes of a profile with a SAT or CP engine."""

from collections.abc import Sequence

from crawlerlab.models import limits
from crawlerlab.models.circuit import Circuit
from crawlerlab.models.domains import decode
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.logic.axis_formula import unknown_fitting_axis
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.problems.ties import Tiers
from crawlerlab.solver import engines
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.job import Job


@memory_as_unknown()
def axes_by_engine(profile: Sequence[Tiers], objects: int, engine: str, job: Job) -> list[Order]:
    c = Circuit()
    left = unknown_fitting_axis(c, profile, objects)
    if len(left) == 1:
        return [(0,)]
    # An axis fits exactly when its reverse does, so the engine lists one of each pair.
    models = engines.load(engine, c.cnf(left[0][1]), job).models(list(c.inputs))
    found: list[Order] = []
    for true in job.track(models, f"listing axes with {engine}", None):
        axis = decode(left, c.evaluate(true))
        found += (axis, axis[::-1])
        if len(found) > limits.AXES:
            raise TooLarge(
                f"{engine} counts axes by listing them, and this profile has over {limits.AXES:,}. "
                "The default engine counts them without listing."
            )
    return sorted(found)
