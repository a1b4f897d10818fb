"""All rules of one size, as the unknown of a search."""
