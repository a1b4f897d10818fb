"""Example 1: both crawlers, TTC and the two lotteries on one problem."""

from crawlerlab import Problem, lottery, solve

problem = Problem(
    preferences={1: [4, 3, 2, 1], 2: [2, 1, 3, 4], 3: [1, 2, 3, 4], 4: [2, 1, 3, 4]},
    endowment={1: 1, 2: 2, 3: 3, 4: 4},
    axis=[1, 2, 3, 4],
)

for crawler in ("crawler", "descending-crawler"):
    print(solve(problem, crawler, trace=True).expect({1: 4, 2: 2, 3: 1, 4: 3}))
print(solve(problem, "ttc").expect({1: 4, 2: 2, 3: 3, 4: 1}))

chances = {(4, 2, 1, 3): "1/3", (4, 3, 1, 2): "1/3", (4, 2, 3, 1): "1/6", (4, 1, 3, 2): "1/6"}
for rule in ("random-priority", "random-crawler"):
    print(lottery(problem, rule, full=True).expect(chances))
