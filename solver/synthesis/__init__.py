"""Searching over all rules: the unknown is one allocation for each problem."""
