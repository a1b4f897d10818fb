"""The sets of rankings that a search can range over."""

from crawlerlab.models.domains.base import Domain, Preference, decode, known
from crawlerlab.models.registry import listed

__all__ = ["DOMAINS", "SINGLE_PEAKED", "UNRESTRICTED", "Domain", "Preference", "decode", "known"]

DOMAINS: dict[str, Domain] = listed(
    __name__,
    "single_peaked:SinglePeaked",
    "unrestricted:Unrestricted",
    "single_dipped:SingleDipped",
)

SINGLE_PEAKED, UNRESTRICTED = DOMAINS["single-peaked"], DOMAINS["unrestricted"]
