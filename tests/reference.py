"""Textbook definitions by brute force. They share no code with the package."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product


def fits(ranking, axis):
    rank = ranking.index
    return not any(rank(b) > max(rank(a), rank(c)) for a, b, c in combinations(axis, 3))


def all_axes(profile):
    return {axis for axis in permutations(profile[0]) if all(fits(r, axis) for r in profile)}


@cache
def orders(n, domain="single-peaked"):
    keep = {
        "unrestricted": lambda order: True,
        "single-peaked": lambda order: fits(order, range(n)),
        "single-dipped": lambda order: fits(order[::-1], range(n)),
        "circle": lambda order: any(fits(order, [*range(k, n), *range(k)]) for k in range(n)),
    }[domain]
    return tuple(filter(keep, permutations(range(n))))


def profiles(n, domain="single-peaked"):
    return product(orders(n, domain), repeat=n)


def crawler(profile, endowment):
    agents = sorted(range(len(profile)), key=endowment.__getitem__)
    objects, result = sorted(endowment), {}
    while agents:
        for agent, held in zip(agents, objects):
            wanted = next(o for o in profile[agent] if o in objects)
            if wanted <= held:
                break
        result[agent] = wanted
        agents.remove(agent)
        objects.remove(wanted)
    return tuple(result[agent] for agent in range(len(profile)))


def ttc(profile, endowment):
    owner, result = {o: agent for agent, o in enumerate(endowment)}, {}
    while owner:
        wants = {i: next(o for o in profile[i] if o in owner) for i in owner.values()}
        agent = next(iter(wants))
        for _ in wants:
            agent = owner[wants[agent]]
        while agent not in result:
            result[agent] = wants[agent]
            agent = owner.pop(wants[agent])
    return tuple(result[agent] for agent in range(len(profile)))


def priority(profile, order):
    result = {}
    for agent in order:
        result[agent] = next((o for o in profile[agent] if o not in result.values()), -1)
    return tuple(result[agent] for agent in range(len(profile)))


def random_priority(profile):
    counts = Counter(priority(profile, order) for order in permutations(range(len(profile))))
    return {x: Fraction(count, counts.total()) for x, count in counts.items()}


def marginals(lottery, objects):
    agents = range(len(next(iter(lottery))))
    return [
        [sum(p for x, p in lottery.items() if x[i] == o) for o in range(objects)] for i in agents
    ]


def efficient(profile, x):
    return not any(
        y != x and all(r.index(b) <= r.index(a) for r, a, b in zip(profile, x, y))
        for y in permutations(x)
    )


def individually_rational(profile, endowment, x):
    return all(r.index(got) <= r.index(own) for r, own, got in zip(profile, endowment, x))
