"""The bijections between endowments and priority orders that keep the crawler's allocation."""

from collections.abc import Callable
from typing import NamedTuple

from crawlerlab.models.appendix import envy_mapping, sweep
from crawlerlab.models.problems.instance import Allocation, Order, Outcome


class Bijective(NamedTuple):
    title: str
    order_for: Callable[[Outcome], Order]
    endowment_for: Callable[[Outcome, Order], Allocation]


MAPPINGS = {
    "envy": Bijective("the repaired mapping", envy_mapping.order_for, envy_mapping.endowment_for),
    "sweep": Bijective("the sweep", sweep.order_for, sweep.endowment_for),
}
