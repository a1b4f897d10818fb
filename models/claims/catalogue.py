"""Every claim that `check` knows by name."""

from crawlerlab.models.claims.chances.lies import LieClaim
from crawlerlab.models.claims.claim import Claim
from crawlerlab.models.claims.obvious.claim import ObviouslyStrategyProof
from crawlerlab.models.claims.of_lotteries import ExPostClaim, FairnessClaim
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.claims.theorems import THEOREMS
from crawlerlab.models.lotteries import axioms

CLAIMS: dict[str, Claim] = {**PROPERTIES, **THEOREMS}
"""The claims about rules that a single problem or a formula decides."""

ALL_CLAIMS: dict[str, Claim] = {
    **CLAIMS,
    **{name: FairnessClaim(fairness) for name, fairness in axioms.FAIRNESS.items()},
    **{
        claim.name: claim
        for claim in (
            LieClaim(axioms.WEAKLY_STRATEGY_PROOF),
            ExPostClaim(axioms.EX_POST_EFFICIENT),
            ObviouslyStrategyProof(),
        )
    },
}

AXIOMS = {name: claim for name, claim in ALL_CLAIMS.items() if isinstance(claim, Property)}
"""The claims that say of one rule that it has a property."""

FOR_LOTTERIES: dict[Claim, Claim] = {CLAIMS["strategy-proof"]: LieClaim(axioms.STRATEGY_PROOF)}
"""What a claim about rules means when it is asked of a lottery."""
