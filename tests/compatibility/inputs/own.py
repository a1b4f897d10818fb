from crawlerlab import rule


def from_the_left(market):
    return sorted(market.agents, key=lambda agent: market.objects.index(market.endowment[agent]))


def leftmost_first(market):
    free = list(market.objects)
    return {a: free.pop(free.index(market.best(a, free))) for a in from_the_left(market)}


@rule(anonymous=True)
def declared(market):
    return leftmost_first(market)


def favourites_first(market):
    x = {}
    while free := [item for item in market.objects if item not in x.values()]:
        for agent in from_the_left(market):
            if agent not in x and market.best(agent, free) not in x.values():
                x[agent] = market.best(agent, free)
    return x


def someone_is_first(market, allocation):
    return any(allocation[agent] == market.best(agent) for agent in market.agents)
