"""Telling the header and the margins of a table from the rows of its agents."""
