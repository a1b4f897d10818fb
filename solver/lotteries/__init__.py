"""Exact lotteries, counted in integers."""
