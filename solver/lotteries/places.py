"""Treating each place in an object as an object, for methods that allow only one place each."""

from collections import Counter
from fractions import Fraction
from itertools import accumulate

from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import Instance
from crawlerlab.solver.job import Job


def split_into_places(instance: Instance, job: Job) -> tuple[Instance, list[int]]:
    """A problem whose objects are the places, and the object of each place.

    All agents rank an object's places alike, so choosing in turn gives the same objects.
    """
    if instance.capacities is None:
        return instance, list(range(len(instance.objects)))
    demand = Counter(item for ranking in instance.rankings for item in ranking)
    sizes = [min(places, demand[item]) for item, places in enumerate(instance.capacities)]
    first, distinct = list(accumulate(sizes, initial=0)), set(instance.rankings)
    job.hold(40 * sum(sizes[item] for ranking in distinct for item in ranking))
    longer = {
        ranking: tuple(k for item in ranking for k in range(first[item], first[item + 1]))
        for ranking in distinct
    }
    object_of = [item for item, size in enumerate(sizes) for _ in range(size)]
    rankings = tuple(map(longer.__getitem__, instance.rankings))
    return Instance(instance.agents, tuple(map(instance.name, object_of)), rankings), object_of


def sum_over_places(chances: Chances, object_of: list[int]) -> Chances:
    """Turn chances of places into chances of objects. Agents who shared a row still do."""
    rows: dict[int, dict[int, Fraction]] = {}
    for row in chances:
        if id(row) not in rows:
            sums = rows[id(row)] = {}
            for place, chance in row.items():
                sums[object_of[place]] = sums.get(object_of[place], 0) + chance
    return [rows[id(row)] for row in chances]


def spread_over_places(chances: Chances, objects: int) -> tuple[Chances, list[int]]:
    """Turn chances of objects into chances of places. Also returns the object of each place."""
    object_of = list(range(objects))
    filling, room = list(range(objects)), [Fraction(1)] * objects
    rows: Chances = [{} for _ in chances]
    for row, given in zip(rows, chances):
        for item, rest in given.items():
            while rest:
                if not room[item]:
                    filling[item], room[item] = len(object_of), Fraction(1)
                    object_of.append(item)
                row[filling[item]] = share = min(rest, room[item])
                rest, room[item] = rest - share, room[item] - share
    return rows, object_of
