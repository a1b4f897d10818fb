"""Example 4: two three-broker rules match the crawler on one profile, and neither on all."""

from itertools import permutations

from crawlerlab import Problem, solve


def market(*rankings: str) -> Problem:
    return Problem(dict(enumerate(map(list, rankings), 1)), {1: 1, 2: 2, 3: 3}, axis=[1, 2, 3])


first = market("213", "123", "123")
crawled = solve(first).expect({1: 2, 2: 1, 3: 3}).allocation

# b1,b3,b2 says that agents 1, 3 and 2 broker the objects 1, 2 and 3.
rules = ["trading-cycles:b{},b{},b{}".format(*brokers) for brokers in permutations("123")]
matching = [rule for rule in rules if solve(first, rule).allocation == crawled]
assert matching == ["trading-cycles:b1,b3,b2", "trading-cycles:b3,b2,b1"]

for rule, ranking in zip(matching, ("123", "321")):
    unanimous = market(ranking, ranking, ranking)
    print(solve(unanimous).expect({1: 1, 2: 2, 3: 3}))
    print(solve(unanimous, rule).expect({1: 2, 2: 1, 3: 3}))
