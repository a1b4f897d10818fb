"""The built-in properties of one rule."""

from crawlerlab.models.properties.base import Property
from crawlerlab.models.properties.efficient import Efficient
from crawlerlab.models.properties.individually_rational import IndividuallyRational
from crawlerlab.models.properties.keeps_peak import KeepsPeak
from crawlerlab.models.properties.non_bossy import NonBossy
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
    )
}
