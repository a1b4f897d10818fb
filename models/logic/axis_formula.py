"""The axes of a given profile as the models of a formula."""

from collections.abc import Sequence
from itertools import combinations

from crawlerlab.models.domains import UNRESTRICTED, Preference
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.logic.circuit import MAX_GATES, Circuit
from crawlerlab.models.problems.instance import Order


def unknown_fitting_axis(c: Circuit, rankings: Sequence[Order]) -> Preference:
    """Literals [a][b] for "a lies left of b", such that no ranking has a valley."""
    distinct, m = dict.fromkeys(rankings), len(rankings[0])
    if (clauses := m**3 // 3 + len(distinct) * m * m) > 2 * MAX_GATES:
        raise TooLarge(
            f"the model of the axes of {m} objects is too large to encode in memory: about "
            f"{clauses:,} clauses. The default engine has no such limit."
        )
    left = UNRESTRICTED.unknown(c, m, "the axis")
    for ranking in distinct:
        c.pulse()
        for above, rank in combinations(range(1, m), 2):
            # Everything ranked above an object lies on the same side of it as the peak.
            side, peak_side = left[ranking[above]][ranking[rank]], left[ranking[0]][ranking[rank]]
            c.require(-side, peak_side)
            c.require(side, -peak_side)
    return left
