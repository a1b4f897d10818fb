"""The sets of rankings that a search can range over."""

from crawlerlab.models.domains.base import Domain, PackedDomain, Preference, decode, known
from crawlerlab.models.domains.explicit import Listed
from crawlerlab.models.registry import listed

__all__ = [
    "DOMAINS",
    "SINGLE_PEAKED",
    "UNRESTRICTED",
    "Domain",
    "PackedDomain",
    "Preference",
    "decode",
    "known",
    "unpacked",
]

DOMAINS: dict[str, Domain] = listed(
    __name__,
    "single_peaked:SinglePeaked",
    "unrestricted:Unrestricted",
    "single_dipped:SingleDipped",
    "circle:Circle",
)

SINGLE_PEAKED, UNRESTRICTED = DOMAINS["single-peaked"], DOMAINS["unrestricted"]


def unpacked(domain: PackedDomain) -> Domain:
    return DOMAINS[domain] if isinstance(domain, str) else Listed(domain)
