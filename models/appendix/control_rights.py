"""Control-rights structures for three agents and three objects, and the conditions R1 to R6."""

import re
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from crawlerlab.models.errors import InputError

THREE = range(3)


class Right(NamedTuple):
    agent: int
    brokered: bool


Rights = Mapping[int, Right]
"""Who controls each unassigned object."""

Match = tuple[int, int]
"""A partial allocation of one object: (agent, object)."""

MATCHES: list[Match] = list(product(THREE, THREE))


class Structure(NamedTuple):
    """Once two agents have left, R2 leaves no choice, so that is not stored."""

    start: Rights
    after: Mapping[Match, Rights]

    def spell(self) -> str:
        """The text that `parse` reads, without the rights that it would fill in."""
        parts = [_spell(self.start)]
        for (agent, item), rights in self.after.items():
            if rights != continuations(self.start, (agent, item))[0]:
                parts.append(f"{agent + 1}={item + 1}:{_spell(rights)}")
        return "/".join(parts)


def _spell(rights: Rights) -> str:
    return ",".join(f"{'ob'[brokered]}{agent + 1}" for agent, brokered in rights.values())


def _broken_r3(rights: Rights) -> str | None:
    for item, (agent, brokered) in rights.items():
        if brokered and sum(right.agent == agent for right in rights.values()) > 1:
            return f"R3: agent {agent + 1} brokers object {item + 1} and controls another object"
    return None


def broken_at_start(rights: Rights) -> str | None:
    # As printed, R1 admits three brokers only. Structures with owners may have one broker.
    if sum(right.brokered for right in rights.values()) == 2:
        return "R1: at the start, either all three objects are brokered or at most one is"
    return _broken_r3(rights)


def broken_after(start: Rights, match: Match, rights: Rights) -> str | None:
    gone, taken = match
    if any(right.agent == gone for right in rights.values()):
        return f"R2: agent {gone + 1} has left, and only unassigned agents control objects"
    for item, (owner, brokered) in start.items():
        if brokered or item == taken:
            continue
        if owner != gone and rights[item] != Right(owner, False):
            return f"R4: agent {owner + 1} must go on owning object {item + 1}"
        heir = start[taken].agent
        if owner == gone != heir and rights[item] != Right(heir, False):
            return (
                f"R6: agent {heir + 1} controlled object {taken + 1}, so she must come to own "
                f"object {item + 1}"
            )
        for other, right in rights.items():
            stays = start[other].brokered and gone not in (owner, start[other].agent)
            if stays and right not in (start[other], Right(owner, False)):
                return (
                    f"R5: agent {start[other].agent + 1} must go on brokering object {other + 1}, "
                    f"or else agent {owner + 1} must own it"
                )
    return _broken_r3(rights)


def every_rights(agents: list[int], objects: list[int]) -> Iterator[Rights]:
    choices = [Right(agent, brokered) for brokered in (False, True) for agent in agents]
    return (dict(zip(objects, chosen)) for chosen in product(choices, repeat=len(objects)))


def continuations(start: Rights, match: Match) -> list[Rights]:
    """The valid rights after a match, those that change the least first."""
    agents, objects = ([k for k in THREE if k != gone] for gone in match)
    valid = (r for r in every_rights(agents, objects) if not broken_after(start, match, r))
    return sorted(valid, key=lambda rights: sum(rights[o] != start[o] for o in objects))


def _parse_rights(text: str, objects: list[int]) -> Rights:
    found = [re.fullmatch(r"\s*([ob])([123])\s*", part) for part in text.split(",")]
    rights = [Right(int(right[2]) - 1, right[1] == "b") for right in found if right]
    if not len(rights) == len(found) == len(objects):
        raise InputError(
            f"trading-cycles: expected {len(objects)} rights, one for each object from the left, "
            f"such as o1 (agent 1 owns it) or b3 (agent 3 brokers it), not {text!r}"
        )
    return dict(zip(objects, rights))


def parse(text: str) -> Structure:
    """Read START[/AGENT=OBJECT:RIGHTS...], as in b1,b3,b2 or o1,o1,o1/1=2:o3,o3."""
    first, *later = text.split("/")
    start = _parse_rights(first, list(THREE))
    if broken := broken_at_start(start):
        raise InputError(f"trading-cycles: the structure breaks {broken}")
    after: dict[Match, Rights] = {}
    for part in later:
        found = re.fullmatch(r"\s*([123])=([123]):(.*)", part)
        if not found or (match := (int(found[1]) - 1, int(found[2]) - 1)) in after:
            raise InputError(
                f"trading-cycles: expected AGENT=OBJECT:RIGHTS, once each, not {part!r}"
            )
        after[match] = _parse_rights(found[3], [o for o in THREE if o != match[1]])
        if broken := broken_after(start, match, after[match]):
            raise InputError(
                f"trading-cycles: once agent {found[1]} has object {found[2]}, the structure "
                f"breaks {broken}"
            )
    return Structure(start, {m: after.get(m) or continuations(start, m)[0] for m in MATCHES})
