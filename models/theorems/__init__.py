"""Every claim that `check` knows by name."""

from crawlerlab.models.claim import Claim
from crawlerlab.models.properties import PROPERTIES
from crawlerlab.models.theorems.any_axis_lie import AnyAxisLie
from crawlerlab.models.theorems.axis_claim import Claim1
from crawlerlab.models.theorems.axis_invariance import Corollary1, Theorem2
from crawlerlab.models.theorems.chain_claim import Claim3
from crawlerlab.models.theorems.facts import Fact
from crawlerlab.models.theorems.mapping_claims import Claim2, Claim4, Claim5, IsBijection
from crawlerlab.models.theorems.matches_model import MatchesModel
from crawlerlab.models.theorems.random_endowments import Lemma1, Theorem3
from crawlerlab.models.theorems.same import Same, Theorem1
from crawlerlab.models.theorems.trading_cycles_claims import NotTradingCycles, RandomRoles

CLAIMS: dict[str, Claim] = {
    claim.name: claim
    for claim in (
        *PROPERTIES.values(),
        AnyAxisLie(),
        MatchesModel(),
        Same(),
        Theorem1(),
        Theorem2(),
        Theorem3(),
        Corollary1(),
        Lemma1(),
        Claim1(),
        Claim2(),
        Claim3(),
        Claim4(),
        Claim5(),
        IsBijection(),
        NotTradingCycles(),
        RandomRoles(),
        Fact("fact-1", PROPERTIES["keeps-peak"]),
        Fact("fact-2", PROPERTIES["swap-invariant"]),
    )
}
