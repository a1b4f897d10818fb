"""The built-in properties of one rule."""

from crawlerlab.models.properties.anonymous import Anonymous
from crawlerlab.models.properties.base import Property
from crawlerlab.models.properties.core import Core
from crawlerlab.models.properties.efficient import Efficient
from crawlerlab.models.properties.endowment_swap_proof import EndowmentSwapProof
from crawlerlab.models.properties.group_strategy_proof import GroupStrategyProof
from crawlerlab.models.properties.individually_rational import IndividuallyRational
from crawlerlab.models.properties.keeps_peak import KeepsPeak
from crawlerlab.models.properties.maskin_monotonic import MaskinMonotonic
from crawlerlab.models.properties.non_bossy import NonBossy
from crawlerlab.models.properties.pair_efficient import PairEfficient
from crawlerlab.models.properties.strategy_proof import StrategyProof
from crawlerlab.models.properties.swap_invariant import SwapInvariant

PROPERTIES: dict[str, Property] = {
    p.name: p
    for p in (
        Efficient(),
        IndividuallyRational(),
        StrategyProof(),
        NonBossy(),
        KeepsPeak(),
        SwapInvariant(),
        GroupStrategyProof(),
        PairEfficient(),
        Core("core", all_gain=False),
        Core("weak-core", all_gain=True),
        MaskinMonotonic(),
        Anonymous(),
        EndowmentSwapProof(),
    )
}
