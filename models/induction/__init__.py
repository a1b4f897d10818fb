"""Statements about a line of any length, from which claims follow for every n by induction."""
