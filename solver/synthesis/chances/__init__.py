"""Searching over all random rules: the unknown is a matrix of chances for each profile."""
