"""Ties, which every rule here forbids: refuse them, or break them and say so."""

from crawlerlab.files.draft import Draft
from crawlerlab.models.errors import InputError, listing, lookup
from crawlerlab.models.lotteries.seeded_draws import Chance
from crawlerlab.models.problems.instance import Instance

BROKEN = "Ties were broken"


class Tied(InputError):
    """A ranking has a tie, and nothing says how to break it."""


def break_ties(draft: Draft, how: str | None, seed: int) -> bool:
    """Flatten the lists within rankings. True if the seed was used."""
    at_random = how is not None and lookup("--break-ties", how, {"listed": False, "random": True})
    chance, tied = Chance(seed, "ties"), []
    for at, row in enumerate(draft.rows):
        if list not in map(type, row.ranking):
            continue
        ranking: list[object] = []
        for entry in row.ranking:
            group = entry if isinstance(entry, list) else [entry]
            if len(group) > 1:
                if how is None:
                    raise Tied(
                        f"{row.place}: agent {str(row.agent)!r} ties {listing(map(str, group))}. "
                        "Rules need strict rankings: correct it, or pass --break-ties listed or "
                        "--break-ties random."
                    )
                tied.append(str(row.agent))
                if at_random:
                    group = [group[k] for k in chance.permutation(len(group))]
            ranking += group
        if len(ranking) > sum(entry != [] for entry in row.ranking):
            draft.ties[at] = tuple(len(e) if isinstance(e, list) else 1 for e in row.ranking)
        draft.rows[at] = row._replace(ranking=ranking)
    if tied:
        way = f"at random with seed {seed}" if at_random else "in the order listed"
        draft.notes.append(f"{BROKEN} {way}, for {listing(dict.fromkeys(tied))}.")
    return bool(tied) and at_random


def ties_by_agent(draft: Draft, instance: Instance) -> dict[str, tuple[int, ...]]:
    """`instance` was built from the draft."""
    return {instance.agents[row]: sizes for row, sizes in draft.ties.items()}
