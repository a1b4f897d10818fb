"""The axioms about chances (Bogomolnaia and Moulin 2001).

Each has one class here, which serves `check`, `synthesize --random` and a lottery's report.
"""

from crawlerlab.models.lotteries.axioms.base import OfOneMatrix
from crawlerlab.models.lotteries.axioms.comparisons import (
    EnvyFree,
    EqualTreatment,
    StrategyProof,
    WeaklyStrategyProof,
)
from crawlerlab.models.lotteries.axioms.efficiency import ExPostEfficient, SdEfficient

SD_EFFICIENT, EX_POST_EFFICIENT = SdEfficient(), ExPostEfficient()
ENVY_FREE, EQUAL_TREATMENT = EnvyFree(), EqualTreatment()
STRATEGY_PROOF, WEAKLY_STRATEGY_PROOF = StrategyProof(), WeaklyStrategyProof()

FAIRNESS: dict[str, OfOneMatrix] = {a.name: a for a in (SD_EFFICIENT, ENVY_FREE, EQUAL_TREATMENT)}
"""The axioms that a report judges, since they apply to one matrix on any market."""
