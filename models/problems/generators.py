"""Random preferences over the objects 0..m-1."""

from collections import deque
from collections.abc import Callable
from random import Random

from crawlerlab.models.problems.instance import Order

# Only Random.random is used: Python keeps its stream the same from version to version.


def walsh(m: int, random: Random) -> Order:
    """Uniform over single-peaked orders, so peaks cluster in the middle (Walsh 2015)."""
    line = deque(range(m))
    return tuple(line.pop() if random.random() < 0.5 else line.popleft() for _ in range(m))[::-1]


def conitzer(m: int, random: Random) -> Order:
    """A uniform peak, then left or right with equal chances (Conitzer 2009)."""
    low = high = int(random.random() * m)
    order = [low]
    while len(order) < m:
        if high == m - 1 or (low > 0 and random.random() < 0.5):
            order.append(low := low - 1)
        else:
            order.append(high := high + 1)
    return tuple(order)


def unrestricted(m: int, random: Random) -> Order:
    return tuple(sorted(range(m), key=lambda _: random.random()))


MODELS: dict[str, Callable[[int, Random], Order]] = {
    "walsh": walsh,
    "conitzer": conitzer,
    "unrestricted": unrestricted,
}
