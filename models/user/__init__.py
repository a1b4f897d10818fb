"""All that calls a user's code, and the market that this code sees."""
