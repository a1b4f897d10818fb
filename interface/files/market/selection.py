"""The reading options that reshape a problem: which agents, and who owns what."""

import re
from dataclasses import replace

from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.lotteries.seeded_draws import Chance
from crawlerlab.models.problems.instance import Instance


def _positions(agents: str, count: int) -> list[int]:
    chosen: dict[int, None] = {}
    for part in agents.split(","):
        span = re.fullmatch(r"\s*(\d{1,9})\s*(?:(?:-|\.\.)\s*(\d{1,9})\s*)?", part)
        if not span:
            raise InputError(f"--agents: expected positions such as 1-14 or 1,3,5-7, not {part!r}")
        first, last = int(span[1]), int(span[2] or span[1])
        if not 1 <= first <= last <= count:
            raise InputError(f"--agents: {part.strip()} is not a rising range within 1-{count}")
        for position in range(first, last + 1):
            if position - 1 in chosen:
                raise InputError(f"--agents: position {position} is chosen twice")
            chosen[position - 1] = None
    return list(chosen)


def select_agents(instance: Instance, agents: str) -> Instance:
    kept = _positions(agents, len(instance.agents))
    return replace(
        instance,
        agents=tuple(instance.agents[i] for i in kept),
        rankings=tuple(instance.rankings[i] for i in kept),
        endowment=instance.endowment and tuple(instance.owns[i] for i in kept),
    )


def endow(instance: Instance, how: str, seed: int) -> Instance:
    n, m = len(instance.agents), len(instance.objects)
    shuffled = lookup("endowment", how, {"identity": False, "random": True, "none": None})
    if shuffled is None:
        return instance
    if n > m:
        raise InputError(
            f"--endowment {how}: {n} agents cannot each own one of {m} objects; "
            f"choose {m} of them, as with --agents 1-{m}"
        )
    objects = Chance(seed, "endowment").permutation(m) if shuffled else range(m)
    return replace(instance, endowment=tuple(objects[:n]))
