"""How a search may use that agents' names do not matter."""

from typing import NamedTuple


class Symmetry(NamedTuple):
    naming: str | None
    """How the agents are named if every rule is anonymous. None if their names must be kept."""
    in_rules: bool = True
    """Whether a user's rule that is declared anonymous may be followed at one endowment only."""


_ASSUMES = "which assumes anonymity (agents' names do not matter)"

BY_ENDOWMENT = Symmetry(f"agent k owns object k, {_ASSUMES}")
BY_ALLOCATION = Symmetry(f"the allocation counted gives agent k object k, {_ASSUMES}")
BY_PROFILE = Symmetry("profiles up to renaming the agents, which assumes anonymity")
WITHOUT_RULES = Symmetry("no rule and no endowment is involved")
NAMES_MATTER = Symmetry(None)
NOTHING_ASSUMED = Symmetry(None, in_rules=False)
"""For a claim that tests the very things which the symmetry rests on."""
