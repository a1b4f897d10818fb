"""Which searches can decide a claim."""

from dataclasses import dataclass
from enum import Enum
from typing import Literal

from crawlerlab.models.induction.proofs import Proof


class Walk(Enum):
    """What the engine `paths` can look for in a rule's decision diagram."""

    DISAGREEMENT = "two rules that differ"
    LOSS = "an agent who prefers her endowment"
    ENVY_CYCLE = "a cycle of envy"
    LIE = "a report that gains"
    BOSS = "a report that changes only the others' objects"
    GROUP_LIE = "reports by which some gain and no liar loses"
    REJECTION = "an outcome, or one agent's report, that a user's axiom rejects"
    REVERSED_AXIS = "another outcome on the reversed axis"
    OTHER_AXIS = "another outcome on some other axis"
    COUNTS = "unequal numbers of endowments and of orders"
    SUPPORTS = "an allocation that only endowments, or only orders, give"


@dataclass(frozen=True)
class Methods:
    search: Literal["formula", "formula of traced rules", "enumeration", "questions"] = "formula"
    """The search that always applies. A traced rule's formula is made from its decision diagram,
    for one endowment at a time. "questions" looks for an obviously strategy-proof mechanism.
    """
    walk: Walk | None = None
    proof: Proof | None = None
    """The proof for every n, for the built-in crawlers."""
