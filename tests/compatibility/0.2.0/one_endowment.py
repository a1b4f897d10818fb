"""Rules at n=3 that satisfy: efficient, individually-rational, strategy-proof.

An exception maps each agent's ranking and the endowment to the allocation. A digit is a position
on the axis, from 1; = joins objects that are tied, and - is an agent who has left.
"""

from crawlerlab import amended

# This is crawler and descending-crawler.
rule_1 = amended(
    'crawler',
    {},
    name='rule_1',
    n=3,
    domain='single-peaked',
    by_endowment=True,
)

# This is ttc.
rule_2 = amended(
    'ttc',
    {},
    name='rule_2',
    n=3,
    domain='single-peaked',
    by_endowment=True,
)

# This is crawler, except at 1 problem.
rule_3 = amended(
    'crawler',
    {
        '321 321 123 123': '321',
    },
    name='rule_3',
    n=3,
    domain='single-peaked',
    by_endowment=True,
)

# This is crawler, except at 1 problem.
rule_4 = amended(
    'crawler',
    {
        '321 123 123 123': '321',
    },
    name='rule_4',
    n=3,
    domain='single-peaked',
    by_endowment=True,
)
