"""The options --agents and --endowment, which change a problem after it is read."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from crawlerlab.files.market.entries import Holding
from crawlerlab.files.names import normalized
from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, TooLarge, lookup
from crawlerlab.models.lotteries.seeded_draws import Chance
from crawlerlab.models.problems.instance import NOTHING, Instance

SAVED = "saved"
"""Stands for an --endowment that was applied before the problem was saved."""


class Tenancy(NamedTuple):
    """What people really have, where --endowment or --agents has changed the endowment."""

    replaced: str | None = None
    """The value of --endowment, unless it gave the file's own endowment again."""
    held: Mapping[str, str] = {}
    """What each agent who takes part had before --endowment replaced it."""
    absent: tuple[str, ...] = ()
    """The tenants whom --agents leaves out."""

    @classmethod
    def of(
        cls,
        stated: Sequence[Holding],
        whole: Instance,
        kept: Instance,
        how: str | None,
        absent: Sequence[str],
    ) -> "Tenancy":
        """Compare the file's holdings with those `kept`, by name, since they need not be valid."""
        named = {normalized(str(agent)): normalized(str(item)) for agent, item, _ in stated}
        exact = set(whole.agents)
        folded = {agent.casefold(): item for agent, item in named.items() if agent not in exact}
        real = {a: item for a in whole.agents if (item := named.get(a) or folded.get(a.casefold()))}
        held = {agent: real.pop(agent) for agent in kept.agents if agent in real}
        used = dict(zip(kept.agents, map(kept.name, kept.endowment or ())))
        if how is None or (held and held == used):
            return cls(absent=(*absent, *real))
        return cls(how, held, (*absent, *real))


def _positions(agents: str, count: int) -> list[int]:
    chosen: dict[int, None] = {}
    for part in agents.split(","):
        span = re.fullmatch(r"\s*(\d{1,9})\s*(?:(?:-|\.\.)\s*(\d{1,9})\s*)?", part)
        if not span:
            raise InputError(f"--agents: expected positions such as 1-14 or 1,3,5-7, not {part!r}")
        first, last = int(span[1]), int(span[2] or span[1])
        if not 1 <= first <= last <= count:
            raise InputError(f"--agents: {part.strip()} must lie within 1-{count}, low to high")
        for position in range(first, last + 1):
            if position - 1 in chosen:
                raise InputError(f"--agents: position {position} is chosen twice")
            chosen[position - 1] = None
    return list(chosen)


def select_agents(instance: Instance, agents: str | None, without: Collection[str]) -> Instance:
    everyone = range(len(instance.agents))
    chosen = everyone if agents is None else _positions(agents, len(everyone))
    if not (kept := [i for i in chosen if instance.agents[i] not in without]):
        raise InputError("--without leaves nobody")
    number = {agent: k for k, agent in enumerate(kept)}
    queues = tuple(tuple(number[i] for i in q if i in number) for q in instance.priorities or ())
    owns = instance.endowment and tuple(instance.owns[i] for i in kept)
    return replace(
        instance,
        agents=tuple(instance.agents[i] for i in kept),
        rankings=tuple(instance.rankings[i] for i in kept),
        endowment=owns if owns and set(owns) != {NOTHING} else None,
        priorities=queues if any(queues) else None,
    )


def endow(instance: Instance, how: str, seed: int) -> Instance:
    n = len(instance.agents)
    shuffled = lookup("endowment", how, {"identity": False, "random": True, "none": None})
    if shuffled is None:
        return instance
    m, what = sum(instance.places), "places" if instance.capacities else "objects"
    if m > limits.AGENTS:
        raise TooLarge(f"--endowment {how}: {m:,} places are past the limit of {limits.AGENTS:,}")
    if n > m:
        raise InputError(
            f"--endowment {how}: {n} agents cannot each own one of {m} {what}; "
            f"choose {m} of them, as with --agents 1-{m}"
        )
    whose = [item for item, places in enumerate(instance.places) for _ in range(places)]
    order = Chance(seed, "endowment").permutation(m) if shuffled else range(m)
    return replace(instance, endowment=tuple(whose[k] for k in order[:n]))
