"""Obvious strategy-proofness (Li 2017): the claim, and the evidence for either verdict."""
