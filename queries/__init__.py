"""Query scripts, one question each. They use the public API only."""

PAPER = (
    "example_1",
    "example_2",
    "bade_theorem",
    "facts",
    "theorem_1",
    "theorem_2",
    "theorem_3",
    "every_n",
    "example_3",
    "appendix_claims",
    "printed_mapping",
    "repaired_mapping",
    "example_4",
    "trading_cycles",
    "false_claims",
)
"""The scripts that `crawlerlab paper` runs."""
