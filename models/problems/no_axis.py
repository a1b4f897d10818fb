"""A small part of a profile that shows by eye that no axis exists.

By Ballester and Haeringer (2011), a minimal such part has three agents and three objects, or two
agents and four objects. Single-peakedness survives deletion, so bisection finds one.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import combinations

from crawlerlab.models.errors import listing
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.axes import find_axes
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.problems.ties import renumbered
from crawlerlab.models.problems.weak_axes import find_axis_tree, top_sets
from crawlerlab.models.time_limit import check_time


def _minimal(size: int, fails: Callable[[list[int]], bool]) -> list[int]:
    """A minimal subset of range(size) that fails, given that the whole range does."""
    kept: list[int] = []
    while not (kept and fails(kept)):
        check_time()
        size = bisect_left(range(size), True, key=lambda k: fails([*kept, *range(k + 1)]))
        kept.append(size)
    return sorted(kept)


def restrict(instance: Instance, agents: Sequence[int], objects: Sequence[int]) -> Instance:
    number = {item: k for k, item in enumerate(objects)}
    return Instance(
        tuple(instance.agents[i] for i in agents),
        tuple(instance.objects[item] for item in objects),
        tuple(renumbered(instance.rankings[i], number) for i in agents),
    )


def find_witness(instance: Instance) -> Instance:
    """A minimal sub-problem that is not single-peaked. The instance must not be."""
    agents = _minimal(
        len(instance.agents), lambda some: not find_axes([instance.rankings[i] for i in some])
    )
    objects = _minimal(
        len(instance.objects), lambda some: not find_axes(restrict(instance, agents, some).rankings)
    )
    return restrict(instance, agents, objects)


def find_weak_witness(instance: Instance) -> Instance:
    """Find a minimal part with no axis, given ties or short lists. It can be of any size."""
    n, m = len(instance.agents), len(instance.objects)
    agents = _minimal(n, lambda some: not find_axis_tree(restrict(instance, some, range(m))))
    objects = _minimal(m, lambda some: not find_axis_tree(restrict(instance, agents, some)))
    return restrict(instance, agents, objects)


def explain_weak(witness: Instance) -> str:
    tops = dict.fromkeys(top for ranking in witness.rankings for top in top_sets(ranking))
    proper = (top for top in tops if 1 < top.bit_count() < len(witness.objects))
    sets = "; ".join(witness.spell(members(top), ", ") for top in proper)
    return (
        "Objects that someone prefers to all others must lie next to each other, however the ties "
        f"are broken. No line does this for each of these sets: {sets}."
    )


def explain(witness: Instance) -> str:
    """Why a minimal witness has no axis: of three objects, nobody ranks the middle one last."""
    name = witness.objects
    if len(name) == 3:
        return (
            f"Each of {listing(name)} is ranked last of the three by someone, "
            "so none of them can lie between the other two."
        )
    forced = []
    for triple in combinations(range(len(name)), 3):
        last = {max(triple, key=ranks.__getitem__) for ranks in witness.ranks}
        if len(last) == 2:
            (middle,) = set(triple) - last
            forced.append(f"{name[middle]} between {witness.spell(sorted(last), ' and ')}")
    return (
        "Of any three objects, one that someone ranks last cannot be in the middle. That puts "
        f"{'; '.join(forced)}. No line does all of this."
    )
