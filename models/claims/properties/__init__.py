"""The built-in properties of one rule. They serve as claims and as axioms."""

from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.registry import listed

PROPERTIES: dict[str, Property] = listed(
    __name__,
    "efficient:Efficient",
    "individually_rational:IndividuallyRational",
    "strategy_proof:StrategyProof",
    "non_bossy:NonBossy",
    "keeps_peak:KeepsPeak",
    "swap_invariant:SwapInvariant",
    "group_strategy_proof:GroupStrategyProof",
    "pair_efficient:PairEfficient",
    "core:Core",
    "core:WeakCore",
    "maskin_monotonic:MaskinMonotonic",
    "anonymous:Anonymous",
    "endowment_swap_proof:EndowmentSwapProof",
    "leave_invariant:LeaveInvariant",
)

OF_ONE_SIZE = [
    name for name, axiom in PROPERTIES.items() if "agents" not in axiom.variation.changes
]
"""The axioms that are taken if none is named. They need no smaller markets."""
