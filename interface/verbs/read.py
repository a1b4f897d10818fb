"""The verb `read`."""

from collections.abc import Iterable
from hashlib import sha256
from os import PathLike
from pathlib import Path

from crawlerlab.arguments.seeds import seed_or_fresh
from crawlerlab.files import ties
from crawlerlab.files.draft import build
from crawlerlab.files.formats import read_draft
from crawlerlab.files.names import as_list
from crawlerlab.files.selection import endow, select_agents
from crawlerlab.files.text import read_bytes
from crawlerlab.models.errors import InputError
from crawlerlab.results.common.provenance import Source
from crawlerlab.results.problem import Problem


def read(
    path: str | PathLike[str],
    *,
    layout: str | None = None,
    agents: str | Iterable[int] | None = None,
    endowment: str | None = None,
    break_ties: str | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Problem:
    """Read a problem file: TOML, JSON, CSV, TSV, .xlsx or PrefLib.

    `layout` is "orders" or "ranks". `agents` keeps some agents by position from 1, as in "1-14".
    `endowment` is "identity" (the k-th agent owns the k-th object listed), "random" or "none", and
    `break_ties` is "listed" or "random". Whatever is random is drawn from `seed`.
    """
    seed = seed_or_fresh(seed)
    if agents is not None and not isinstance(agents, str):
        agents = ",".join(map(str, as_list(agents, "agents")))
    try:
        data = read_bytes(Path(path))
        draft = read_draft(data, Path(path).suffix.lower(), layout, encoding, sheet)
        seeded = ties.break_ties(draft, break_ties, seed)
        if endowment is not None:
            draft.endowment = None
        instance = build(draft)
        if agents is not None:
            instance = select_agents(instance, agents)
        if endowment is not None:
            instance = endow(instance, endowment, seed)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
    if endowment == "random":
        draft.notes.append(f"The endowment was drawn at random with seed {seed}.")
    options = {
        "layout": layout,
        "agents": agents,
        "endowment": endowment,
        "break_ties": break_ties,
        "encoding": encoding,
        "sheet": sheet,
        "seed": seed if seeded or endowment == "random" else None,
    }
    used = {name: value for name, value in options.items() if value is not None}
    return Problem._of(instance, draft.notes, Source(str(path), sha256(data).hexdigest(), used))
