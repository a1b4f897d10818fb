"""Rules on the single-peaked domain at n=2 that satisfy: efficient, individually-rational, swap-invariant.

A line of a table holds each agent's ranking, the endowment, and the allocation. A digit is a
position on the axis, from 1.
"""

from crawlerlab import rule


def look_up(table, market):
    if len(market.agents) != 2:
        raise ValueError("this rule is for 2 agents")

    def digits(objects):
        return "".join(str(market.objects.index(item) + 1) for item in objects)

    def ranking(agent):
        left = list(market.objects)
        while left:
            yield left.pop(left.index(market.best(agent, left)))

    agents = market.agents
    words = [digits(ranking(agent)) for agent in agents]
    allocation = table[" ".join([*words, digits(market.endowment[agent] for agent in agents)])]
    return {agent: market.objects[int(digit) - 1] for agent, digit in zip(agents, allocation)}


TABLE_1 = {
    "12 12 12": "12",
    "12 21 12": "12",
    "21 12 12": "21",
    "21 21 12": "12",
    "12 12 21": "21",
    "12 21 21": "12",
    "21 12 21": "21",
    "21 21 21": "21",
}


@rule(anonymous=False, domain="single-peaked")
def rule_1(market):
    return look_up(TABLE_1, market)
