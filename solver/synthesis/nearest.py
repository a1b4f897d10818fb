"""The rules that have some axioms and differ from a given rule at the fewest problems."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from crawlerlab.models.graphs import members
from crawlerlab.models.synthesis.grid import Picks, RuleTable, Sets, as_mask, occupied
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.open_part import Component, OpenPart


class Rivals(NamedTuple):
    changes: list[Picks]
    """What each of the nearest rules picks where it differs. Empty if there is no other rule."""
    number: int | None
    """How many there are, if that is known."""


def _at_one_problem(open_part: OpenPart, own: RuleTable, others: Sets) -> list[Picks]:
    """Each single change by which a rule keeps the axioms."""
    able = {k: as_mask(others[k]) for k in np.flatnonzero(occupied(others)).tolist()}
    picks = own.tolist()
    for a, b, allowed, *_ in (link for part in open_part.components for link in part.links):
        if able.get(a):
            able[a] = sum(1 << x for x in members(able[a]) if allowed[x] >> picks[b] & 1)
        if able.get(b):
            able[b] &= allowed[picks[a]]
    return [{k: x} for k, mask in able.items() for x in members(mask)]


def _fits(component: Component, picks: list[int]) -> bool:
    return all(mask >> picks[k] & 1 for k, mask in component.left.items()) and all(
        allowed[picks[a]] >> picks[b] & 1 for a, b, allowed, *_ in component.links
    )


def nearest_rules(open_part: OpenPart, own: RuleTable, only: Sets, most: int, job: Job) -> Rivals:
    """Find up to `most` of them. `only` is the given rule's table as sets."""
    picks, others = own.tolist(), open_part.left & ~only
    lost = np.flatnonzero(~occupied(open_part.left & only)).tolist()
    forced = {k: as_mask(others[k]).bit_length() - 1 for k in lost}
    # Where the given rule fits, the nearest one follows it, unless it then is that rule.
    parts = [component for component in open_part.components if not _fits(component, picks)]
    parts += map(open_part.around, forced.keys() & set(open_part.free.tolist()))
    if parts:
        found = open_part.solutions(parts, job, closest_to=picks)
    elif forced:
        return Rivals([forced], 1)
    elif single := _at_one_problem(open_part, own, others):
        return Rivals(single[:most], len(single))
    else:
        parts = open_part.components
        found = open_part.solutions(parts, job, closest_to=picks) if parts else iter(())
    # One more shows whether these are all, which nobody has asked if one is enough.
    some = list(job.track(islice(found, most + (most > 1)), "finding the nearest rules", None))
    changes = [{k: x for k, x in (forced | each).items() if x != picks[k]} for each in some]
    return Rivals(changes[:most], len(some) if len(some) < most + (most > 1) else None)
