"""The verb `read`."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from crawlerlab.api.problem import Problem
from crawlerlab.api.seeds import seed_or_fresh
from crawlerlab.files.draft import build
from crawlerlab.files.formats import read_draft
from crawlerlab.files.selection import endow, select_agents
from crawlerlab.models.errors import InputError


def read(
    path: str | PathLike[str],
    *,
    agents: str | Iterable[int] | None = None,
    endowment: str | None = None,
    seed: int | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a problem file.

    `agents` keeps some agents by position from 1, as in "1-14". `endowment` is "identity" (the
    k-th agent owns the k-th object listed) or "random" (drawn from `seed`).
    """
    seed = seed_or_fresh(seed)
    try:
        draft = read_draft(Path(path), encoding)
        instance = build(draft)
        if agents is not None:
            instance = select_agents(instance, agents)
        if endowment is not None:
            instance = endow(instance, endowment, seed)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
    if endowment == "random":
        draft.notes.append(f"The endowment was drawn at random with seed {seed}.")
    return Problem._of(instance, draft.notes)
