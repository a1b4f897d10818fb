"""Built-in lotteries on thousands of seeded draws at once, on arrays.

`draws` makes the permutations, `choices` finds each agent's best object with a place left, and
`rules` allocates. Every array has one column for each draw.
"""
