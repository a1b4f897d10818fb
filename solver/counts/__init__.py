"""Counting the profiles on which a claim fails."""
