"""Listing the axes of a profile with a SAT or CP engine."""

from collections.abc import Sequence
from itertools import product

from crawlerlab.models import limits
from crawlerlab.models.circuit import Circuit
from crawlerlab.models.domains import UNRESTRICTED, Preference, decode
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.instance import Order
from crawlerlab.models.problems.ties import Tiers
from crawlerlab.models.time_limit import check_time
from crawlerlab.solver import engines
from crawlerlab.solver.engines.base import memory_as_unknown
from crawlerlab.solver.job import Job


def unknown_fitting_axis(c: Circuit, profile: Sequence[Tiers], m: int) -> Preference:
    """Literals [a][b] for "a lies left of b", such that no ranking has a valley."""
    distinct = dict.fromkeys(filter(None, profile))
    if (clauses := m**3 // 3 + len(distinct) * m * m) > 2 * limits.GATES:
        raise TooLarge(
            f"the model of the axes of {m} objects is too large to encode in memory: about "
            f"{clauses:,} clauses. The default engine has no such limit."
        )
    left = UNRESTRICTED.unknown(c, m, "the axis")
    for tiers in distinct:
        check_time()
        peak, *above = tiers[0]
        unlisted = set(range(m)).difference(*tiers)
        for tier in (*tiers[1:], sorted(unlisted)):
            # Everything ranked above an object lies on the same side of it as the peak.
            for better, item in product(above, tier):
                c.require(-left[better][item], left[peak][item])
                c.require(left[better][item], -left[peak][item])
            above += tier
    return left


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
