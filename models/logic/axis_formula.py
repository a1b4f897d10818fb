"""The axes of a given profile as the models of a formula."""

from collections.abc import Sequence
from itertools import product

from crawlerlab.models import limits
from crawlerlab.models.circuit import Circuit
from crawlerlab.models.domains import UNRESTRICTED, Preference
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.problems.ties import Tiers
from crawlerlab.models.time_limit import pulse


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
        pulse()
        peak, *above = tiers[0]
        unlisted = set(range(m)).difference(*tiers)
        for tier in (*tiers[1:], sorted(unlisted)):
            # Everything ranked above an object lies on the same side of it as the peak.
            for better, item in product(above, tier):
                c.require(-left[better][item], left[peak][item])
                c.require(left[better][item], -left[peak][item])
            above += tier
    return left
