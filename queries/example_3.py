"""Example 3: the envy graph of six agents, and the order that the printed mapping g gives."""

from crawlerlab import Problem, bijection, solve

# The paper gives only the top of each ranking, and the rest does not matter.
rankings = ["453261", "342156", "321456", "321456", "321456", "123456"]
problem = Problem(
    preferences={agent: list(ranking) for agent, ranking in enumerate(rankings, 1)},
    endowment={agent: agent for agent in range(1, 7)},
    axis=list("123456"),
)

solve(problem).expect({1: 5, 2: 4, 3: 3, 4: 2, 5: 1, 6: 6})
print(bijection(problem).expect([3, 2, 1, 4, 5, 6], printed=True))
bijection(problem, mapping="sweep").expect([3, 2, 4, 1, 5, 6])
