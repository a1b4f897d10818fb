"""Every claim that `check` knows by name."""

from crawlerlab.models.claims.claim import Claim
from crawlerlab.models.claims.of_lotteries import FairnessClaim
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.theorems import THEOREMS
from crawlerlab.models.lotteries.fairness import FAIRNESS

CLAIMS: dict[str, Claim] = {**PROPERTIES, **THEOREMS}
"""The claims about rules."""

ALL_CLAIMS = CLAIMS | {name: FairnessClaim(fairness) for name, fairness in FAIRNESS.items()}
