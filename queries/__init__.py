"""Query scripts, one question each. They use the public API only."""

PAPER = (
    "example_1",
    "example_2",
    "bade_theorem",
    "facts",
    "theorem_1",
    "theorem_2",
    "theorem_3",
    "false_claims",
)
"""The scripts that `crawlerlab paper` runs."""
