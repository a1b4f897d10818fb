"""Rules at n=2 that satisfy: efficient, individually-rational, swap-invariant.

An exception maps each agent's ranking and the endowment to the allocation. A digit is a position
on the axis, from 1; = joins objects that are tied, and - is an agent who has left.
"""

from crawlerlab import amended

# This is crawler and descending-crawler and ttc.
rule_1 = amended(
    'crawler',
    {},
    name='rule_1',
    n=2,
    domain='single-peaked',
)
