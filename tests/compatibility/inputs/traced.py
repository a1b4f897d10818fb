from crawlerlab import axiom


def worse(market, agent, x, y):
    return market.prefers(agent, y[agent], x[agent])


@axiom(second="one-report", anonymous=True)
def honest(market, x, then, y, liars):
    return not worse(market, liars[0], x, y)


class Rational:
    def __call__(self, market, x):
        return not any(worse(market, agent, x, market.endowment) for agent in market.agents)


by_a_class = Rational()


@axiom(second="one-report")
def by_getattr(market, x, then, y, liars):
    get = getattr(x, "get", None)
    return x == y or get(liars[0]) != y[liars[0]]


def by_a_copy(market, x):
    return by_a_class(market, x.copy())


@axiom(random=True)
def fair_share(market, p):
    for agent in market.agents:
        yield len(market.agents) * p[agent][market.best(agent)] >= 1
