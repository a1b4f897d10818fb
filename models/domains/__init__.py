"""The sets of rankings that a search can range over."""

from crawlerlab.models.domains.base import Domain, PackedDomain, Preference, decode, known
from crawlerlab.models.domains.explicit import Listed, restricted
from crawlerlab.models.registry import listed

__all__ = [
    "DOMAINS",
    "SINGLE_PEAKED",
    "UNRESTRICTED",
    "Domain",
    "Listed",
    "PackedDomain",
    "Preference",
    "decode",
    "known",
    "restricted",
    "unpacked",
    "with_ties",
    "without_ties",
]

DOMAINS: dict[str, Domain] = listed(
    __name__,
    "single_peaked:SinglePeaked",
    "unrestricted:Unrestricted",
    "single_dipped:SingleDipped",
    "circle:Circle",
    "with_ties:SinglePeakedWithTies",
    "with_ties:UnrestrictedWithTies",
)

SINGLE_PEAKED, UNRESTRICTED = DOMAINS["single-peaked"], DOMAINS["unrestricted"]


def unpacked(domain: PackedDomain) -> Domain:
    return DOMAINS[domain] if isinstance(domain, str) else Listed(domain)


def without_ties(domain: Domain) -> Domain:
    return DOMAINS[domain.name.removesuffix("-with-ties")] if domain.has_ties else domain


def with_ties(domain: Domain) -> Domain:
    return DOMAINS[f"{without_ties(domain).name}-with-ties"]
