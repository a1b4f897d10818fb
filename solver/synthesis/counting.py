"""The exact number of rules, which is the product of the numbers for the open components.

A choice is a problem with an allocation, and sets of choices are bit masks. The count branches on
one problem, splits what remains into components again, and caches these, as model counters do.
"""

from collections import Counter
from math import prod

from crawlerlab.models import limits
from crawlerlab.models.graphs import components, members
from crawlerlab.models.synthesis.grid import Sets, as_row, sizes
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.open_part import Component, OpenPart

EFFORT = 3_000_000
"""How many choices are visited before the count gives up."""


class _TooHard(Exception):
    pass


class _Branching:
    def __init__(self, component: Component, effort: int, job: Job) -> None:
        self.effort, self._job, left = effort, job, component.left
        self.choices = [(k, x) for k in sorted(left) for x in members(left[k])]
        if len(self.choices) > limits.COUNTED_CHOICES:
            raise _TooHard
        number = {choice: at for at, choice in enumerate(self.choices)}
        whole = {k: sum(1 << number[k, x] for x in members(mask)) for k, mask in left.items()}
        self._siblings = [whole[k] for k, _ in self.choices]
        self._clashes = [0] * len(self.choices)
        for a, b, allowed, *_ in job.track(component.links, "counting", None):
            for x in members(left[a]):
                for y in members(left[b] & ~allowed[x]):
                    self._clashes[number[a, x]] |= 1 << number[b, y]
                    self._clashes[number[b, y]] |= 1 << number[a, x]
        self._near = [s | c for s, c in zip(self._siblings, self._clashes)]
        self._cache: dict[int, tuple[int, int]] = {}

    def _choose(self, live: int, choice: int) -> tuple[int, int] | None:
        """The choices that follow from this one, and those still open. None at a dead end."""
        made, todo = 0, [choice]
        for choice in todo:
            made, lost = made | 1 << choice, live & self._clashes[choice]
            live &= ~self._near[choice]
            while lost:
                siblings = self._siblings[lost.bit_length() - 1]
                lost &= ~siblings
                if not (rest := live & siblings):
                    return None
                if rest.bit_count() == 1:
                    todo.append(rest.bit_length() - 1)
        return made, live

    def _branch(self, live: int) -> tuple[int, int]:
        self._job.check_time()
        self.effort -= live.bit_count()
        if self.effort < 0:
            raise _TooHard
        total = used = 0
        # A fixed order of the problems makes the same remainders recur, which the cache needs.
        for choice in members(live & self._siblings[live.bit_length() - 1]):
            if after := self._choose(live, choice):
                count, below = self.count(after[1])
                if count:
                    total, used = total + count, used | after[0] | below
        return total, used

    def count(self, live: int) -> tuple[int, int]:
        """The number of solutions among these choices, and the choices that occur in one."""
        total, used = 1, 0
        for part in components(live, self._near):
            if part not in self._cache:
                if len(self._cache) * (len(self.choices) + 1024) > limits.CACHED_BITS:
                    self._cache.clear()
                self._cache[part] = self._branch(part)
            count, below = self._cache[part]
            if not count:
                return 0, 0
            total, used = total * count, used | below
        return total, used


def count_rules(open_part: OpenPart, job: Job) -> tuple[int, Sets] | None:
    """How many rules there are, and what they pick at each problem. None if that is too hard."""
    picked, effort = open_part.left.copy(), EFFORT
    factors = Counter(sizes(picked[open_part.free]).tolist())
    # The largest is the likeliest to fail.
    for component in reversed(open_part.components):
        try:
            branching = _Branching(component, effort, job)
            count, used = branching.count((1 << len(branching.choices)) - 1)
        except (_TooHard, RecursionError):
            return None
        factors[count] += 1
        effort, masks = branching.effort, dict.fromkeys(component.left, 0)
        for k, x in map(branching.choices.__getitem__, members(used)):
            masks[k] |= 1 << x
        for k, mask in masks.items():
            picked[k] = as_row(mask, picked.shape[1])
    return prod(factor**times for factor, times in factors.items()), picked
